"""From stored files to a dataset."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from data.examples import with_reference
from data.readers import Limits
from data.readers.combine import combine
from data.readers.reading import Reading
from data.store.manifest import Manifest, StoredFile
from data.tables import DataError, Dataset, Source


@dataclass(frozen=True, eq=False)
class Loaded:
    """`readings` pairs each table with the file that holds it."""

    manifest: Manifest
    dataset: Dataset
    readings: tuple[tuple[StoredFile, Reading], ...]

    def check_keeps(self, before: "Loaded") -> None:
        """Refuse a change that spoils a table which was in use."""
        in_use = {reading.name for _, reading in before.readings if reading.frame is not None}
        for _, reading in self.readings:
            if reading.problem and reading.name in in_use:
                raise DataError(
                    reading.problem.cause, f"{reading.problem.remedy} Nothing was changed."
                )


def load(manifest: Manifest, read: Callable[[StoredFile], list[Reading]], limits: Limits) -> Loaded:
    tables = [(file, reading) for file in manifest.files for reading in read(file)]
    limits.check_rows(sum(reading.rows_read for _, reading in tables), "The dataset")
    # A table that the user set aside has no problem, whatever it holds.
    readings = [
        replace(r, problem=None) if r.name in file.options and file.options[r.name].skip else r
        for file, r in tables
    ]
    sources = [Source(file.name, file.sha256) for file in manifest.files]
    dataset, readings = combine(manifest.shown_title, readings, sources)
    return Loaded(
        manifest,
        with_reference(dataset),
        tuple(zip((file for file, _ in tables), readings, strict=True)),
    )
