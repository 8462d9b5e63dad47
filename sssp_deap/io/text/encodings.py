"""Decodes bytes as text. This is the one place where an encoding is chosen.

General detectors need far more text than a list of places has. So each legacy encoding is
scored by how ordinary its non-ASCII characters are, and a close call is left to the user.
"""

import codecs
import re
from collections.abc import Callable
from contextlib import suppress
from itertools import islice

from ...errors import InputError, show
from .files import PathLike, read_bytes

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LEGACY = {"big5": "cp950", "gbk": "gb18030", "cp1252": "cp1252"}
_NON_ASCII = re.compile(r"[^\x00-\x7f]+")
_XML_ENCODING = re.compile(rb"<\?xml[^>]{0,100}encoding=[\"']([\w-]+)")
_SAMPLE_RUNS = 2000
#: An encoding is chosen only if its ordinariness is this high, and this far ahead of the next.
_LEAST_SCORE = 0.7
_LEAST_LEAD = 0.15


def read_text(path: PathLike) -> str:
    return decode(read_bytes(path))


def decode(
    data: bytes, encoding: str | None = None, fits: Callable[[str], bool] | None = None
) -> str:
    """Text with plain line ends. `fits` tells whether a decoding makes sense, as by its header."""
    encoding = next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), encoding)
    if encoding is None and (declared := _XML_ENCODING.match(data)):
        encoding = declared[1].decode()
    opening = data[:4096]
    if encoding is None and opening.count(0) > len(opening) / 8:  # UTF-16 with no mark
        is_big_endian = opening[::2].count(0) > opening[1::2].count(0)
        encoding = "utf-16-be" if is_big_endian else "utf-16-le"
    try:
        text = data.decode(_LEGACY.get(str(encoding).lower(), encoding) or "utf-8")
    except LookupError:
        raise InputError(f"unknown encoding {show(encoding)}") from None
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        if encoding:
            raise InputError(f"line {line}: this is not {encoding} text") from None
        text = _decode_legacy(data, fits, line)
    text = text.lstrip("\ufeff").rstrip("\x1a\0").replace("\r\r\n", "\n")
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(f"line {line}: there is a NUL byte, so this is not plain text")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _decode_legacy(data: bytes, fits: Callable[[str], bool] | None, line: int) -> str:
    """Decode bytes that are not UTF-8. `line` is the first line that shows it."""
    salvaged = data.decode("utf-8", "replace")
    if sum(map(len, _NON_ASCII.findall(salvaged))) >= 3 * salvaged.count("\ufffd"):
        raise InputError(f"line {line}: the file is UTF-8, but a byte here is damaged; retype it")
    decodings = {}
    for name, codec in _LEGACY.items():
        with suppress(UnicodeDecodeError):
            decodings[name] = data.decode(codec)
    if fits:
        fitting = {name: text for name, text in decodings.items() if fits(text)}
        if len(fitting) == 1 and not fits(data.decode("ascii", "replace")):
            return fitting.popitem()[1]
        decodings = fitting or decodings
    scored = ((_ordinariness(name, text), name) for name, text in decodings.items())
    ranked = sorted(scored, reverse=True)
    scores = [score for score, _ in ranked] + [0.0, 0.0]
    if scores[0] >= _LEAST_SCORE and scores[0] - scores[1] >= _LEAST_LEAD:
        return decodings[ranked[0][1]]
    samples = " or ".join(
        f"{show(decodings[name].split(chr(10))[line - 1].strip())} ({name})" for _, name in ranked
    )
    raise InputError(
        f"line {line}: the text is not UTF-8 and its encoding is ambiguous"
        + (f": it reads {samples}" if samples else "")
        + ". Save it as UTF-8, or name a table's encoding with --encoding NAME"
    )


def _ordinariness(name: str, text: str) -> float:
    """The share of non-ASCII characters that one would expect to meet in this encoding."""
    good = total = 0.0
    for run in islice(_NON_ASCII.finditer(text), _SAMPLE_RUNS):
        chars = run.group()
        before = text[run.start() - 1 : run.start()]
        after = text[run.end() : run.end() + 1]
        total += len(chars)
        if name == "cp1252":
            letters = sum(c.isalpha() and c not in "ªºµƒ" for c in chars)
            in_word = letters <= 2 and (before.isalpha() or after.isalpha() or len(chars) == 1)
            marks = sum(c in "°º´’‘“”–—…€\xa0" for c in chars) if len(chars) <= 2 else 0
            good += marks + (letters if in_word else 0)
        else:
            stray = len(chars) == 1 and (before.isalnum() or after.isalpha())
            good += sum(_hanzi_score(name, c) for c in chars if not stray or c in "°′″度分秒號号")
    return good / total


def _hanzi_score(name: str, char: str) -> float:
    """1 for the encoding's symbols and frequent characters, a little for its rarer ones."""
    try:
        code = int.from_bytes(char.encode("cp950" if name == "big5" else "gb2312"))
    except UnicodeEncodeError:
        return 0.0
    if name == "big5":
        return 1.0 if 0xA140 <= code <= 0xA343 or 0xA440 <= code <= 0xC67E else 0.3
    if code <= 0xA3FE or 0xB0A1 <= code <= 0xD7F9:
        return 1.0
    return 0.3 if code >= 0xD8A1 else 0.0
