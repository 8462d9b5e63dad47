"""Which column is which, from the usual spellings in English and Chinese."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from ..errors import InputError, choice, show

#: For each field, groups of spellings. A column from an earlier group wins over a later one.
_SPELLINGS = {
    "id": (
        "id identifier 識別碼 识别码 代號 代号 代碼 代码 編號 编号",
        "name 名稱 名称 名字 地名",
        "target task request place city site location label station town "
        "目標 目标 地點 地点 城市 點位 点位",
        "code no number key fid 序號 序号",
    ),
    "lat": ("lat latitude lattitude 緯度 纬度 北緯 北纬", "y"),
    "lon": ("lon long lng longitude longtitude 經度 经度 東經 东经", "x"),
    "duration_s": (
        "duration dur imagingtime observationtime 時長 时长 持續時間 持续时间 拍攝時間 拍摄时间 "
        "取像時間 成像时间 成像時間 观测时长 觀測時長 拍攝時長 拍摄时长",
        "dwell dwelltime exposure",
    ),
    "weight": ("weight 權重 权重", "priority profit 優先度 优先度 優先級 优先级"),
    "release": (
        "release earliest earlieststart notbefore "
        "釋放時間 释放时间 最早時間 最早时间 開始時間 开始时间",
    ),
    "due": (
        "due deadline latest notafter "
        "截止 截止時間 截止时间 截止日期 期限 最晚時間 最晚时间 結束時間 结束时间",
    ),
    "altitude_m": ("altitude alt elevationm 海拔 高程",),
    "sensor": ("sensor sensortype 感測器 传感器",),
    "north_south": ("ns lathemisphere latdirection latref",),
    "east_west": ("ew lonhemisphere londirection lonref",),
}
FIELDS = tuple(_SPELLINGS)[:-2]
_KNOWN = {
    word: (name, rank)
    for name, groups in _SPELLINGS.items()
    for rank, group in enumerate(groups)
    for word in group.split()
}
_PREFIX = re.compile(
    r"^(target|task|request|site|city|place|point|station|required|decimal|gps|wgs84|目標|目标|地點|地点|城市|點位|点位)"
)
_SUFFIX = re.compile(
    r"(wgs84|decimaldegrees|decimal|degrees?|deg|dd|dms|radians|rad|seconds?|secs?|minutes?|mins?|ms|"
    r"hours?|km|ft|(?:time|date)(?:utc|s)?|utc|[smhnew])"
)


class Column(NamedTuple):
    at: int
    title: str
    unit: str


def _plain(title: str) -> str:
    return re.sub(r"[\W_]+", "", title)


def _meaning(title: str) -> tuple[str, int, str] | None:
    """A header's field, rank and unit."""
    title = unicodedata.normalize("NFKC", title[:200].replace("º", "°")).casefold()
    if _plain(title) in _KNOWN:
        return *_KNOWN[_plain(title)], ""
    bracket = re.search(r"[(\[](.*)", title)
    outer, unit = (title[: bracket.start()], _plain(bracket[1])) if bracket else (title, "")
    word = _plain(outer)
    scripts = re.findall(r"[a-z0-9]+|[^a-z0-9]+", word)
    for stem in (word, _PREFIX.sub("", word), *(scripts if len(scripts) == 2 else ())):
        if stem in _KNOWN:
            return *_KNOWN[stem], unit
        for cut in range(len(stem) - 1, 1, -1):
            known = _KNOWN.get(stem[:cut])
            if (
                known
                and known[0] not in ("id", "north_south", "east_west")
                and _SUFFIX.fullmatch(stem[cut:])
            ):
                return *known, unit or stem[cut:]
    return None


def find_columns(cells: Sequence[Any], named: Mapping[str, str]) -> dict[str, Column] | None:
    """The columns, if these cells are a header with latitude and longitude.

    `named` gives the user's own choice of header for any field; "" means no column.
    """
    titles = [cell.strip() if isinstance(cell, str) else "" for cell in cells]
    chosen = {
        title.strip().casefold(): choice("field", name, FIELDS) for name, title in named.items()
    }
    candidates: dict[str, list[tuple[int, Column]]] = {}
    for at, title in enumerate(titles):
        meaning = _meaning(title) if title else None
        if title and title.casefold() in chosen:
            meaning = chosen[title.casefold()], -1, meaning[2] if meaning else ""
        elif not meaning or meaning[0] in named:
            continue
        candidates.setdefault(meaning[0], []).append((meaning[1], Column(at, title, meaning[2])))
    if not {"lat", "lon"} <= candidates.keys():
        return None
    for name, title in named.items():
        if title and name not in candidates:
            raise InputError(f"there is no column {show(title)} to take as {name}")
    columns = {}
    for name, options in candidates.items():
        (rank, column), *others = sorted(options)
        if others and others[0][0] == rank and (name != "id" or rank <= 0):
            raise InputError(
                f"both {show(column.title)} and {show(others[0][1].title)} could be the {name} "
                f"column; choose with --column {name}=HEADER"
            )
        columns[name] = column
    return columns
