"""From workbook to reports, beside the first release in the same run: time, memory, and the first run on a new machine.

python -m benchmarks.plant [lines ...]    (in a clone with its history)
"""

import io
import os
import random
import subprocess
import sys
import tarfile
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import psutil

from lagwise.reports.template import write_sheets

ROOT = Path(__file__).resolve().parent.parent
FIRST_RELEASE = "8a623f8"
SIZES = (15, 20, 25, 40, 50, 80, 100, 150, 200, 250, 300, 400, 500, 600)


def made_up_lines(count):
    """No two alike: a fifth are cold, and a third of the hot ones have a touch limit."""
    draw = random.Random(count)
    for number in range(count):
        cold = draw.random() < 0.2
        yield {
            "tag": f"L-{number:05}",
            "size": f"DN{draw.choice(SIZES)}",
            "temperature": round(draw.uniform(-160, 10) if cold else draw.uniform(50, 560), 2),
            "length": round(draw.uniform(2, 300), 1),
            "wind": draw.choice([0, 0, 2, 5]),
            "max surface temperature": 60 if not cold and draw.random() < 1 / 3 else None,
        }


def alike_lines(count):
    """As in a real list: 400 different services, in many lengths."""
    services, draw = list(made_up_lines(400)), random.Random(count)
    for number in range(count):
        yield draw.choice(services) | {"tag": f"L-{number:05}", "length": round(draw.uniform(2, 300), 1)}


def megabytes(process):
    """Of a process and its children together. Where the system can tell, what they share counts once."""
    total = 0
    with suppress(psutil.Error):
        for one in (process, *process.children(recursive=True)):
            total += one.memory_full_info().pss if sys.platform == "linux" else one.memory_info().rss
    return total / 2**20


def run(source, cache, *arguments, watch_memory=False):
    """Seconds; or peak MB, since watching takes time of its own."""
    environment = os.environ | {"PYTHONPATH": str(source), "LAGWISE_CACHE": str(cache)}
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    start, peak = time.perf_counter(), 0.0
    process = psutil.Popen([sys.executable, "-P", "-m", "lagwise", *map(str, arguments)], env=environment, **quiet)
    while watch_memory and process.poll() is None:
        peak = max(peak, megabytes(process))
        time.sleep(0.1)
    process.wait()
    assert process.returncode in (0, 1), arguments  # 1: some lines have no design
    return peak if watch_memory else time.perf_counter() - start


def main(counts):
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        archive = subprocess.run(
            ["git", "archive", FIRST_RELEASE, "lagwise"], cwd=ROOT, capture_output=True, check=True
        )
        with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as source:
            source.extractall(folder / "first", filter="data")
        first, now = (folder / "first", folder / "first-cache"), (ROOT, folder / "cache")

        def beside(what, *arguments, repeats=1):
            old, new = (min(run(*version, *arguments) for _ in range(repeats)) for version in (first, now))
            print(f"{what}: {new:.2f} s, against {old:.2f} s: {new / old:.2f} of the first release's", flush=True)

        beside("lagwise --help", "--help", repeats=5)
        beside("The first run of lagwise demo", "demo", "--out", folder / "demo")
        beside("Later runs", "demo", "--out", folder / "demo", repeats=3)
        for count in counts:
            path, alike = folder / "list.xlsx", folder / "alike.xlsx"
            write_sheets(path, {"Lines": list(made_up_lines(count))})
            beside(f"{count:,} different lines to both reports", "design", path)
            memory, page = run(*now, "design", path, watch_memory=True), folder / "list-design.html"
            print(f"  in {memory:.0f} MB, with a page of {page.stat().st_size / 1e6:.1f} MB")
            if count == 10_000:
                beside("The same to JSON only", "design", path, "--json")
                write_sheets(alike, {"Lines": list(alike_lines(count))})
                beside("As many lines of 400 services, to both reports", "design", alike)


if __name__ == "__main__":
    main([int(count) for count in sys.argv[1:]] or [1000, 10_000, 30_000])
