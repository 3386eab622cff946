"""Bring text in any encoding to UTF-8 with plain line ends."""

import codecs
import re

from charset_normalizer import from_bytes

from glucopi.readers.cells import vocabulary

# UTF-32 comes first because its mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_CODE_PAGES = [
    "cp1252",  # Western European
    "cp1250",  # Central European
    "cp1251",  # Cyrillic
    "cp1253",  # Greek
    "cp1254",  # Turkish
    "cp1255",  # Hebrew
    "cp1256",  # Arabic
    "cp1257",  # Baltic
    "cp932",  # Japanese
    "gb18030",  # Simplified Chinese
    "cp950",  # Traditional Chinese
    "cp949",  # Korean
    "mac_roman",
]
# A UTF-8 file that was edited on Windows has the odd letter in the Western code page.
_STRAY_BYTES = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)
}
_SAMPLE_BYTES = 64 * 1024
_SAMPLE_LINES = 20
_KNOWN_WORDS = (
    vocabulary.GLUCOSE,
    vocabulary.TIME,
    vocabulary.MORNING,
    vocabulary.AFTERNOON,
    *(re.compile(rf"\b(?:{month.pattern})") for month in vocabulary.MONTHS),
    re.compile(rf"\b(?:{vocabulary.LOW.pattern}|{vocabulary.HIGH.pattern})\b"),
)


def to_utf8(content: bytes) -> bytes:
    """Re-encode a text file. A byte that fits no character can only spoil the cell it is in."""
    text, encoding = content, _encoding_of(content)
    if encoding != "utf-8" or not content.isascii():
        text = _decode(content, encoding).encode(errors="replace")
    text = text.replace(b"\0", b"").rstrip(b"\x1a")
    return text.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in text else text


def _decode(content: bytes, encoding: str) -> str:
    try:
        return content.decode(encoding)
    except UnicodeDecodeError:
        if not encoding.startswith("utf-8"):
            return content.decode(encoding, errors="replace")
    return content.decode(encoding, errors="surrogateescape").translate(_STRAY_BYTES)


def _encoding_of(content: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return encoding
    start = content[:_SAMPLE_BYTES]
    even, odd = (start[::2].count(0), start[1::2].count(0)) if 0 in start else (0, 0)
    if abs(even - odd) > len(start) / 8:
        return "utf-16-be" if even > odd else "utf-16-le"
    sample = _lines_beyond_ascii(content)
    return "utf-8" if _is_mostly_utf8(sample) else _code_page_of(sample)


def _lines_beyond_ascii(content: bytes) -> bytes:
    """Return the first few lines that tell encodings apart."""
    first = None if content.isascii() else re.search(rb"[\x80-\xff]", content)
    if first is None:
        return b""
    start = max(first.start() - 200, 0)
    lines = content[start : start + _SAMPLE_BYTES].splitlines()
    return b"\n".join([line[:1000] for line in lines if not line.isascii()][:_SAMPLE_LINES])


def _is_mostly_utf8(sample: bytes) -> bool:
    text = sample.decode(errors="replace")
    beyond_ascii = sum(not character.isascii() for character in text)
    return text.count("\ufffd") <= beyond_ascii / 5


def _code_page_of(sample: bytes) -> str:
    """Prefer the code page that spells known words: a header is too short for statistics alone."""
    guess = from_bytes(sample, cp_isolation=_CODE_PAGES).best()

    def known_letters(code_page: str) -> int:
        text = vocabulary.fold(sample.decode(code_page, errors="replace"))
        return sum(len(word) for words in _KNOWN_WORDS for word in words.findall(text))

    return max([guess.encoding, *_CODE_PAGES] if guess else _CODE_PAGES, key=known_letters)
