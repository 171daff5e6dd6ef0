"""Formats without a header row are rewritten as CSV, line for line, so row numbers still hold."""

import csv
import datetime
import io
import re
from collections.abc import Callable, Iterator
from pathlib import Path

from data.readers.header import Header, split_line
from data.readers.reading import Reading
from data.tables import DataError

Rows = Iterator[list[str]]
_START = 200_000
_LONGEST_LINE = 10_000
_COMMENT = re.compile(r"/\*.*?\*/", re.S)
_INP_LINE = re.compile(r"[012.]{2,}(?:[ \t]+-?[\d.]+)+[ \t]*;")
_RMARK_LINE = re.compile(r'"?[01]{2,}"?(?:[ \t]+[^\s,;]+)*')
_ATLAS_TIME = re.compile(r"\d+[-/.]\d+[-/.]\d+.*|.*\d\d:\d\d.*|\d{5}\.\d+")
_TITLE_LINES = 20
_ATLAS_COLUMNS = ["release", "lot", "tag", "activation", "release_time", "site", "detected", "time"]
_MARK_COLUMNS = ["release", "history", "count", "start"]


def as_table(path: Path, scratch: Path, reading: Reading) -> tuple[Path, Header] | None:
    with path.open(encoding="utf-8-sig") as file:
        start = file.read(_START)
    first = next(
        (line.strip() for line in _COMMENT.sub("", start).splitlines() if line.strip()), ""
    )
    if "\tmonth_nu\tday_nu\t" in start:
        raise DataError(
            f"{reading.name} is a USGS statistics download: long-run averages for each day of the "
            "year, not the flows of any one year.",
            "Download Daily Data for the same gauge.",
        )
    if atlas := _atlas_header(start):
        return path, atlas
    convert: Callable[[str, Reading], Rows]
    if re.search(r"^code: *\w+\s*\{", start, re.M):
        convert, columns = _site_rules, ["site", "start", "end", "fate", "antennas", "exception"]
    elif _INP_LINE.match(first):
        convert, columns = _mark_input, _MARK_COLUMNS
    elif _RMARK_LINE.fullmatch(first):
        convert, columns = _rmark_text, _MARK_COLUMNS
    else:
        return None
    table = io.StringIO()
    csv.writer(table, lineterminator="\n").writerows(
        convert(path.read_text(encoding="utf-8-sig"), reading)
    )
    target = scratch / f"{path.name}.rewritten"
    target.write_text(table.getvalue(), encoding="utf-8")
    return target, _header(table.getvalue()[:_START], ",", columns)


def _header(start: str, separator: str, columns: list[str], line: int = 0) -> Header:
    lines = [text[:_LONGEST_LINE] for text in start.splitlines()[line : line + 200]]
    preview = [split_line(text, separator) for text in lines if text]
    return Header(separator, line, columns, preview[:8])


def _atlas_header(start: str) -> Header | None:
    """The first wide line decides: titles may stand above ATLAS's rows, but a header may not."""
    for number, line in enumerate(start.split("\n")[:_TITLE_LINES]):
        separator = max(",;\t|", key=line.count)
        cells = split_line(line[:_LONGEST_LINE], separator)
        if sum(map(bool, cells)) > 2:
            fits = (
                len(cells) >= 7
                and not any(cells[8:])
                and _ATLAS_TIME.fullmatch(cells[4])
                and re.fullmatch(r"[012](\.0)?", cells[6])
            )
            return _header(start, separator, _ATLAS_COLUMNS, number) if fits else None
    return None


def _from_first_capture(group: str, history: str, count: int) -> list[str]:
    """In MARK's histories the first 1 is the release, and a negative count a loss on capture."""
    first, last = history.find("1"), history.rfind("1")
    digits = ["0"] * (first + 1) + list(history[first + 1 :])
    if count < 0 and last > first:
        digits[last] = "2"
    never_released = count < 0 and last == first
    return [group, "".join(digits[1:]), str(abs(count)), str(-1 if never_released else first)]


def _mark_input(text: str, reading: Reading) -> Rows:
    comments = " ".join(_COMMENT.findall(text[:2000]))
    names = dict(re.findall(r"(?i)group ?(\d+) ?= ?([A-Za-z][\w-]*)", comments))
    bare = _COMMENT.sub(lambda comment: "\n" * comment[0].count("\n"), text)
    records = []
    for number, line in enumerate(bare.splitlines(), 1):
        for record in re.findall(r"[^;]+;?", line.strip()) or [""]:
            if record and not re.fullmatch(r"[01]*1[01]*(\s+-?[\d.]+)+\s*;", record.strip()):
                raise DataError(
                    f'{reading.name}, row {number}: "{record[:60]}" is not a MARK record.',
                    "Write a history of 0 and 1, a count for each group, and a semicolon.",
                )
            records.append((number, record.rstrip(";").split()))
    filled = [(number, fields) for number, fields in records if fields]
    for number, fields in filled:
        if len(fields) != len(filled[0][1]):
            raise DataError(
                f"{reading.name}, row {number} has a different number of counts from the first "
                "record.",
                "Give every record one count for each group.",
            )
    groups = _group_columns([fields[1:] for _, fields in filled], len(names), reading)
    for _, fields in records:
        counts = [
            (str(n), int(count)) for n, count in enumerate(fields[1 : 1 + groups], 1) if int(count)
        ]
        yield from [
            _from_first_capture(names.get(n, f"Group {n}"), fields[0], c) for n, c in counts
        ] or [[]]


def _group_columns(numbers: list[list[str]], named: int, reading: Reading) -> int:
    """Individual covariates follow the counts, and nothing in the format says where they begin."""
    columns = list(zip(*numbers, strict=True))
    groups = next(
        (n for n, column in enumerate(columns) if any("." in cell for cell in column)), len(columns)
    )
    if not groups:
        raise DataError(f"{reading.name} has counts that are not whole numbers.", "Correct them.")
    # One row a fish: the counts end where every row has accounted for exactly one.
    single = (
        n
        for n in range(1, groups)
        if all(sum(abs(int(cell)) for cell in row[:n]) == 1 for row in numbers)
    )
    groups = named if 0 < named <= groups else next(single, groups)
    if groups < len(columns):
        reading.note(
            f"the first {groups} of its {len(columns)} columns of numbers were read as groups; "
            "the rest, taken for covariates, are not used.",
            warn=True,
        )
    return groups


def _rmark_text(text: str, reading: Reading) -> Rows:
    rows = [line.replace('"', "").split() for line in text.splitlines()]
    counted = all(re.fullmatch(r"-?\d+", row[1]) for row in rows if len(row) > 1)
    if counted and len(rows[0]) > 1:
        reading.note("its second column was read as numbers of fish.")
    for number, row in enumerate(rows, 1):
        if row and not re.fullmatch("[01]*1[01]*", row[0]):
            raise DataError(
                f'{reading.name}, row {number}: "{row[0][:60]}" has no release.',
                "Use 0 and 1, with the release as the first 1; or add a header row.",
            )
        words = " ".join(field for field in row[1:] if not re.fullmatch(r"-?[\d.]+", field))
        count = int(row[1]) if counted and len(row) > 1 else 1
        yield _from_first_capture(words or "All fish", row[0], count) if row else []


def _site_rules(text: str, reading: Reading) -> Rows:
    site, period = "", ["", "", "0"]
    for number, line in enumerate(text.splitlines(), 1):
        key, _, rest = line.strip().partition(":")
        if key == "code":
            site = rest.strip()
        elif key in ("range", "exception"):
            try:
                start, end = (_moment(word) for word in rest.split()[:2])
            except ValueError:
                raise DataError(
                    f'{reading.name}, row {number}: "{rest.strip()[:60]}" is not two dates.',
                    "Write them as 1-Mar-07 Present.",
                ) from None
            period = [start, end, str(int(key == "exception"))]
        antennas = rest.rpartition(":")[2].strip()
        is_rule = len(key) == 1 and rest.count(":") >= 2 and antennas
        yield [site, *period[:2], key, antennas, period[2]] if is_rule else []


def _moment(word: str) -> str:
    if word.lower() == "present":
        return ""
    day, _, clock = word.partition("+")
    date = datetime.datetime.strptime(day, "%d-%b-%Y" if day[-4:].isdigit() else "%d-%b-%y")
    return f"{date:%Y-%m-%d} {clock or '00:00:00'}"
