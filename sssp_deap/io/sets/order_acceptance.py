"""Order acceptance and scheduling, in the files of Cesaret, Oğuz and Salman."""

from pathlib import Path

from ...errors import InputError, located, number, whole
from ...fleet.problems.instance import Instance
from ...fleet.rules.window import Window
from ...fleet.rules.worth import Lateness
from ...limits import MAX_HORIZON_S, MAX_MATRIX_SIDE
from ...model.setups import MatrixSetup
from .number_lines import filled_lines, numbers_in

_ROWS = "release", "processing time", "due time", "deadline", "revenue", "lateness weight"


def _check_row(name: str, values: list[float]) -> None:
    if name != "setup" or min(values) < 0:  # The large matrix is searched only if need be.
        for order, value in enumerate(values):
            number(f"the {name} of order {order}", value, 0, MAX_HORIZON_S)
    if name == "processing time":
        for order, value in enumerate(values[1:-1], 1):
            whole(f"the {name} of order {order}", value, 1, 86_400)


def _read_rows(path: Path) -> list[list[float]]:
    """Read the six rows and the setup matrix. Each row has a dummy order at either end."""
    rows: list[list[float]] = []
    for place, words in filled_lines(path):
        with located(place):
            width = len(rows[0]) if rows else len(words)
            whole("the number of orders", width - 2, 1, MAX_MATRIX_SIDE)
            name = _ROWS[len(rows)] if len(rows) < len(_ROWS) else "setup"
            if len(words) != width:
                raise InputError(
                    f"this {name} row has {len(words)} values, and the first has {width}"
                )
            rows.append(numbers_in(words))
            _check_row(name, rows[-1])
    if not rows or len(rows) != len(_ROWS) + len(rows[0]):
        wanted = len(rows[0]) if rows else "its"
        raise InputError(
            f"it has {len(rows)} rows, not six and then a setup matrix of {wanted} rows"
        )
    return rows


def read_orders(path: Path) -> Instance:
    """The machine is one satellite. An order's setup begins no sooner than its release."""
    with located(path):
        try:
            rows = [row[1:-1] for row in _read_rows(path)]
        except InputError as error:
            raise InputError(
                f"{error}. It begins with numbers, so it was read as an order-acceptance file; "
                "a table of windows needs a header"
            ) from None
        release, processing, due, deadline, revenue, lateness, first, *matrix, _ = rows
        ids = [str(order) for order in range(1, len(release) + 1)]
        orders = zip(ids, release, deadline, processing, revenue, strict=True)
        return Instance(
            [Window("machine", *order) for order in orders],
            MatrixSetup(ids, matrix, first_s=first, not_before_s=release),
            worth=Lateness(dict(zip(ids, due, strict=True)), dict(zip(ids, lateness, strict=True))),
            name=path.stem,
        )
