"""Plans for large plants of different lines: the time for each stage, the gap and the memory.

python -m benchmarks.plan [lines under a budget] [lines limited to three materials]
"""

import random
import sys
import time

from lagwise.inputs.read import read_study
from lagwise.scenarios.run import run_study

SIZES = (15, 25, 40, 50, 80, 100, 150, 200, 250, 300, 400, 600)


def plant(count, seed=0):
    """Hot and cold pipes, a third of the hot ones with thin old lagging and a third with a touch limit."""
    draw = random.Random(seed)
    lines = []
    for number in range(count):
        cold = draw.random() < 0.2
        line = {
            "tag": f"L-{number}",
            "size": f"DN{draw.choice(SIZES)}",
            "temperature": round(draw.uniform(-100, 8) if cold else draw.uniform(60, 520), 1),
            "length": round(2 * 150 ** draw.random(), 1),
            "hours": draw.choice([2000, 6000, 8760]),
        }
        if not cold and draw.random() < 1 / 3:
            line |= {"insulation": "calcium silicate", "thickness": draw.choice([25, 40])}
        if not cold and draw.random() < 1 / 3:
            line["max surface temperature"] = 60
        lines.append(line)
    return lines


def peak_memory():
    try:
        import resource
    except ImportError:
        return "not measured on Windows"
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return f"{peak / (1e6 if sys.platform == 'darwin' else 1e3):,.0f} MB"


def measure(name, lines, settings):
    starts = {}
    begun = time.perf_counter()
    study = read_study({"Lines": lines, "Settings": settings}, "plan")
    results = run_study(study, progress=lambda stage, *_: starts.setdefault(stage, time.perf_counter()))
    ends = [*list(starts.values())[1:], time.perf_counter()]
    summary = results.extra
    gap = "no gap" if summary.gap is None else f"gap {100 * summary.gap:.4f} %"
    print(f"{name}: {summary.status}, {gap}, {ends[-1] - begun:.1f} s, peak memory {peak_memory()}")
    print("  " + "; ".join(f"{s} {end - start:.1f} s" for (s, start), end in zip(starts.items(), ends, strict=True)))
    return summary


def under_a_budget(count):
    lines = plant(count)
    free = measure(f"{count:,} lines, no limit", lines, {})
    budget = (free.budgets[0].installed_cost + free.budgets[-1].installed_cost) / 2
    measure(f"{count:,} lines, a budget halfway from the least to the unlimited", lines, {"budget": budget})


if __name__ == "__main__":
    counts = [int(count) for count in sys.argv[1:]] or [2000, 500]
    run_study(read_study({"Lines": plant(2)}, "plan"))  # compiles on a first run
    under_a_budget(counts[0])
    measure(f"{counts[-1]:,} lines, three materials", plant(counts[-1]), {"max plant materials": 3})
