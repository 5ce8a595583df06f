"""Turns the bytes of a text file into text."""

import codecs
import re

from charset_normalizer import from_bytes

from ldtools._core.wording import quoted
from ldtools.files.problems import AmbiguousTableError, Report

# UTF-32 comes first, since its mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
# Most common first: of the pages that fit a file equally well, the first is taken.
_CODE_PAGES = (
    *("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1257", "cp1255", "cp1256"),
    *("cp932", "gb18030", "cp949", "big5", "cp874", "mac_roman", "cp850"),
)
_LOOK = 2_000_000
_FOREIGN = re.compile("[^\0-\x7f°µ²³‰€£¥§±×–—‘’“”„«»·…½¼¾©®™\xa0]")
# In Western text accents stand apart, signs stand outside words, and some letters are very rare.
_NOT_WESTERN = re.compile(
    rb"[\x80-\x9f\xa1-\xff]{3}|[\x81\x83\x88\x8a\x8d-\x90\x9a\x9d\x9e\x9f\xd0\xdd\xde\xf0\xfd\xfe]"
    rb"|[a-z][\x80-\x91\xa1-\xaf\xb1-\xb3\xb8-\xbf][a-z]|(?<!\S)[\xc0-\xff]{2}(?!\S)"
)


def decode(raw: bytes, encoding: str | None, report: Report) -> str:
    if encoding is None:
        encoding = _marked(raw) or _unmarked_utf16(raw) or _utf8(raw) or _code_page(raw, report)
    try:
        text = raw.decode(encoding)
    except (LookupError, TypeError):
        raise ValueError(f"encoding must name one, such as 'cp1252', not {encoding!r}.") from None
    except UnicodeError as error:
        line = raw.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise ValueError(
            f"Line {line} is not valid {encoding}. The file is damaged, or needs another encoding=."
        ) from None
    text = text.replace("\ufeff", "").replace("\u200b", "").rstrip("\x1a\0")
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise ValueError(f"This file is damaged, or is not text: line {line} holds a zero byte.")
    return text


def _marked(raw: bytes) -> str | None:
    return next((name for mark, name in _MARKS.items() if raw.startswith(mark)), None)


def _unmarked_utf16(raw: bytes) -> str | None:
    """In a table most characters are ASCII, so every second byte is zero."""
    even, odd = raw[:4000:2], raw[1:4000:2]
    if odd.count(0) > len(odd) / 2 > 4 * even.count(0):
        return "utf-16-le"
    return "utf-16-be" if even.count(0) > len(even) / 2 > 4 * odd.count(0) else None


def _utf8(raw: bytes) -> str | None:
    try:
        raw.decode()
    except UnicodeError:
        # Accents that do decode mark UTF-8 with a damaged byte, which `decode` then points to.
        text = raw[:_LOOK].decode(errors="replace")
        n_bad = text.count("\ufffd")
        n_good = len(text) - len(text.encode("ascii", "ignore")) - n_bad
        return "utf-8" if b"\0" in raw or n_good > max(3, 3 * n_bad) else None
    return "utf-8"


def _code_page(raw: bytes, report: Report) -> str:
    # Numbers say nothing of the language, and would drown the few words that do.
    start = max(0, next(re.finditer(rb"[\x80-\xff]", raw)).start() - 200)
    cells = re.split(rb"[\r\n\t,;\"]+", raw[start : start + _LOOK])
    words = b" ".join(list(dict.fromkeys(cell for cell in cells if not cell.isascii()))[:500])
    matches = from_bytes(words, cp_isolation=list(_CODE_PAGES), threshold=0.5)
    ranked = (sorted(match.could_be_from_charset, key=_CODE_PAGES.index) for match in matches)
    # On a few words the detector is unsure, and the commonest page is the better bet.
    fitting = [pages[0] for pages in ranked] if _NOT_WESTERN.search(words) else ["cp1252"]
    if not fitting:
        cause = "This file is not UTF-8, and no common code page fits it."
        raise AmbiguousTableError(cause, "encoding", _CODE_PAGES[:3])
    spelt = words.decode(fitting[0], "replace").split(" ")
    example = next((word for word in spelt if _FOREIGN.search(word)), "")
    report.say(
        f"The file does not name its encoding, and was read as {fitting[0]}.",
        f"If {quoted(example)} is misspelt, pass encoding=.",
        is_doubtful=bool(example),
    )
    return fitting[0]
