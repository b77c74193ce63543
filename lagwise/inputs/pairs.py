"""Options of the form NAME=VALUE, as the command line and the service take them."""

from __future__ import annotations

from collections.abc import Iterable

from lagwise.study.problems import InputError


def pairs(texts: Iterable[str], option: str, example: str) -> dict[str, str]:
    found: dict[str, str] = {}
    for text in texts:
        # A header may hold "=", and so may a setting's value; a field's name never does.
        name, equals, value = map(str.strip, text.rpartition("=") if option.endswith("column") else text.partition("="))
        if not (name and equals):
            raise InputError(f'{option} "{text}" needs a name, "=" and a value, such as {option} "{example}".')
        if found.setdefault(name, value) != value:
            raise InputError(f'{option} gives "{name}" twice, as "{found[name]}" and as "{value}". Keep one.')
    return found
