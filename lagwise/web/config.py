"""How one service is set up: where it listens, who may use it, and its limits."""

from __future__ import annotations

import ipaddress
import math
import os
import secrets
import socket
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from lagwise.study.problems import InputError

MEGABYTE = 1_000_000
DAY = 86_400.0


@dataclass(frozen=True)
class Config:
    token: str | None = None
    local: bool = True  # only this computer can reach it
    names: frozenset[str] = frozenset()  # that it answers to, beside localhost and addresses
    workers: int = max(1, min((os.cpu_count() or 1) - 1, 4))  # for runs
    queue: int = 50  # the most that may wait, in each pool
    upload_bytes: int = 50 * MEGABYTE
    json_bytes: int = 10 * MEGABYTE
    run_seconds: float = 3600
    call_seconds: float = 120
    keep_seconds: float = 7 * DAY


# Each variable's field, and how many of the field's units make one of its own. None: a whole number.
VARIABLES = {
    "LAGWISE_WORKERS": ("workers", None),
    "LAGWISE_QUEUE": ("queue", None),
    "LAGWISE_UPLOAD_MB": ("upload_bytes", MEGABYTE),
    "LAGWISE_JSON_MB": ("json_bytes", MEGABYTE),
    "LAGWISE_RUN_SECONDS": ("run_seconds", 1),
    "LAGWISE_CALL_SECONDS": ("call_seconds", 1),
    "LAGWISE_KEEP_DAYS": ("keep_seconds", DAY),
}


def configure(host: str, token: str | None, environment: Mapping[str, str]) -> Config:
    """A service that others can reach, directly or through a proxy, always gets a token."""
    if token and not (token.isascii() and token.isprintable() and " " not in token):
        raise InputError("The access token may hold only letters, digits and punctuation of plain ASCII.")
    names = set(environment.get("LAGWISE_HOSTS", "").lower().replace(",", " ").split())
    if any(sign in name for name in names for sign in ":/*"):
        raise InputError("LAGWISE_HOSTS takes bare names, with commas between them: lagwise.example.com")
    local = is_loopback(host) and not names
    if not is_loopback(host):
        own = socket.gethostname()
        names |= {name.lower() for name in (host, own, f"{own}.local", socket.getfqdn())}
    limits: dict[str, Any] = {
        field: _amount(variable, environment[variable], scale)
        for variable, (field, scale) in VARIABLES.items()
        if environment.get(variable)
    }
    return Config(token or (None if local else secrets.token_urlsafe(24)), local, frozenset(names), **limits)


def address_of(host: str) -> ipaddress.IPv4Address | ipaddress.IPv6Address | None:
    try:
        return ipaddress.ip_address(host)
    except ValueError:
        return None


def is_loopback(host: str) -> bool:
    address = address_of(host)
    return address.is_loopback if address else host.lower() == "localhost"


def duration(seconds: float) -> str:
    """
    >>> duration(120), duration(DAY)
    ('2 minutes', '1 day')
    """
    units = ((DAY, "day"), (3600, "hour"), (60, "minute"))
    size, noun = next((unit for unit in units if seconds >= unit[0]), (1, "second"))
    return f"{seconds / size:.4g} {noun}" + ("" if seconds == size else "s")


def _amount(variable: str, text: str, scale: float | None) -> float:
    try:
        value = int(text) if scale is None else float(text)
    except ValueError:
        value = math.nan
    if not 0 < value <= 1e6:
        kind = "whole number" if scale is None else "number"
        raise InputError(f'{variable} is "{text}". Give a {kind} above 0, and a million at most.')
    return value * (scale or 1)
