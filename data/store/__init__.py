"""Uploaded datasets, on disk, shared by every worker."""

from data.store.loading import Loaded
from data.store.manifest import Manifest
from data.store.store import Store, Upload

__all__ = ["Loaded", "Manifest", "Store", "Upload"]
