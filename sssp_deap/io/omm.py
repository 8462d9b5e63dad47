"""Orbit Mean-Elements Messages, as CelesTrak serves them: JSON, CSV and XML."""

import io
from collections.abc import Iterator, Sequence
from typing import Any

from ..errors import InputError, located, show
from ..geometry.elements import Elements
from ..limits import MAX_NESTING
from .cells import blank, tidy
from .delimited import read_table
from .documents import keyed, parse_json, too_deep

_NUMBERS = (
    "MEAN_MOTION",
    "ECCENTRICITY",
    "INCLINATION",
    "RA_OF_ASC_NODE",
    "ARG_OF_PERICENTER",
    "MEAN_ANOMALY",
    "BSTAR",
)
_ONLY = {
    "MEAN_ELEMENT_THEORY": ("SGP4", "SGP/SGP4"),
    "REF_FRAME": ("TEME",),
    "TIME_SYSTEM": ("UTC",),
}


def _elements(record: Any) -> Elements:
    record = {key.strip().upper(): v for key, v in keyed(record, (), None).items() if not blank(v)}
    keyed(record, ["EPOCH", *_NUMBERS], None)
    for key, allowed in _ONLY.items():
        if key in record and tidy(record[key]).upper() not in allowed:
            raise InputError(f"{key} is {show(record[key])}, and only {allowed[0]} can be used")
    numbers: list[Any] = []
    for key in "NORAD_CAT_ID", *_NUMBERS:
        try:
            numbers.append(float(tidy(record.get(key, 0)).replace(",", ".")))
        except ValueError:
            raise InputError(f"{key} must be a number, not {show(record[key])}") from None
    name = str(record.get("OBJECT_NAME", f"{numbers[0]:.0f}")).strip()
    return Elements(name, numbers[0], record["EPOCH"], *numbers[1:])


def _xml_records(text: str) -> Iterator[dict[str, Any]]:
    from defusedxml import DefusedXmlException, ElementTree

    record: dict[str, Any] = {}
    depth = 0
    try:
        for event, node in ElementTree.iterparse(io.StringIO(text), ("start", "end")):
            depth += 1 if event == "start" else -1
            if depth > MAX_NESTING:
                raise too_deep()
            if event == "end":
                tag = node.tag.rpartition("}")[2]
                if tag == "segment":
                    yield record
                    record = {}
                else:
                    record[tag] = node.text
                node.clear()
    except DefusedXmlException:
        raise InputError("XML that declares entities is not accepted") from None
    except ElementTree.ParseError as error:
        raise InputError(f"not valid XML: {error}") from None


def _header(cells: Sequence[Any]) -> list[str] | None:
    titles = ["_".join(str(cell).upper().split()) for cell in cells]
    return titles if {"MEAN_MOTION", "EPOCH"} & set(titles) and len(titles) > 5 else None


def parse_omm(text: str) -> list[Elements] | None:
    """Every element set, or None if the text is in none of the three forms."""
    text, label = text.lstrip(), "record"
    records: Any
    if text.startswith("<"):
        records = enumerate(_xml_records(text), 1)
    elif text.startswith(("{", "[")):
        document = parse_json(text)
        records = enumerate(document if isinstance(document, list) else [document], 1)
    elif table := read_table(text, _header):
        label, records = (
            "row",
            ((at, dict(zip(table[0], row, strict=False))) for at, row in table[1]),
        )
    else:
        return None
    found = []
    for at, record in records:
        with located(f"{label} {at}"):
            found.append(_elements(record))
    return found
