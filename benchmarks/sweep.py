"""A sweep against `design` on as many lines, two cores against one, and memory at ten times the points.

python -m benchmarks.sweep [lines] [points]

Each figure is from a process of its own, and counts reading the list and solving it, but no report.
"""

import json
import subprocess
import sys
import time

from benchmarks.plan import plant
from lagwise.inputs.read import read_study
from lagwise.scenarios.run import run_study


def peak_bytes():
    import psutil

    if sys.platform == "win32":
        return psutil.Process().memory_info().peak_wset
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)


def work(lines, points, workers):
    """With no points, `design`."""
    sheets = {"Lines": plant(lines)}
    run_study(read_study({"Lines": plant(5)}, "design"))  # loads the compiled code
    begun = time.perf_counter()
    if not points:
        run_study(read_study(sheets, "design"))
        return {"seconds": time.perf_counter() - begun}
    step = 0.08 / points
    prices = f"0.02 to {0.1 - step:.10f} step {step:.10f}"
    sweep = run_study(read_study(sheets, "sweep"), vary=[f"energy price={prices}"], workers=workers).extra
    return {
        "seconds": time.perf_counter() - begun,
        "peak": peak_bytes(),
        "results": sum(array.nbytes for array in (sweep.grid.figures, sweep.grid.places, *sweep.grid.details)),
        "switches": sum(len(spans) - 1 for spans in sweep.spans),
    }


def apart(lines, points=0, workers=0):
    command = [sys.executable, "-m", "benchmarks.sweep", "--one", *map(str, (lines, points, workers))]
    return json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)


def main(lines=100, points=100):
    design = apart(lines * points)
    print(f"design, {lines * points:,} lines: {design['seconds']:.1f} s")
    runs = {}
    for count in (points, 10 * points):
        one, two = (apart(lines, count, workers) for workers in (1, 2))
        runs[count] = one
        print(
            f"sweep, {lines:,} lines at {count:,} points, {one['switches']:,} switches found: "
            f"{one['seconds']:.1f} s on one core, {two['seconds']:.1f} s on two, "
            f"{one['seconds'] / two['seconds']:.2f} times as fast"
        )
    small, large = runs.values()
    print(
        f"at ten times the points, peak memory on one core goes from {small['peak'] / 1e6:.0f} to "
        f"{large['peak'] / 1e6:.0f} MB, and the results from {small['results'] / 1e6:.1f} to "
        f"{large['results'] / 1e6:.1f} MB"
    )


if __name__ == "__main__":
    if sys.argv[1:2] == ["--one"]:
        print(json.dumps(work(*map(int, sys.argv[2:]))))
    else:
        main(*map(int, sys.argv[1:]))
