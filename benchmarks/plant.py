"""From workbook to both reports: time and memory for lists of different lines, and the start-up times.

python -m benchmarks.plant [lines ...]    (Linux and macOS)
"""

import os
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from lagwise.reports.template import write_sheets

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


def run(*arguments):
    """Seconds, and peak memory in MB."""
    start = time.perf_counter()
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    process = subprocess.Popen([sys.executable, "-m", "lagwise", *map(str, arguments)], **quiet)
    _, status, usage = os.wait4(process.pid, 0)
    assert os.waitstatus_to_exitcode(status) == 0, arguments
    return time.perf_counter() - start, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def main(counts):
    with tempfile.TemporaryDirectory() as folder:
        run("demo", "--out", folder)  # compiles, if need be
        print(f"lagwise --help: {min(run('--help')[0] for _ in range(5)):.2f} s")
        print(f"lagwise demo: {min(run('demo', '--out', folder)[0] for _ in range(3)):.1f} s")
        for count in counts:
            path = Path(folder) / f"list{count}.xlsx"
            write_sheets(path, {"Lines": list(made_up_lines(count))})
            seconds, memory = run("design", path)
            print(f"{count:,} lines, from workbook to both reports: {seconds:.1f} s, {memory:.0f} MB")


if __name__ == "__main__":
    main([int(count) for count in sys.argv[1:]] or [1000, 10_000])
