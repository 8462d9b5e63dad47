"""Area and World folders: the instances of Liu and others (2017) and He and others (2019)."""

import math
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from functools import cache
from itertools import groupby, zip_longest
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...errors import InputError, located, number, show, whole
from ...fleet.problems.instance import Instance
from ...fleet.rules.window import Window
from ...limits import MAX_HORIZON_S, MAX_SATELLITES, MAX_TARGETS, MAX_WINDOWS
from ...model.setups import AngleSetup
from .number_lines import filled_lines, lines_of, numbers_in

TASK_LIST = "tasklist.txt"
_EPOCH = datetime(2000, 1, 1, tzinfo=UTC)
#: A block of attitudes may fall this far short of its window at either end.
_ATTITUDE_SLACK_S = 5


class _Task(NamedTuple):
    duration_s: int
    profit: float


class _Sighting(NamedTuple):
    """A window as the file gives it, in seconds from `_EPOCH`."""

    satellite: str
    task: str
    open_s: float
    close_s: float


def _seconds(values: list[float]) -> float:
    year, month, day, hour, minute = (whole("a part of the time", part) for part in values[:5])
    try:
        moment = datetime(year, month, day, hour, minute, tzinfo=UTC)
    except (ValueError, OverflowError) as error:
        raise InputError(f"the time does not exist: {error}") from None
    return (moment - _EPOCH).total_seconds() + number("the second", values[5], 0, 61)


def _read_tasks(path: Path) -> dict[str, _Task]:
    tasks: dict[str, _Task] = {}
    follows_task = False
    with located(path):
        for place, words in filled_lines(path):
            if len(words) == 4 and follows_task:  # A task may have a second line, which is unused.
                follows_task = False
                continue
            with located(place):
                if len(words) not in (5, 6):
                    raise InputError(
                        f"expected id lat lon profit duration, not {len(words)} values"
                    )
                if words[0] in tasks:
                    raise InputError(f"duplicate task {show(words[0])}")
                *_, profit, duration_s = numbers_in(words[:5])
                duration_s = whole("the duration", duration_s, 1, 86_400)
                tasks[words[0]] = _Task(duration_s, number("the profit", profit, 0, 10**9))
                whole("the number of tasks", len(tasks), 1, MAX_TARGETS)
            follows_task = True
    return tasks


def _read_sightings(path: Path, tasks: dict[str, _Task]) -> Iterator[_Sighting]:
    """The file has a satellite's id, and then each task's id followed by its windows."""
    satellite = task = None
    with located(path):
        for place, words in filled_lines(path):
            with located(place):
                if len(words) == 1 and satellite is None:
                    satellite = words[0]
                elif len(words) == 1:
                    if (task := words[0]) not in tasks:
                        raise InputError(f"the task {show(task)} is not in {TASK_LIST}")
                elif len(words) != 13 or satellite is None or task is None:
                    raise InputError("expected an id, or after a task's id two times and a length")
                else:
                    values = numbers_in(words)
                    open_s, close_s = _seconds(values[:6]), _seconds(values[6:12])
                    if abs(close_s - open_s - values[12]) > 1 or close_s < open_s:
                        raise InputError(
                            f"the times are {close_s - open_s:g} s apart, not {words[12]}"
                        )
                    yield _Sighting(satellite, task, open_s, close_s)


def _attitude_blocks(path: Path) -> Iterator[tuple[str, np.ndarray]]:
    """Yield each window's block: the line where it begins, and its rows of time, roll and pitch."""
    minute_s = cache(lambda *minute: _seconds([*minute, 0]))
    groups = groupby(lines_of(path), key=lambda line: bool(line[1]))
    for lines in (list(group) for has_words, group in groups if has_words):
        rows: list[tuple[float, float, float]] = []
        for place, words in lines:
            try:  # `located` would be slow over so many lines.
                values = numbers_in(words[:8])
                if len(values) < 8:
                    raise InputError("expected a time, roll and pitch")
                time_s = minute_s(*values[:5]) + values[5]
                if rows and time_s < rows[-1][0]:
                    raise InputError("the time goes back; a blank line must end each window's rows")
            except InputError as error:
                raise InputError(f"{place}: {error}") from None
            rows.append((time_s, values[6], values[7]))
        yield lines[0][0], np.array(rows)


def _read_attitudes(path: Path, sightings: list[_Sighting]) -> list[np.ndarray]:
    with located(path):
        blocks = list(_attitude_blocks(path))
        for (place, rows), (_, task, open_s, close_s) in zip(blocks, sightings, strict=False):
            if max(rows[0, 0] - open_s, close_s - rows[-1, 0]) > _ATTITUDE_SLACK_S:
                raise InputError(f"{place}: these rows do not cover the window of task {task}")
        if len(blocks) != len(sightings):
            raise InputError(f"it has {len(blocks)} blocks for {len(sightings)} windows")
    return [rows for _, rows in blocks]


def _window(sighting: _Sighting, task: _Task, rows: np.ndarray | None, zero_s: float) -> Window:
    """Cut a window to whole seconds, and interpolate an attitude for each of them."""
    open_s = math.ceil(sighting.open_s)
    close_s = max(open_s, math.floor(sighting.close_s))
    number("the seconds from the first midnight", close_s - zero_s, 0, MAX_HORIZON_S)
    window = Window(sighting.satellite, sighting.task, open_s - zero_s, close_s - zero_s, *task)
    if rows is None:
        return window
    time_s = np.arange(open_s, close_s + 1)
    roll, pitch = (np.interp(time_s, rows[:, 0], rows[:, column]) for column in (1, 2))
    return window._replace(roll_deg=roll.tolist(), pitch_deg=pitch.tolist())


def read_area(folder: Path) -> Instance:
    """With attitudes, turns follow the standard table. Without, the setup is left to the user."""
    tasks = _read_tasks(folder / TASK_LIST)
    files = sorted(folder.glob("outputtimewindow_*.txt"), key=lambda path: (len(path.name), path))
    whole(f"{folder}: the number of outputtimewindow_K.txt files", len(files), 1, MAX_SATELLITES)
    has_attitudes = any(folder.glob("outputattitude_*.txt"))
    sightings: list[_Sighting] = []
    attitudes: list[np.ndarray] = []
    for path in files:
        own = list(_read_sightings(path, tasks))
        if own and own[0].satellite in {one.satellite for one in sightings}:
            raise InputError(f"{path}: the satellite {show(own[0].satellite)} has another file too")
        attitude_path = path.with_name(path.name.replace("timewindow", "attitude"))
        if has_attitudes and own:
            attitudes += _read_attitudes(attitude_path, own)
        sightings += own
        whole(f"{folder}: the number of windows", len(sightings), 0, MAX_WINDOWS)
    with located(folder):
        zero_s = min((one.open_s for one in sightings), default=0) // 86_400 * 86_400
        pairs = zip_longest(sightings, attitudes)
        return Instance(
            [_window(sighting, tasks[sighting.task], rows, zero_s) for sighting, rows in pairs],
            AngleSetup("standard") if has_attitudes else None,
            name=folder.resolve().name or "area",
            start=_EPOCH + timedelta(seconds=zero_s),
            ids=list(tasks),
        )
