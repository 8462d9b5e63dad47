"""The options that resolve a table's ambiguities. Every kind of table takes them."""

import re
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TextIO, TypedDict

from ...errors import InputError

OPTION_NAMES = "encoding", "columns", "sheet", "decimal", "date_order"
_FLAG = re.compile(r"--(?:column|decimal|date-order|sheet|encoding) ")


class TableKeywords(TypedDict, total=False):
    """The keywords that the public readers share."""

    encoding: str | None
    columns: Mapping[str, str] | None
    sheet: str | None
    decimal: str | None
    date_order: str | None
    explain: bool


@dataclass(frozen=True)
class TableOptions:
    encoding: str | None = None
    #: The header of each field that the user named. "" says that no column holds the field.
    columns: Mapping[str, str] | None = None
    sheet: str | None = None
    decimal: str | None = None
    date_order: str | None = None
    #: Where to say how the table was read.
    explain_to: TextIO | None = None
    #: What stands before an option's value on the command line, to direct it to this table.
    prefix: str = ""
    #: The key that names this table in a scenario file, if one does.
    scenario_key: str = ""
    #: This file's place among the files of its kind that a command was given.
    file_number: int = 1

    def id_prefix(self, letter: str) -> str:
        """What stands before the number of a row with no id: T1, but T2-1 in a second file."""
        return letter if self.file_number == 1 else f"{letter}{self.file_number}-"

    def reword(self, message: str) -> str:
        """Put a message's advice in the form in which this table takes its options."""
        if self.scenario_key and (_FLAG.search(message) or "--duration" in message):
            return (
                f"{message}. In a scenario file such options are keys: {self.scenario_key} = "
                '{ file = "...", columns = { FIELD = "HEADER" }, date_order = "dmy" }'
            )
        return _FLAG.sub(rf"\g<0>{self.prefix}", message)

    @contextmanager
    def rewording_errors(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            raise InputError(self.reword(str(error))) from None


def keyword_options(
    encoding: str | None = None,
    columns: Mapping[str, str] | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    date_order: str | None = None,
    explain: bool = False,
) -> TableOptions:
    explain_to = sys.stdout if explain else None
    return TableOptions(encoding, columns, sheet, decimal, date_order, explain_to)
