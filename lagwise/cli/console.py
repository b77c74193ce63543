"""Writing to consoles that know few characters, and to pipes that close early."""

from __future__ import annotations

import codecs
import errno
import io
import json
import os
import sys
import unicodedata
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Any, TextIO

from lagwise.reports.text import counted, one_line
from lagwise.study.problems import InputError, Problem

_PLAIN = {"−": "-", "–": "-", "—": "-", "×": "x", "·": ".", "°": "", "≤": "<=", "≥": ">=", "∞": "inf"}
_PLAIN |= {"“": '"', "”": '"', "‘": "'", "’": "'", "→": "->", "€": "EUR", "±": "+/-", "⁄": "/"}
_PIPE_WIDTH = 140
_WORDINGS = 3  # of one kind of problem
_SPARED_WARNINGS = 10


def prepare() -> None:
    codecs.register_error("lagwise", _substitute)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="lagwise")


def say(text: str) -> None:
    _write(sys.stdout, one_line(text) + "\n")


def tell(text: str) -> None:
    _write(sys.stderr, one_line(text) + "\n")


def tell_problems(problems: Sequence[Problem], most: int | None) -> None:
    from lagwise.reports.problems import WORDINGS, grouped

    groups = grouped(problems, WORDINGS if most is None else _WORDINGS)
    shown = groups[:most]
    # However many errors there are, they must not crowd out every warning.
    shown += [group for group in groups[len(shown) :] if group.level == "warning"][:_SPARED_WARNINGS]
    for group in shown:
        tell(f"{group.level}: {group}")
    if len(groups) > len(shown):
        tell(f"... and {counted(len(groups) - len(shown), 'more problem')}: the full result lists them all.")


def print_json(document: Any) -> None:
    """As ASCII, which is the same JSON in every code page. Indented only for a person."""
    indent = 2 if sys.stdout and sys.stdout.isatty() else None
    _write(sys.stdout, json.dumps(document, allow_nan=False, indent=indent) + "\n")


def show(renderables: Iterable[Any]) -> None:
    from rich.console import Console
    from rich.text import Text

    console = Console(highlight=False, emoji=False)
    if console.legacy_windows or not console.is_terminal:
        width = console.width if console.is_terminal else _PIPE_WIDTH
        console = Console(highlight=False, emoji=False, color_system=None, width=width)
    with console.capture() as captured:
        for renderable in renderables:
            console.print(renderable, soft_wrap=isinstance(renderable, Text))
    _write(sys.stdout, "".join(line.rstrip() + "\n" for line in captured.get().splitlines()))


def _write(stream: TextIO | None, text: str) -> None:
    if stream is None:
        return
    try:
        stream.write(text)
        stream.flush()
    except OSError as error:
        # What is still buffered would fail again when Python exits.
        with suppress(OSError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        # A reader that has gone, as `head` does, is no fault. Windows calls that EINVAL.
        if stream is sys.stdout and not isinstance(error, BrokenPipeError) and error.errno != errno.EINVAL:
            raise InputError(f"Could not write to standard output: {error.strerror}.") from error


def _substitute(error: UnicodeError) -> tuple[str, int]:
    """The nearest plain character, such as 2 for ₂, or else the character's code."""
    if not isinstance(error, UnicodeEncodeError):
        raise error
    character = error.object[error.start]
    plain = "".join(_PLAIN.get(part, part) for part in unicodedata.normalize("NFKC", character))
    return plain.encode("ascii", "backslashreplace").decode(), error.start + 1
