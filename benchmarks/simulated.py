"""Simulated files, as wide as the agencies' own."""

from pathlib import Path

import numpy as np
import pandas as pd


def recoveries(codes: int) -> pd.DataFrame:
    """Codes × 4 ages × 20 areas, from 15 hatcheries and 15 brood years."""
    generator = np.random.default_rng(1)
    code, age, area = (axis.ravel() for axis in np.indices((codes, 4, 20)))
    hatchery, brood = code % 15, code // 15 % 15
    effects = (
        generator.normal(0, 0.4, (15, 20))[hatchery, area]
        + generator.normal(0, 0.4, (15, 4))[brood, age]
        + generator.normal(0, 0.4, (4, 20))[age, area]
    )
    released, fraction = (
        generator.integers(30_000, 200_000, codes)[code],
        generator.uniform(0.1, 0.4, (15, 4, 20))[brood, age, area].round(3),
    )
    return pd.DataFrame(
        {
            "tag_code": pd.Series(code + 600_000).astype("str"),
            "hatchery": "H" + pd.Series(hatchery).astype("str"),
            "brood_year": 1990 + brood,
            "age": age + 2,
            "area": "A" + pd.Series(area).astype("str"),
            "weight_g": generator.uniform(4, 9, codes).round(3)[code],
            "released": released,
            "sampling_fraction": fraction,
            "observed": generator.poisson(released * fraction * 2e-4 * np.exp(effects)),
        }
    )


def rmis_files(folder: Path, rows: int) -> list[Path]:
    generator, codes = np.random.default_rng(1), 500
    brood = 1995 + np.arange(codes) % 15
    names = pd.Series(np.arange(codes) + 60_000).astype("str").str.zfill(6)
    releases = {
        "tag_code_or_release_id": names,
        "species": 1,
        "brood_year": brood,
        "first_release_date": (brood + 1) * 10_000 + 520,
        "cwt_1st_mark": 5000,
        "cwt_1st_mark_count": 200_000,
    }
    code = generator.integers(codes, size=rows)
    year = brood[code] + generator.integers(2, 6, rows)
    places = [f"{state}{water}{n:05d}  X" for state in "1235" for water in "MF" for n in range(100)]
    recovered = {
        "record_code": "R",
        "format_version": 4.1,
        "reporting_agency": generator.choice(["WDFW", "ODFW", "CDFO", "ADFG"], rows),
        "recovery_id": "R" + pd.Series(np.arange(rows)).astype("str"),
        "run_year": year,
        "recovery_date": year * 10_000 + generator.integers(801, 829, rows),
        "fishery": generator.choice([10, 21, 40, 46, 50, 54], rows),
        "recovery_location_code": generator.choice(places, rows),
        "tag_code": names.array.take(code),
        "tag_status": generator.choice([1, 2, 7], rows, p=[0.97, 0.02, 0.01]),
        "catch_sample_id": generator.integers(20_000, size=rows),
        "sample_type": 1,
        "estimated_number": np.where(
            generator.random(rows) < 0.05, np.nan, generator.uniform(1, 6, rows).round(2)
        ),
        **_unused_columns(generator, rows, 28),
    }
    return [
        _written(folder / "recoveries.csv", recovered),
        _written(folder / "releases.csv", releases),
    ]


def ptagis_file(folder: Path, rows: int) -> Path:
    """A fifth of the rows are marks; each passage is seen at two antennas."""
    generator, fish = np.random.default_rng(1), rows // 5
    passages = 2 * fish
    tag = np.concatenate([np.arange(fish), np.repeat(generator.integers(fish, size=passages), 2)])
    dam = np.concatenate([np.zeros(fish, int), np.repeat(generator.integers(1, 7, passages), 2)])
    seconds = (
        dam * 4 * 86_400
        + generator.integers(3 * 86_400, size=fish)[tag]
        + generator.integers(600, size=len(tag))
    )
    times = (pd.Timestamp("2021-04-25") + pd.to_timedelta(seconds, "s")).strftime(
        "%m/%d/%Y %I:%M:%S %p"
    )
    order = generator.permutation(len(tag))
    events = {
        "Tag Code": "3DD.00" + pd.Series(tag + 77_000_000).astype("str"),
        "Event Type Name": np.where(dam, "Observation", "Mark"),
        "Event Site Code Value": np.array(["SNKTRP", "GRJ", "GOJ", "LMJ", "MCJ", "JDJ", "BCC"])[
            dam
        ],
        "Event Date Time Value": times,
        "Antenna ID": np.where(dam, generator.choice(["01", "91", "92", "21"], len(tag)), ""),
        "Event Release Site Code Code": np.where(dam, "", "SNKTRP"),
        "Event Release Date Time Value": np.where(dam, "", "04/25/2021 12:00:00 AM"),
        "Mark Species Name": "Chinook",
        "Mark Rear Type Name": "Wild Fish or Natural Production",
        **_unused_columns(generator, len(tag), 4),
    }
    return _written(folder / "history.csv", pd.DataFrame(events).iloc[order])


def _unused_columns(generator: np.random.Generator, rows: int, count: int) -> dict[str, object]:
    kinds = (
        lambda: generator.integers(1, 9, rows),
        lambda: "",
        lambda: generator.choice(["M", "F"], rows),
        lambda: generator.integers(400, 1100, rows),
    )
    return {f"unused_{n}": kinds[n % len(kinds)]() for n in range(count)}


def _written(path: Path, columns: dict[str, object] | pd.DataFrame) -> Path:
    pd.DataFrame(columns).to_csv(path, index=False)
    return path
