"""Times the service on loopback: one line once it is warm, and many uploads at once.

python benchmarks/service.py [--uploads 20] [--lines 100] [--calls 100]
"""

from __future__ import annotations

import argparse
import os
import re
import secrets
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import httpx

import lagwise

SIZES = ("DN25", "DN50", "DN100", "DN200", "DN400")


@contextmanager
def service(folder: Path) -> Iterator[httpx.Client]:
    token, log = secrets.token_hex(), folder / "service.log"
    command = [sys.executable, "-m", "lagwise", "serve", "--port", "0", "--data", str(folder)]
    with log.open("wb") as output:
        process = subprocess.Popen(command, stderr=output, env={**os.environ, "LAGWISE_TOKEN": token})
    try:
        while not (address := re.search(r"(http://\S+) ", log.read_text())):
            if process.poll() is not None:
                sys.exit(log.read_text())
            time.sleep(0.1)
        headers = {"Authorization": f"Bearer {token}"}
        with httpx.Client(base_url=address[1], headers=headers, timeout=600, trust_env=False) as client:
            while not client.get("/healthz").json()["ready"]:
                time.sleep(0.2)
            yield client
    finally:
        process.terminate()
        process.wait()


def milliseconds(request: Callable[..., httpx.Response], path: str, **options: Any) -> float:
    start = time.perf_counter()
    request(path, **options).raise_for_status()
    return 1000 * (time.perf_counter() - start)


def report(what: str, times: list[float], target: int) -> None:
    over = sum(taken >= target for taken in times)
    print(
        f"{what}: median {statistics.median(times):.0f} ms, slowest {max(times):.0f} ms; "
        f"{over} of {len(times)} took {target} ms or more"
    )


def one_line(client: httpx.Client, calls: int) -> None:
    """No two lines are alike, so nothing that is remembered can help."""
    lines = [{"size": SIZES[n % len(SIZES)], "temperature": 60 + 500 * n / calls} for n in range(calls)]
    called = [milliseconds(client.post, "/api/v1/design", json={"Lines": [line]}) for line in lines]
    report("One line through the API", called, 100)
    typed = [milliseconds(client.get, "/page/line", params=line) for line in lines]
    report("One line for the form, with the data of its charts", typed, 100)


def write_list(path: Path, number: int, lines: int) -> Path:
    rows = (
        f"U{number}-{n},{SIZES[n % len(SIZES)]},{60 + 400 * n / lines + number:.2f},{10 + n % 40}" for n in range(lines)
    )
    path.write_text("\n".join(["tag,size,temperature [C],length", *rows]))
    return path


def run(client: httpx.Client, path: Path) -> dict[str, Any]:
    answer = client.post("/api/v1/runs", files={"file": (path.name, path.read_bytes())}).raise_for_status()
    while not (state := client.get(answer.headers["location"]).json())["expires"]:
        time.sleep(0.3)
    return client.get(state["downloads"]["json"]).json() if state["downloads"] else state


def uploads(client: httpx.Client, folder: Path, count: int, lines: int) -> bool:
    """Whether each upload got the result that the library gives for the same file."""
    paths = [write_list(folder / f"list-{number}.csv", number, lines) for number in range(count)]
    start, health = time.perf_counter(), []
    with ThreadPoolExecutor(count) as users:
        runs = [users.submit(run, client, path) for path in paths]
        while not all(one.done() for one in runs):
            health.append(milliseconds(client.get, "/healthz"))
            time.sleep(0.02)
    seconds = time.perf_counter() - start
    right = sum(one.result() == lagwise.design(path).to_dict() for one, path in zip(runs, paths, strict=True))
    print(f"{count} uploads of {lines:,} lines at once: {right} right results in {seconds:.1f} s")
    report("/healthz meanwhile", health, 200)
    return right == count


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for name, default in (("uploads", 20), ("lines", 100), ("calls", 100)):
        parser.add_argument(f"--{name}", type=int, default=default)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as name, service(Path(name)) as client:
        one_line(client, options.calls)
        all_right = uploads(client, Path(name), options.uploads, options.lines)
    sys.exit(0 if all_right else "Some upload did not get its own right result.")


if __name__ == "__main__":
    main()
