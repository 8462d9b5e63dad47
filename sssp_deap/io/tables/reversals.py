"""Headers that give a column the opposite sense to the field that it resembles."""

import re
import unicodedata

from .headers import words_of

_RANK_WORDS = frozenset("rank ranks ranking ranked tier".split())
_LESS_IS_BETTER = re.compile(
    r"\b(low|lower|lowest|less|small|smaller|smallest)\W+((numbers?|values?|is|are|means?)\W+)*"
    r"(better|best|higher|first|more|most)\b"
    r"|\b(high|higher|more|large|larger|bigger)\W+((numbers?|values?|is|are|means?)\W+)*"
    r"(worse|worst|lower|last|less)\b"
    r"|越[小低]越|排名|名次|順位|顺位"
)
_BEST = "highest|high|top|best|most|first|urgent|critical|最高|最優先|最优先|最重要|高"
_WORST = "lowest|low|bottom|worst|least|last|最低|低"
_END = rf"(?<![a-z])({_BEST}|{_WORST})(?![a-z])"
_MEANS = r"\s*(?:[-=:–→為为是]|is the|is|means)?\s*"
#: One end of a scale, such as `1 = highest` or `low: 5`.
_SCALE_END = re.compile(rf"(\d+){_MEANS}{_END}(?! to |-[a-z])|{_END}{_MEANS}(\d+)")


def reversal(title: str, field: str) -> str:
    """Why a column with this header would mean the opposite as this field; "" if it would not."""
    text = unicodedata.normalize("NFKC", title[:200]).casefold().replace("_", " ")
    words = set(words_of(title))
    if field == "weight" and (words & _RANK_WORDS or _says_less_is_better(text)):
        return (
            "its header says that less is better, and a larger weight counts for more; "
            "turn its numbers round, under a header such as weight"
        )
    return ""


def _says_less_is_better(text: str) -> bool:
    if _LESS_IS_BETTER.search(text):
        return True
    least = min([1, *map(int, re.findall(r"\d+", text))])
    for found in _SCALE_END.finditer(text):
        number = int(found[1] or found[4])
        is_best = re.fullmatch(_BEST, found[2] or found[3])
        if is_best and number == least or not is_best and number > 1:
            return True
    return False
