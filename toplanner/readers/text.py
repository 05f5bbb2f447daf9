"""Bytes to text."""

from __future__ import annotations

import codecs
import re

from toplanner.errors import InputError
from toplanner.messages import reading as notes

ENCODINGS = {
    "utf-8": "UTF-8",
    "utf-16": "UTF-16",
    "cp1252": "Western (Windows-1252)",
    "mac-roman": "Western (Mac)",
    "cp850": "Western (DOS)",
    "cp1250": "Central European (Windows-1250)",
    "iso8859-2": "Central European (ISO 8859-2)",
    "cp1254": "Turkish (Windows-1254)",
    "cp1257": "Baltic (Windows-1257)",
    "cp1253": "Greek (Windows-1253)",
    "cp1251": "Cyrillic (Windows-1251)",
    "koi8-r": "Cyrillic (KOI8-R)",
    "cp866": "Cyrillic (DOS)",
    "cp1255": "Hebrew (Windows-1255)",
    "cp1256": "Arabic (Windows-1256)",
    "cp932": "Japanese (Shift JIS)",
    "euc_jis_2004": "Japanese (EUC-JP)",
    "gb18030": "Simplified Chinese (GBK)",
    "big5hkscs": "Traditional Chinese (Big5)",
    "cp949": "Korean (EUC-KR)",
}
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def decode(data: bytes, encoding: str | None = None) -> tuple[str, str, list[str]]:
    """The text, its encoding, and a warning if that had to be guessed."""
    if encoding:
        try:
            return _tidy(data.decode(encoding)), encoding, []
        except LookupError:
            raise InputError(
                f"Unknown encoding '{encoding}'. Try {', '.join(ENCODINGS)}."
            ) from None
        except UnicodeError:
            raise InputError(
                f"The file is not valid {encoding}. Choose another encoding."
            ) from None
    marked = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    encoding = marked or _unmarked_utf16(data[:4000]) or "utf-8"
    text = data.decode(encoding, errors="replace")
    head = text[:4000].rstrip("\0")
    if len(re.findall(r"[\x00-\x08\x0e-\x19]", head)) > 2 + len(head) / 100:
        raise InputError(
            "This is not a file of places that toplanner can read. Use CSV, TSV, xlsx, xls, ods, "
            "GeoJSON, KML, KMZ or GPX."
        )
    damaged = text.count("\ufffd") - data.count("\ufffd".encode())
    if damaged <= 0:
        return _tidy(text), encoding, []
    sound = len(text) - len(text.encode("ascii", "ignore")) - damaged
    if encoding != "utf-8" or marked or sound > 3 * damaged:
        warning = notes.DAMAGED_CHARACTERS(count=damaged, encoding=encoding)
        return _tidy(text), encoding, [warning]
    encoding = _guess_code_page(data)
    text = data.decode(encoding, errors="replace")
    first = re.search(r"[^\x00-\x7f]", text)  # Much quicker than the search for its word.
    word = re.compile(r"\w{0,20}[^\x00-\x7f]\w{0,20}")
    example = first and word.search(text, max(first.start() - 20, 0))
    warning = notes.ENCODING_GUESSED(
        encoding=ENCODINGS[encoding], example=example[0] if example else ""
    )
    return _tidy(text), encoding, [warning]


def _tidy(text: str) -> str:
    return text.replace("\ufeff", "").replace("\0", "").rstrip("\x1a")


def _unmarked_utf16(head: bytes) -> str | None:
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) < len(head) / 8 or min(even, odd) * 4 >= max(even, odd):
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def _guess_code_page(data: bytes) -> str:
    import chardet

    # Only the cells that differ between code pages: digits and English would drown them out.
    cells = re.split(rb'[,;\t\r\n"<>]', data[: 4 * 2**20])
    distinct = list(dict.fromkeys(cell for cell in cells if not cell.isascii()))
    telling = b" ".join([cell for cell in distinct if len(cell) < 500][:500] or distinct[:1])
    usable = [name for name in list(ENCODINGS)[2:] if _decodes(telling, name)]
    ranking = chardet.detect_all(
        telling or b" ",
        ignore_threshold=True,
        include_encodings=usable,
        no_match_encoding=usable[0],
    )
    confidence = dict.fromkeys(usable, 0.0)
    for guess in ranking:
        name = codecs.lookup(guess["encoding"] or "ascii").name
        name = {"big5": "big5hkscs", "euc_jp": "euc_jis_2004"}.get(name, name)
        confidence[name] = max(confidence.get(name, 0.0), guess["confidence"])
    return max(usable, key=lambda name: _plausibility(telling, name, confidence[name]))


#: How much more a rare code page has to convince. A few names are little to go by.
_PRIORS = {"cp1252": 1.5, "cp1250": 1.1, "cp1254": 1.1, "cp1251": 1.1, "cp1257": 0.7}
_PRIORS |= dict.fromkeys(["mac-roman", "cp850", "iso8859-2", "cp866"], 0.8)
#: What a wrong code page leaves: two scripts in one word, symbols in words, stray capitals.
_GARBLE = re.compile(
    r"[A-Za-z][\u0370-\u06ff\u3400-\uffff]|[\u0370-\u06ff\u3400-\uffff][a-z]"
    r"|[^\W\d][\x80-\x9f¡-©«¬®-³µ¶¸¹¼-¿×÷ˆˇ˘˛˜˝‚„†‡‰‹›ƒ\u2200-\u25ff]|[\x80-\x9f£¥¦¨¯³¸¹¼-¾ˇ˘˛˝][^\W\d]"
    r"|[a-zß-ÿа-я][À-ÞĀ-ſА-Я](?<![ā-ſ])|õ(?!e)|[À-ſ]{4}|[\ue000-\uf8ff\uff61-\uff9f]"
)


_COMMON_HANGUL = (
    "가강경고공관광교구국궁기남대덕도동로리마명문물미박복부북사산상서선성소수술스시식신아안양역"
    "영옥용울워원을이인일자장전정제조주중지진창천청촌카타페포하학한해호화"
)


def _plausibility(cells: bytes, name: str, confidence: float) -> float:
    text = cells.decode(name, errors="ignore")
    garble = len(_GARBLE.findall(text)) / max(sum(not char.isascii() for char in text), 1)
    if name == "cp949" and (letters := [char for char in text if not char.isascii()]):
        # Chinese read as Korean gives Hanja and rare syllables.
        confidence += 0.5 * (sum(char in _COMMON_HANGUL for char in letters) > len(letters) / 2)
    return (confidence + 0.02) * _PRIORS.get(name, 1.0) * max(1 - 3 * garble, 0.05)


def _decodes(data: bytes, name: str) -> bool:
    try:
        data.decode(name)
    except UnicodeError:
        return False
    return True
