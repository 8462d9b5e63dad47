"""Parses Orbit Mean-Elements Messages (JSON, CSV, XML or KVN), and TLEs kept in such records."""

import re
from collections.abc import Iterator, Sequence
from datetime import date, timedelta

from ...errors import InputError, located, show, text
from ...geometry.elements import Elements
from ..tables.cells import is_blank, plain_text
from ..tables.delimited import read_delimited
from ..text.documents import build, parse_json_or_lines, require_keys, require_list
from ..text.xml_document import xml_nodes
from .tle import from_lines, require_sgp4

#: The numeric keys of a message, each with its field of `Elements`.
_NUMBERS = {
    "MEAN_MOTION": "mean_motion_rev_day",
    "ECCENTRICITY": "eccentricity",
    "INCLINATION": "inclination_deg",
    "RA_OF_ASC_NODE": "ascending_node_deg",
    "ARG_OF_PERICENTER": "argument_of_perigee_deg",
    "MEAN_ANOMALY": "mean_anomaly_deg",
    "BSTAR": "bstar",
}
_ALLOWED_VALUES = {
    "MEAN_ELEMENT_THEORY": ("SGP4", "SGP/SGP4", "TLE"),
    "REF_FRAME": ("TEME",),
    "TIME_SYSTEM": ("UTC",),
    "CENTER_NAME": ("EARTH",),
}
_LINE_KEY = re.compile(r"(?:TLE_?)?(?:LINE_?|L)?([12])")
_NAME_KEYS = "OBJECT_NAME", "NAME", "SATNAME", "SATELLITE_NAME", "TLE_LINE0", "TLE0", "LINE0"
_KVN_LINE = re.compile(r"\s*([A-Z][A-Z_\d]*)\s*=\s*(.*?)\s*")
#: Pairs of a place in the file, as an error names it, and the record there.
_Records = Iterator[tuple[str, object]]


def _key(title: object) -> str:
    return "_".join(str(title).upper().split())


def _epoch(value: object) -> object:
    """CCSDS also allows the day of the year: 2026-103T21:59:31."""
    found = re.fullmatch(r"([12]\d{3})-(\d{3})(T.*)?", str(value).strip())
    if not found:
        return value
    day = date(int(found[1]), 1, 1) + timedelta(int(found[2]) - 1)
    if day.year != int(found[1]):
        raise InputError(f"the epoch's day of the year, {found[2]}, does not exist")
    return f"{day}{found[3] or ''}"


def _embedded_tle(record: dict[str, object]) -> Elements | None:
    """The set that a record holds as two keys, or as a list or text under the key `tle`."""
    lines = {found[1]: record[key] for key in record if (found := _LINE_KEY.fullmatch(key))}
    whole = record.get("TLE", [lines[n] for n in sorted(lines)])
    whole = whole.strip().splitlines() if isinstance(whole, str) else whole
    if not isinstance(whole, list) or len(whole) not in (2, 3):
        return None
    *title, first, second = (text("a TLE line", line) for line in whole)
    names = [*(str(record[key]) for key in _NAME_KEYS if key in record), *title]
    return from_lines(first, second, names[0].removeprefix("0 ").strip() if names else None)


def _elements(entry: object) -> Elements:
    cells = require_keys(entry, (), None)
    record = {_key(key): cell for key, cell in cells.items() if not is_blank(cell)}
    for key, allowed in _ALLOWED_VALUES.items():
        if key in record and plain_text(record[key]).upper() not in allowed:
            raise InputError(f"{key} is {show(record[key])}, and only {allowed[0]} can be used")
    require_sgp4(plain_text(record.get("EPHEMERIS_TYPE", 0)).removesuffix(".0"))
    if not record.keys() >= {"EPOCH", *_NUMBERS} and (elements := _embedded_tle(record)):
        return elements
    require_keys(record, ["EPOCH", *_NUMBERS], None)
    numbers = {}
    for key, field in ("NORAD_CAT_ID", "catalogue_number"), *_NUMBERS.items():
        try:
            numbers[field] = float(plain_text(record.get(key, 0)).replace(",", "."))
        except ValueError:
            raise InputError(f"{key} must be a number, not {show(record[key])}") from None
    name = str(record.get("OBJECT_NAME", f"{numbers['catalogue_number']:.0f}")).strip()
    return build(Elements, {"name": name, "epoch": _epoch(record["EPOCH"]), **numbers})


def _xml_records(content: str) -> _Records:
    record: dict[str, object] = {}
    count = 0
    for node in xml_nodes(content):
        if node.tag == "segment":
            count += 1
            yield f"record {count}", record
            record = {}
        else:
            record[node.tag] = node.text
        node.clear()


def _kvn_records(content: str) -> _Records:
    """A key that comes again begins the next message. Units in square brackets are dropped."""
    record: dict[str, str] = {}
    begin = 1
    for at, line in enumerate(content.split("\n"), 1):
        if not line.strip() or line.lstrip().startswith(("COMMENT", "#")):
            continue
        if not (found := _KVN_LINE.fullmatch(line[:1000])):
            raise InputError(f"line {at}: expected KEY = value, not {show(line)}")
        key, value = found.groups()
        if key in record:
            yield f"the message at line {begin}", record
            record = {}
            begin = at
        record[key] = value if key == "OBJECT_NAME" else value.partition("[")[0]
    yield f"the message at line {begin}", record


def _json_records(content: str) -> _Records:
    """One record, a list of them, or such a list under one key, as web services send it."""
    document = parse_json_or_lines(content)
    if isinstance(document, dict):
        lists = [value for value in document.values() if isinstance(value, list) and value]
        lists = [entries for entries in lists if isinstance(entries[0], dict)]
        document = lists[0] if len(lists) == 1 else [document]
    return ((f"record {n}", record) for n, record in enumerate(require_list("it", document), 1))


def _is_header(titles: Sequence[str]) -> bool:
    keys = set(map(_key, titles))
    lines = sum(len(key) > 1 and bool(_LINE_KEY.fullmatch(key)) for key in keys)
    return lines == 2 or (bool({"MEAN_MOTION", "EPOCH"} & keys) and len(titles) > 5)


def _records(content: str) -> _Records | None:
    if content.startswith("<"):
        return _xml_records(content)
    if content.startswith(("{", "[")):
        return _json_records(content)
    if re.search(r"^[ \t]*(CCSDS_\w+_VERS|MEAN_MOTION)[ \t]*=", content[:100_000], re.M):
        return _kvn_records(content)
    if (table := read_delimited(content, _is_header)) is None:
        return None
    return (
        (f"row {row.number}", dict(zip(table.titles, row.cells, strict=False)))
        for row in table.rows
        if not row.commented
    )


def parse_omm(content: str) -> list[Elements] | None:
    """Every element set, or None if the text is in none of these forms."""
    if other := re.search(r"CCSDS_(OPM|OCM|CDM)_VERS", content[:4096]):
        raise InputError(f"this is a CCSDS {other[1]}, which is not read; give an OMM or a TLE")
    if (records := _records(content.lstrip())) is None:
        return None
    found = []
    for place, record in records:
        with located(place):
            found.append(_elements(record))
    return found
