"""Specification tables of 17 sizes by 10 bands, with the whole catalog: the time, the gap and the longest silence.

python -m benchmarks.table
"""

import time
from itertools import pairwise

import lagwise
from benchmarks.plan import peak_memory, plant

TABLE = {
    "table style": "specification",
    "table sizes": "0.5; 0.75; 1; 1.5; 2; 3; 4; 6; 8; 10; 12; 14; 16; 18; 20; 24; 30",
    "table temperatures": "-40; 0; 50; 100; 150; 200; 250; 300; 400; 550",
    "max surface temperature": 60,
}


def measure(name, settings, lines=()):
    calls, begun = [time.perf_counter()], time.process_time()
    source = {"Settings": TABLE | settings} | ({"Lines": lines} if lines else {})
    result = lagwise.table(source, progress=lambda *_: calls.append(time.perf_counter()))
    calls.append(time.perf_counter())
    found = result.to_dict()["table"]["tables"][0]["specification"]
    print(
        f"{name}: {calls[-1] - calls[0]:.1f} s ({time.process_time() - begun:.1f} s of CPU), "
        f"gap {100 * found['gap']:.3f} %, {100 * found['extra'] / found['best_cells_total']:.1f} % over the best "
        f"cells, at most {max(b - a for a, b in pairwise(calls)):.1f} s between reports of progress, "
        f"peak memory {peak_memory()}",
        flush=True,
    )


if __name__ == "__main__":
    lagwise.design({"Lines": plant(2)})  # compiles on a first run
    measure("any number of thicknesses", {})
    measure("8 thicknesses, weighted by 500 lines", {"max table thicknesses": 8}, plant(500))
    measure("3 thicknesses", {"max table thicknesses": 3})
    measure("6 thicknesses, least installed cost", {"max table thicknesses": 6, "objective": "installed cost"})
