"""A dataset exists once its manifest does, and changes only when the manifest is replaced."""

import re
import secrets
import sys
import tempfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import lru_cache
from pathlib import Path
from typing import IO

from filelock import FileLock

from data.readers import Limits, ReadOptions
from data.readers.options import MEGABYTE
from data.readers.reading import Reading
from data.store import disk, parsed
from data.store.loading import Loaded, load
from data.store.manifest import Manifest, StoredFile
from data.tables import DataError, ForbiddenError, LimitError, NotFoundError, SmoltscopeError

ID = re.compile(r"[0-9a-f]{32}")
MOST_FILES = 200
_MANIFEST = "manifest.json"
# What was accepted once must open, even after the host lowers the limits.
_NO_LIMITS = Limits(float("inf"), sys.maxsize)


@dataclass(frozen=True)
class Upload:
    name: str
    stream: IO[bytes]
    options: dict[str, ReadOptions] | None = None


class Store:
    """`owner` is any text that only one person's requests carry, safe as a folder's name."""

    def __init__(
        self, root: Path, limits: Limits | None = None, quota_megabytes: float | None = None
    ) -> None:
        self.root, self.limits, self.quota_megabytes = root, limits or Limits(), quota_megabytes
        self._load = lru_cache(maxsize=32)(self._load_version)

    def folder(self, name: str) -> Path:
        (self.root / name).mkdir(parents=True, exist_ok=True)
        return self.root / name

    def manifest(self, dataset: str) -> Manifest:
        return Manifest.read(self._manifest_text(dataset), "This dataset")

    def load(self, dataset: str) -> Loaded:
        return self._load(dataset, self._manifest_text(dataset))

    def original(self, dataset: str, file: StoredFile) -> Path:
        return self._home(dataset) / "files" / file.sha256

    def listed(self, owner: str | None) -> dict[str, Manifest]:
        """One owner's datasets, or with None everybody's, newest first."""
        folder = self.root / "datasets" if owner is None else self.root / "owners" / owner
        found = {}
        for path in folder.glob("*"):
            with suppress(SmoltscopeError):
                found[path.name] = self.manifest(path.name)
        return dict(sorted(found.items(), key=lambda item: item[1].created, reverse=True))

    def check_room(self, size: int) -> None:
        if (
            self.quota_megabytes is not None
            and disk.bytes_under(self.root / "datasets") + size > self.quota_megabytes * MEGABYTE
        ):
            raise LimitError(
                f"This site's storage quota of {self.quota_megabytes:g} MB has no room for these "
                "data.",
                "Delete a dataset that you no longer need, or ask the host for more room.",
            )

    def create(self, owner: str, uploads: Iterable[Upload], about: Manifest | None = None) -> str:
        dataset, about = secrets.token_hex(16), about or Manifest()
        created = datetime.now(UTC).isoformat(timespec="seconds")
        empty = Manifest(title=about.title, settings=about.settings, owner=owner, created=created)
        with self._staging() as staged:
            manifest = self._with_uploads(empty, uploads, staged)
            self._read(manifest, [staged], self.limits)
            disk.write_atomically(staged / _MANIFEST, manifest.model_dump_json(indent=1).encode())
            (self.folder(f"owners/{owner}") / dataset).touch()
            with FileLock(self.root / "quota.lock"):
                self.check_room(disk.bytes_under(staged))
                staged.rename(self.folder("datasets") / dataset)
        return dataset

    def add(self, dataset: str, owner: str, uploads: Iterable[Upload]) -> None:
        self._change(dataset, owner, lambda old, staged: self._with_uploads(old, uploads, staged))

    def answer(self, dataset: str, owner: str, table: str, options: ReadOptions) -> None:
        """Record how one table is to be read."""
        holders = [file for file, reading in self.load(dataset).readings if reading.name == table]
        if not holders:
            raise NotFoundError(f"This dataset has no table {table}.", "Reload the page.")

        def answered(old: Manifest, _: Path) -> Manifest:
            files = (
                f.model_copy(update={"options": f.options | {table: options}})
                if f.name == holders[0].name
                else f
                for f in old.files
            )
            return old.model_copy(update={"files": tuple(files)})

        self._change(dataset, owner, answered)

    def remove(self, dataset: str, owner: str, name: str) -> None:
        def without(old: Manifest, _: Path) -> Manifest:
            return old.model_copy(update={"files": tuple(f for f in old.files if f.name != name)})

        self._change(dataset, owner, without, may_spoil=True)

    def rename(self, dataset: str, owner: str, title: str) -> None:
        self._change(dataset, owner, lambda old, _: old.model_copy(update={"title": title[:200]}))

    def delete(self, dataset: str, owner: str) -> None:
        with self._held(dataset, owner), self._staging() as staged:
            self._home(dataset).rename(staged / "deleted")
            (self.root / "owners" / owner / dataset).unlink(missing_ok=True)
        self._load.cache_clear()

    def _change(
        self,
        dataset: str,
        owner: str,
        edit: Callable[[Manifest, Path], Manifest],
        *,
        may_spoil: bool = False,
    ) -> None:
        home = self._home(dataset)
        with self._held(dataset, owner) as old, self._staging() as staged:
            new = edit(old, staged)
            adds = len(new.files) > len(old.files)
            after = self._read(new, [home, staged], self.limits if adds else _NO_LIMITS)
            if not may_spoil:
                after.check_keeps(self.load(dataset))
            with FileLock(self.root / "quota.lock"):
                if adds:
                    self.check_room(disk.bytes_under(staged))
                for path in list(staged.glob("*/*")):
                    (home / path.parent.name).mkdir(exist_ok=True)
                    if not (target := home / path.relative_to(staged)).exists():
                        path.rename(target)
                disk.write_atomically(home / _MANIFEST, new.model_dump_json(indent=1).encode())
            used = {name for file in new.files for name in (file.sha256, parsed.cache_name(file))}
            for path in [path for path in home.glob("*/*") if path.name not in used]:
                disk.remove(path)

    def _with_uploads(
        self, manifest: Manifest, uploads: Iterable[Upload], staged: Path
    ) -> Manifest:
        files = list(manifest.files)
        for upload in uploads:
            name = re.sub(r".*[/\\]|[\x00-\x1f]", "", upload.name)[-200:] or "file"
            path = disk.receive(upload.stream, staged / "files", name, self.limits)
            if twin := next((file for file in files if file.sha256 == path.name), None):
                raise DataError(
                    f"{name} is an exact copy of {twin.name}, which this dataset has already.",
                    "Leave the copy out. Nothing was changed.",
                )
            while any(file.name == name for file in files):
                name = f"{len(files) + 1} {name}"[:300]
            files.append(
                StoredFile(
                    name=name,
                    sha256=path.name,
                    size=path.stat().st_size,
                    options=upload.options or {},
                )
            )
            self.limits.check_bytes(sum(file.size for file in files), "The dataset")
            if len(files) > MOST_FILES:
                raise LimitError(
                    f"A dataset holds at most {MOST_FILES} files.", "Zip them together."
                )
        if len(files) == len(manifest.files):
            raise DataError("No file arrived.", "Choose one or more files.")
        return manifest.model_copy(update={"files": tuple(files)})

    def _read(self, manifest: Manifest, homes: Sequence[Path], limits: Limits) -> Loaded:
        """Files and caches are looked for in each of `homes`; new caches go to the last."""

        def holding(part: str) -> Path:
            return next((home for home in homes if (home / part).exists()), homes[-1])

        def read(file: StoredFile) -> list[Reading]:
            original = holding(f"files/{file.sha256}") / "files" / file.sha256
            caches = holding(f"parsed/{parsed.cache_name(file)}") / "parsed"
            if not original.exists():
                raise NotFoundError(
                    f"{file.name} is no longer in this dataset.", "Reload the page."
                )
            return parsed.readings_of(file, original, caches, self.folder("scratch"), limits)

        return load(manifest, read, limits)

    def _load_version(self, dataset: str, text: bytes) -> Loaded:
        return self._read(Manifest.read(text, "This dataset"), [self._home(dataset)], _NO_LIMITS)

    def _home(self, dataset: str) -> Path:
        if not ID.fullmatch(dataset):
            raise NotFoundError(
                f'There is no dataset or example "{dataset[:60]}".',
                "The link may be cut short. Ask for it again, or choose other data.",
            )
        return self.root / "datasets" / dataset

    def _manifest_text(self, dataset: str) -> bytes:
        try:
            return (self._home(dataset) / _MANIFEST).read_bytes()
        except FileNotFoundError:
            raise NotFoundError(
                "The data behind this link were deleted, or are on another site.",
                "Ask the sender for a study file, or choose other data.",
            ) from None

    @contextmanager
    def _held(self, dataset: str, owner: str) -> Iterator[Manifest]:
        if not secrets.compare_digest(self.manifest(dataset).owner, owner):
            raise ForbiddenError(
                "Only the browser that uploaded these data can change them.",
                "Save a study file and open it, to get a copy of your own.",
            )
        with FileLock(self.folder("locks") / dataset[:2]):
            yield self.manifest(dataset)

    @contextmanager
    def _staging(self) -> Iterator[Path]:
        disk.sweep(self.folder("scratch"))
        with tempfile.TemporaryDirectory(dir=self.folder("scratch")) as temporary:
            staged = Path(temporary) / "dataset"
            (staged / "files").mkdir(parents=True)
            yield staged
