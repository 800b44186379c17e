"""Guessing the Windows code page of a file whose only odd characters are in a few names.

That is too little text for statistics. But each East Asian standard sets its everyday characters
apart from its rare ones, and bytes read in the wrong code page seldom give only everyday ones.
"""

import re
from itertools import islice
from typing import NamedTuple

_MOST_LINES, _MOST_BYTES = 200, 2000  # of the sample, and of each of its lines
_WORD = re.compile(r"[^\W\d_]+")
_PUNCTUATION = re.compile(r"[°№«»“”„‘’–—…\xa0](?![^\0-\x7f])|(?<![^\0-\x7f])[«“”„]")
_LEAST_EVERYDAY = 0.6  # of the characters that are not ASCII
_ALPHABETS = ("cp1252", "cp1250", "cp1254", "cp1251", "cp1253")
_NOT_LATIN = ("cp1251", "cp1253")  # Cyrillic and Greek


class _EastAsian(NamedTuple):
    encoding: str
    everyday: tuple[tuple[int, int], ...]  # ranges of two-byte codes
    least_second_byte: int = 0x40


# Of two that fit alike the first is taken, as its fit is less likely to be chance.
_EAST_ASIAN = (
    _EastAsian("cp932", ((0x8140, 0x8396), (0x889F, 0x9872))),  # JIS X 0208: kana, level 1 kanji
    _EastAsian("cp949", ((0xA1A1, 0xA3FE), (0xB0A1, 0xC8FE)), 0xA1),  # KS X 1001: Hangul
    _EastAsian("gbk", ((0xA1A1, 0xA3FE), (0xB0A1, 0xD7F9)), 0xA1),  # GB 2312: level 1
    _EastAsian("cp950", ((0xA140, 0xA2FE), (0xA440, 0xC67E))),  # Big5: frequent characters
)


def guess_code_page(data: bytes) -> str:
    lines = (line for line in data.splitlines() if not line.isascii())
    sample = b"\n".join(line[:_MOST_BYTES] for line in islice(lines, _MOST_LINES))
    fitting = [encoding for encoding in _ALPHABETS if _spells_words(sample, encoding)]
    if not fitting:
        shares = {page.encoding: _everyday_share(sample, page) for page in _EAST_ASIAN}
        best = max(shares, key=shares.__getitem__)
        if shares[best] >= _LEAST_EVERYDAY:
            return best
    # Western text has its odd accent or sign among plain letters. Other alphabets come in runs.
    if "cp1252" in fitting or not re.search(rb"[\xc0-\xff]{3}", sample):
        return "cp1252"
    from charset_normalizer import from_bytes

    candidates = fitting or list(_ALPHABETS)
    match = from_bytes(sample, cp_isolation=candidates).best()
    return match.encoding if match else candidates[0]


def _spells_words(data: bytes, encoding: str) -> bool:
    """Whether all that is not ASCII is letters, in words of one alphabet and a usual case."""
    text = _PUNCTUATION.sub(" ", data.decode(encoding, "replace"))
    if not _WORD.sub("", text).isascii():
        return False
    return all(
        (word.islower() or word.isupper() or word.istitle())
        and (re.search("[A-Za-z]", word) is not None) == (encoding not in _NOT_LATIN)
        for word in _WORD.findall(text)
        if not word.isascii()
    )


def _everyday_share(data: bytes, page: _EastAsian) -> float:
    try:
        text = data.decode(page.encoding)
    except UnicodeDecodeError:
        return 0.0
    if not re.search(r"[^\0-\x7f]{2}", text):  # a sign and a letter, as in °C, may make one
        return 0.0
    codes = [
        int.from_bytes(each.encode(page.encoding, "replace")) for each in text if not each.isascii()
    ]
    everyday = sum(
        code & 0xFF >= page.least_second_byte
        and any(low <= code <= high for low, high in page.everyday)
        for code in codes
    )
    return everyday / len(codes)
