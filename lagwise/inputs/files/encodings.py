"""From bytes to text: by the file's own mark or declaration, else as UTF-8, else in the code page that makes sense."""

from __future__ import annotations

import codecs
import re

from lagwise.inputs.cells.translation import known_words
from lagwise.study.problems import Problem

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECLARATION = re.compile(rb"<(?:\?xml[^>]{0,200}encoding|meta[^>]{0,200}charset) ?= ?[\"']?([\w-]+)", re.IGNORECASE)
# What Excel writes as "CSV" on Windows, by region.
_CODE_PAGES = {
    "cp1252": "Windows-1252",
    "cp1251": "Windows-1251 (Cyrillic)",
    "gb18030": "GBK (Chinese)",
    "cp932": "Shift-JIS (Japanese)",
    "cp949": "code page 949 (Korean)",
    "cp950": "Big5 (Chinese)",
}
# Programs declare the standard and write the wider code page.
_WIDER = {"gb2312": "gb18030", "gbk": "gb18030", "shift_jis": "cp932", "euc_kr": "cp949", "iso8859-1": "cp1252"}
_UNIT_SIGNS = re.compile(r"[℃℉㎜㎡]|[°º] ?[CFС]|(?<![^\W\d])[ØøΦφ] ?\d|m[²³]|\d ?[½¼¾]")
# A Western word has few letters with accents, and seldom three together. Other scripts have nothing else.
_NOT_WESTERN = re.compile(r"[^\x00-\x7f\xa0]{3}|[\x80-\x9f\ufffd]|[^\x00-\x7f][¡¢¤¥¦§¨©«¬¯±´¶¸¹»¿÷]")
_SAMPLE = 30_000  # bytes, of the lines that are not all ASCII


def decode(data: bytes, declared: str | None = None) -> tuple[str | None, list[Problem]]:
    """The text, or None if the bytes are not text."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8-sig")
    even, odd = data[0:2000:2], data[1:2000:2]
    if encoding == "utf-8-sig" and max(even.count(0), odd.count(0)) > len(even) / 2:
        encoding = "utf-16-be" if even.count(0) > odd.count(0) else "utf-16-le"
    problems: list[Problem] = []
    if (text := _decoded(data, encoding)) is None:
        if encoding != "utf-8-sig":
            return None, []
        if (text := _as_declared(data, declared)) is None:
            text, problems = _decode_legacy(data)
    start = text[:4000]
    if len(re.findall(r"[\x00-\x08\x0e-\x19]", start)) > max(3, len(start) / 50):
        return None, []
    return text.rstrip("\x1a\x00"), problems


def _decoded(data: bytes, encoding: str) -> str | None:
    try:
        return data.decode(encoding)
    except ValueError:
        return None


def _as_declared(data: bytes, declared: str | None) -> str | None:
    if not declared and (found := _DECLARATION.search(data, 0, 4000)):
        declared = found[1].decode()
    try:
        name = codecs.lookup(declared or "utf-8").name
        return None if name.startswith(("utf", "unicode", "raw")) else _decoded(data, _WIDER.get(name, name))
    except LookupError:
        return None


def _decode_legacy(data: bytes) -> tuple[str, list[Problem]]:
    western = _as_western(data)
    lines = (line for line in data.splitlines() if not line.isascii())
    sample = b"\n".join(line[:_SAMPLE] for _, line in zip(range(300), lines, strict=False))
    readings = {name: text for name in _CODE_PAGES if (text := _decoded(sample, name))}
    readings["cp1252"] = _as_western(sample)
    scores = {name: known_words(text) + len(set(_UNIT_SIGNS.findall(text))) for name, text in readings.items()}
    best = [name for name in _CODE_PAGES if scores.get(name) == max(scores.values())]
    looks_western = not _NOT_WESTERN.search(readings["cp1252"])
    if not ("cp1252" in best and looks_western) and len(best) > 1:
        best = [_likeliest(sample, {name: readings[name] for name in best})]
    name = best[0]
    text = western if name == "cp1252" else data.decode(name, errors="replace")
    # Western text seldom has two letters together that are outside ASCII, and other scripts always do.
    doubtful = re.search(rb"[\x80-\xff]{2}", data) if name == "cp1252" else scores[name] < 2 or "\ufffd" in text
    message = (
        f"The file is not UTF-8, so {_CODE_PAGES[name]} was assumed. "
        "If letters or units look wrong, save it as CSV UTF-8."
    )
    return text, [Problem("warning" if doubtful else "note", message)]


def _as_western(data: bytes) -> str:
    """Windows-1252, or UTF-8 into which a few such bytes have been pasted."""
    text = data.decode("utf-8-sig", errors="surrogateescape")
    stray = re.compile("[\udc80-\udcff]")
    if sum(map(len, re.findall(r"[^\x00-\x7f]+", text))) < 2 * len(stray.findall(text)):
        return data.decode("cp1252", errors="replace")
    return stray.sub(lambda byte: bytes([ord(byte[0]) - 0xDC00]).decode("cp1252", errors="replace"), text)


def _likeliest(sample: bytes, readings: dict[str, str]) -> str:
    """Where no header or unit tells. A few words fool charset-normalizer, so it only chooses among the sensible."""
    from charset_normalizer import from_bytes

    shares = {name: _everyday_share(name, text) for name, text in readings.items()}
    sensible = [name for name, share in shares.items() if share >= max(shares.values()) - 0.05]
    # Read as Chinese, Korean bytes are everyday characters too. The reverse is rare.
    if "cp949" in sensible and shares["cp949"] == 1 and len(set(re.findall("[가-힣]", readings["cp949"]))) > 5:
        return "cp949"
    words = b" ".join(re.findall(rb"[\x80-\xff][\x40-\xff]*", sample))
    found = from_bytes(words, cp_isolation=sensible).best() if len(sensible) > 1 and len(words) > 100 else None
    return found.encoding if found and found.encoding in sensible else sensible[0]


def _everyday_share(name: str, text: str) -> float:
    """Of the characters outside ASCII, the share that ordinary writing in this code page has."""
    signs = re.sub(r"[\x00-\x7f]", "", text)
    if name == "cp1252":
        return 0.0 if _NOT_WESTERN.search(text) else 1.0
    if name == "cp1251":
        words = re.findall(r"\b(?:[А-ЯЁ]?[а-яё]+|[А-ЯЁ]+)\b|[°№«»–—]", text)
        return sum(map(len, words)) / len(signs)
    # The first level of each national standard holds its everyday characters.
    low, high = {"gb18030": (0xB0, 0xD7), "cp932": (0x82, 0x97), "cp949": (0xB0, 0xC8), "cp950": (0xA4, 0xC6)}[name]
    codes = (sign.encode(name, "replace") for sign in signs if sign.isalpha())
    everyday = [len(c) == 2 and low <= c[0] <= high and (c[1] > 0xA0 or name in ("cp932", "cp950")) for c in codes]
    return sum(everyday) / max(len(everyday), 1)
