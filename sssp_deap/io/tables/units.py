"""Units of measure, and the words for them."""

import math
from enum import Enum
from typing import NamedTuple


class Quantity(Enum):
    """What a field measures. The value says, in a message, how to give it."""

    TIME = "in seconds, minutes, hours or days"
    ANGLE = "in degrees or radians"
    LENGTH = "in m, km or ft"
    NUMBER = "a plain number"


class Unit(NamedTuple):
    name: str
    #: Its size in seconds, degrees or metres.
    size: float


#: The words for each unit. A quantity's first unit is its default.
_SPELLINGS = {
    Quantity.TIME: {
        Unit("seconds", 1): 's sec secs second seconds epsec elapsedsec " 秒 秒鐘 秒钟 '
        "sekunden secondes segundos",
        Unit("milliseconds", 0.001): "ms msec msecs millis millisecond milliseconds 毫秒",
        Unit("minutes", 60): "m min mins minute minutes epmin ' 分 分鐘 分钟 minuten minutos",
        Unit("hours", 3600): "h hr hrs hour hours ephr 時 时 小時 小时 時數 时数 鐘頭 钟头 "
        "stunden heures horas",
        Unit("days", 86_400): "d day days epday 天 日 tage jours días dias",
        Unit("weeks", 604_800): "wk wks week weeks 週 周 星期",
    },
    Quantity.ANGLE: {
        Unit("degrees", 1): "d deg degs degree degrees decimaldegrees ° 度",
        Unit("radians", math.degrees(1)): "rad rads radian radians 弧度",
        Unit("milliradians", math.degrees(0.001)): "mrad milliradians 毫弧度",
        Unit("arcminutes", 1 / 60): "arcmin arcmins arcminutes ' 角分",
        Unit("arcseconds", 1 / 3600): 'arcsec arcsecs arcseconds " 角秒',
    },
    Quantity.LENGTH: {
        Unit("metres", 1.0): "m metre metres meter meters masl 米 公尺",
        Unit("kilometres", 1000.0): "km kilometres kilometers 公里 千米",
        Unit("feet", 0.3048): "ft foot feet ' 英尺 呎",
        Unit("miles", 1609.344): "mi miles 英里",
    },
    Quantity.NUMBER: {Unit("", 1): "% percent orbits revs passes"},
}
_UNITS = {
    quantity: {word: unit for unit, words in units.items() for word in words.split()}
    for quantity, units in _SPELLINGS.items()
}
#: The words for the units that some field can have.
MEASURES = frozenset(_UNITS[Quantity.TIME] | _UNITS[Quantity.ANGLE] | _UNITS[Quantity.LENGTH])
#: Months and years have no fixed length, so no field can have them.
_OF_NO_FIELD = "month months year years yr yrs 月 個月 个月 年 kg km2 ha px pixels".split()
UNIT_WORDS = MEASURES.union(_UNITS[Quantity.NUMBER], _OF_NO_FIELD)


def unit_named(word: str, quantity: Quantity) -> Unit | None:
    return _UNITS[quantity].get(word)


def default_unit(quantity: Quantity) -> Unit:
    """The unit of a number for which neither its header nor its cell states one."""
    return next(iter(_SPELLINGS[quantity]))
