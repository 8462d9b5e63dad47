"""Recognises ephemerides (positions over time), in order to refuse them by name."""

import re

from ...errors import InputError

_MARKS = {
    r"^\s*BEGIN\s+Ephemeris": "an STK ephemeris",
    r"CCSDS_OEM_VERS|<oem\b": "a CCSDS OEM ephemeris",
    r"\A#[a-d][PV]\d{4} ": "an SP3 ephemeris",
    r"^\$\$SOE|^Ephemeris / \w+": "a JPL Horizons ephemeris",
    r"\AH1 +CPF": "a CPF ephemeris",
}


def refuse_ephemeris(text: str) -> None:
    for mark, what in _MARKS.items():
        if re.search(mark, text[:20_000], re.M | re.I):
            raise InputError(
                f"this is {what}, which is not read. An orbit is given as TLE or OMM, "
                "and windows as a table or an access report"
            )
