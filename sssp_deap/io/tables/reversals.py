"""Headers that give a column the opposite sense to the field that it resembles."""

import re
import unicodedata

from .headers import words_of

#: Such as `lower is better`, `higher number = lower priority` or `rank`.
_LESS_IS_BETTER = re.compile(
    r"\b(low|lower|lowest|less|small|smaller|smallest)\W+((numbers?|values?|is|are|means?)\W+)*"
    r"(better|best|higher|first|more|most)\b"
    r"|\b(high|higher|more|large|larger|bigger)\W+((numbers?|values?|is|are|means?)\W+)*"
    r"(worse|worst|lower|last|less)\b"
    r"|\b(rank|ranks|ranking|ranked|tier)\b|越[小低]越|排名|名次|順位|顺位"
)
_BEST = "highest|high|top|best|most|first|urgent|critical|最高|最優先|最优先|最重要|高"
_WORST = "lowest|low|bottom|worst|least|last|最低|低"
_END = rf"(?<![a-z])({_BEST}|{_WORST})(?![a-z])"
_MEANS = r"\s*(?:[-=:–→為为是]|is the|is|means)?\s*"
#: One end of a scale, such as `1 = highest` or `low: 5`.
_SCALE_END = re.compile(rf"(\d+){_MEANS}{_END}(?! to |-[a-z])|{_END}{_MEANS}(\d+)")
_MAXIMUM = re.compile(
    r"\b(max|maximum|maximal|longest|highest|peak|within|at most|up to|no more than)\b"
    r"|最大|最長|最长|最多|最高|以內|以内|不超[過过]"
)
_EXCLUSION = re.compile(
    r"\b(exclu\w+|except|avoid\w*|forbid\w*|prohibit\w*|disallow\w*|blackout|unavailable"
    r"|keep ?out|no (go|imaging))\b|禁|排除"
)
_NEGATION = re.compile(r"\b(no|not|non|never|without|skip|disabled?)(\b|stereo)|[不非無无]")
#: Phrases such as `yes/no` offer both answers, and so negate nothing.
_BOTH_ANSWERS = re.compile(r"\b(yes (or )?no|no (or )?yes|\d no|no \d|no if|or not)\b|(.)不\4")
_STEREO = re.compile("stereo|pair|3d|立體|立体")
_MONO = re.compile(r"\b(mono|monoscopic|single)\b")
#: The fields that take what is wanted, where a file may list what is not.
_INCLUSIVE_FIELDS = "release", "due", "sensor", "stereo", "wkt"


def reversal(title: str, field: str) -> str:
    """Why a column with this header would mean the opposite as this field; "" if it would not."""
    words = " ".join(words_of(title))
    if field == "weight" and (_LESS_IS_BETTER.search(words) or _has_falling_scale(title)):
        return (
            "its header says that less is better, and a larger weight counts for more; "
            "turn its numbers round, under a header such as weight"
        )
    if field in ("spacing_s", "min_elevation_deg") and _MAXIMUM.search(words):
        return f"its header states a maximum, and {field} is a minimum"
    if field == "stereo" and _denies_stereo(words):
        return "a yes in it means one image; swap its answers, under the header stereo"
    is_negated = field == "sensor" and _NEGATION.search(words)
    if is_negated or (field in _INCLUSIVE_FIELDS and _EXCLUSION.search(words)):
        return f"its header states what is ruled out, and {field} states what is wanted"
    return ""


def _denies_stereo(words: str) -> bool:
    if not _STEREO.search(words):
        return bool(_MONO.search(words))
    return bool(_NEGATION.search(_BOTH_ANSWERS.sub("", words)))


def _has_falling_scale(title: str) -> bool:
    """Whether a header puts the best at the least number, or the worst at a greater one."""
    text = unicodedata.normalize("NFKC", title[:200]).casefold().replace("_", " ")
    least = min([1, *map(int, re.findall(r"\d+", text))])
    for found in _SCALE_END.finditer(text):
        number = int(found[1] or found[4])
        is_best = re.fullmatch(_BEST, found[2] or found[3])
        if (is_best and number == least) or (not is_best and number > 1):
            return True
    return False
