"""How long a transient takes: `python benchmarks/transient.py [LINES]`."""

import sys
import time

import lagwise
from lagwise.inputs.read import read_study
from lagwise.reports.html import render_html
from lagwise.scenarios.run import run_study

FURNACE = {
    "shape": "wall",
    "temperature": 1100,
    "insulation": "firebrick; insulating firebrick 26; ceramic fibre; stone wool",
    "thickness": "115; 115; 100; 30",
}
EVENTS = {
    "heat-up": {},
    "heat-up, resolving its first second": {"times": "1 s; 1; 100"},
    "cool-down": {"event": "cool-down"},
    "cycle": {"event": "cycle", "swing": 15},
}


def one_line(more):
    start = time.perf_counter()
    line = lagwise.transient({"Lines": [FURNACE | more]}).to_dict()["lines"][0]
    return time.perf_counter() - start, line["transient"]["energy_imbalance"]


def many_lines(count):
    lagged = {"insulation": "stone wool; stone wool", "thickness": "50; 40", "inside h": 200}
    lines = [{"size": 2 + 2 * (n % 6), "temperature": 80 + 300 * n / count, **lagged} for n in range(count)]
    start = time.perf_counter()
    results = run_study(read_study({"Lines": lines}, "transient"))
    elapsed = time.perf_counter() - start
    print(f"{count} different pipes: {elapsed:.1f} s, and a page of {len(render_html(results)) / 1e6:.1f} MB")


def main():
    one_line({})  # loads the compiled code
    for name, more in EVENTS.items():
        elapsed, imbalance = min(one_line(more) for _ in range(3))
        print(f"Four-layer {name}: {elapsed:.3f} s, with an energy imbalance of {imbalance:.1e}")
    many_lines(int(sys.argv[1]) if len(sys.argv) > 1 else 300)


if __name__ == "__main__":
    main()
