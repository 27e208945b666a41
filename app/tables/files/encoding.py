"""Turns the bytes of a text file into text."""

import codecs
import re

import chardet

from app.tables.faults import Report, TableError, TableFault, quoted

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark it starts with
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
]
_LATIN_PAGES = ["cp1252", "cp1250", "cp1254", "cp1257"]
_OTHER_PAGES = ["cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "cp949", "gb18030", "big5hkscs"]
# Python's codecs that are no character sets: they rewrite the text or take quadratic time.
_NOT_CHARACTER_SETS = {"idna", "punycode", "unicode-escape", "raw-unicode-escape", "utf-7", "undefined"}
_WORD = re.compile(rb"[\x40-\x7e\x80-\xff]+")
_SAMPLE_BYTES = 2_000_000
_LONGEST_WORD = 200
# What Western languages do not write, and so shows another code page when it is read as Windows-1252.
_VOWELS = "aeiouyàâäéèêëîïôöûü"
_NOT_WESTERN = re.compile(
    "|".join(
        [
            r"[^\0-\x7f\xa0àáâãäåæçèéêëìíîïñòóôõöøùúûüÿßœ‘’“”„«»–—…°ºª²³¼½¾×±µ€£§·®©™¡¿]",
            r"[^\0-\x7f]{4}|^[à-ÿ]{2,}$",
            r"[³¼½¾£§®©±][a-zà-ÿ]|[a-z][¼½¾£¿¡]|[a-ln-z]³|¿[a-z]{,2}$",
            rf"[ìòù][a-zà-ÿ]|à[a-z]|è(?![^{_VOWELS}]{{,3}}(e|s$|$)|que)",
            rf"ñ(?![{_VOWELS}áíóú])|ç(?![aouãõâûáú]|$)|õ(?!e)|ã(?![oes])|[a-z]æ$|[{_VOWELS}]ø|ø[aiouáíéù]",
        ]
    )
)


def decode(data: bytes, encoding: str | None, report: Report) -> str:
    encoding = _known(encoding) if encoding else _marked(data) or _unmarked(data, report)
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        row = data[: error.start].decode(encoding, "replace").count("\n") + 1
        message = (
            f"The file is read as {encoding}, but the byte 0x{data[error.start]:02X} is not valid there. "
            "Retype that text, save the file as CSV UTF-8, or set the encoding."
        )
        raise TableError(TableFault(message, row=row, option="encoding")) from None


def _known(encoding: str) -> str:
    try:
        name = codecs.lookup(encoding).name
        if name not in _NOT_CHARACTER_SETS and "a".encode(name):
            return name
    except (LookupError, ValueError):
        pass
    message = f"The encoding {quoted(encoding)} is unknown; use a name such as utf-8, cp1252 or cp932."
    raise TableError(TableFault(message, option="encoding"))


def _marked(data: bytes) -> str | None:
    return next((name for mark, name in _MARKS if data.startswith(mark)), None)


def _unmarked(data: bytes, report: Report) -> str:
    # Digits and separators leave every other byte of UTF-16 zero.
    even, odd = data[0:2000:2], data[1:2000:2]
    if odd.count(0) > len(odd) / 4 > even.count(0):
        return "utf-16-le"
    if even.count(0) > len(even) / 4 > odd.count(0):
        return "utf-16-be"
    text = data.decode("utf-8", "ignore")
    invalid_bytes = len(data) - len(text.encode())
    valid_letters = len(text) - len(text.encode("ascii", "ignore"))
    # A code page forms valid UTF-8 only by chance, so this is UTF-8, if perhaps damaged.
    return "utf-8" if valid_letters >= invalid_bytes else _code_page(data, report)


def _code_page(data: bytes, report: Report) -> str:
    """Nothing in a file names its code page, so the user is shown the words that depend on it."""
    first = re.search(rb"[\x80-\xff]", data)
    begin = max(0, first.start() - _LONGEST_WORD) if first else 0
    # A table is mostly digits and English headers, which would drown the few words that tell.
    found = _WORD.findall(data, begin, begin + _SAMPLE_BYTES)
    words = list(dict.fromkeys(word[:_LONGEST_WORD] for word in found if not word.isascii()))[:500]
    page = "cp1252" if all(map(_is_western, words)) else _detected(b" ".join(words))
    for word in words:
        report.warn(
            f"The file names no encoding and is read as {page}. Set the encoding if these look wrong",
            quoted(word.decode(page, "replace")),
        )
    return page


def _is_western(word: bytes) -> bool:
    """A word or two are too few for statistics, which then take `Pièce` for the Czech `Pičce`."""
    return not _NOT_WESTERN.search(word.decode("cp1252", "replace").lower())


def _detected(sample: bytes) -> str:
    mostly_ascii = 2 * sum(byte > 127 for byte in sample) < len(sample)
    pages = _LATIN_PAGES if mostly_ascii else _LATIN_PAGES + _OTHER_PAGES
    return chardet.detect(sample, include_encodings=pages, compat_names=False)["encoding"] or "cp1252"
