"""Users' text, made fit to show."""

from __future__ import annotations

import re

# Control characters, halves of surrogate pairs, marks that reorder a line, and what XML cannot hold.
_HIDDEN = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def visible(text: str) -> str:
    r"""Tabs and line breaks stay; any other character that would act, not show, is spelt out.

    >>> print(visible("A\x1b[2J"))
    A\x1b[2J
    """
    return text if text.isprintable() else _HIDDEN.sub(_spelt, text.replace("\r\n", "\n"))


def one_line(text: str) -> str:
    return visible(text).replace("\n", " ").replace("\t", " ")


def counted(count: int, noun: str) -> str:
    """
    >>> counted(1200, "line")
    '1,200 lines'
    """
    return f"{count:,} {noun}" + ("" if count == 1 else "s")


def _spelt(match: re.Match[str]) -> str:
    code = ord(match[0])
    return f"\\x{code:02x}" if code < 256 else f"\\u{code:04x}"
