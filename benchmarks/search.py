"""The search beside compiled enumeration of the same candidates, and the time to rate one build-up.

python -m benchmarks.search
"""

import time
from dataclasses import replace

import numpy as np
from ht import cylindrical_heat_transfer

from lagwise.inputs.read import read_study
from lagwise.optimizer.design import design_line
from lagwise.optimizer.line import LayerSpec
from lagwise.optimizer.rating.evaluator import Evaluator
from lagwise.optimizer.search.search import Search, Weights
from tests.optimizer.search.enumeration import enumerate_best

TOUCH = {"max surface temperature": 55}
HOT = [{"size": f"DN{size}", "temperature": t} for size in (25, 100, 400) for t in (90, 250, 540)]
HOT += [{"size": "DN80", "temperature": 350, "objective": o, **TOUCH} for o in ("installed cost", "thickness")]
HOT += [{"size": "DN150", "temperature": 400, "objective": "heat loss", "max thickness": 150}]
COLD = [{"size": f"DN{size}", "temperature": t} for size in (25, 100, 400) for t in (5, -40, -160)]
FURNACE = [{"shape": "wall", "temperature": t} for t in (700, 900, 1100, 1300, 1500)]
FURNACE += [
    {"shape": "wall", "temperature": 1200, "objective": o, "max surface temperature": 80}
    for o in ("installed cost", "thickness", "heat loss")
]
FURNACE += [{"shape": "wall", "temperature": 1100, "hours": 2500, "starts": 250}]


def lines(rows, **settings):
    return [row.line for row in read_study({"Lines": rows, "Settings": settings}, "design").rows]


def seconds(work, repeats=5):
    """The least of a few runs, after one that warms up."""
    work()
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def beside_enumeration(name, rows, **settings):
    searched, enumerated = [], []
    for line in lines(rows, **settings):
        search, weights = Search(Evaluator(line)), Weights.of(line, line.objective)
        assert search.best(weights) == enumerate_best(search, weights)
        searched.append(seconds(lambda s=search, w=weights: s.renew() or s.best(w)))
        enumerated.append(seconds(lambda s=search, w=weights: enumerate_best(s, w), 1))
    whole = np.mean([seconds(lambda line=line: design_line(line)) for line in lines(rows, **settings)])
    ratios = np.array(enumerated) / searched
    print(
        f"{name}: search {1e3 * np.mean(searched):.2f} ms a line, enumeration {1e3 * np.mean(enumerated):.0f} ms, "
        f"{sum(enumerated) / sum(searched):.0f} times as fast (lines: {ratios.min():.0f} to {ratios.max():.0f}); "
        f"with runner-up and reasons {1e3 * whole:.2f} ms"
    )


def cost_of_rules():
    def total(practice):
        searches = [
            (Search(Evaluator(line)), Weights.of(line, line.objective))
            for line in lines(HOT + COLD + FURNACE, practice=practice)
        ]
        return [seconds(lambda s=search, w=weights: s.renew() or s.best(w)) for search, weights in searches]

    usual, none, pipes = total("usual"), total("none"), len(HOT + COLD)
    for name, part in (("pipes", slice(pipes)), ("furnace walls", slice(pipes, None))):
        print(
            f"With the usual rules, the search of {name} takes {sum(usual[part]) / sum(none[part]):.2f} times as long"
        )


def slowest(name, rows, layers):
    own = lines(rows, **{"max layers": layers})
    times, proved = (
        [seconds(lambda line=line: design_line(line), 1) for line in own],
        sum(design_line(line).proved for line in own),
    )
    print(f"{name}, {layers} layers: the slowest of {len(own)} lines takes {max(times):.3f} s; {proved} are proved")


def one_rating():
    line = lines([{"size": "DN100", "temperature": 480}])[0]
    by_name = {material.name: material for material in line.materials}
    layers = tuple(LayerSpec(by_name[name], 0.04) for name in ("calcium silicate", "stone wool", "glass wool"))
    sizes = np.linspace(0.02, 0.12, 50_000)
    for name, own in (("still air", line), ("wind", replace(line, wind=3.0))):
        evaluator = Evaluator(own)
        ours = seconds(lambda evaluator=evaluator: evaluator.run(layers, varied=2, sizes=sizes, checked=False)) / len(
            sizes
        )
        print(f"Rating a wall and three layers, k(T), computed h, {name}: {1e6 * ours:.2f} µs")
    arguments = {"Ti": 753, "To": 293, "hi": 1e9, "ho": 8, "Di": 0.102, "ts": [0.006, 0.04, 0.04, 0.04]}
    theirs = seconds(lambda: [cylindrical_heat_transfer(**arguments, ks=[45, 0.09, 0.07, 0.04]) for _ in range(10_000)])
    print(f"The same in ht, with fixed k and h, called from Python: {1e2 * theirs:.2f} µs")


if __name__ == "__main__":
    beside_enumeration("Hot, three layers", HOT)
    beside_enumeration("Cold, three layers", COLD)
    for name, rows in (("Hot", HOT), ("Cold", COLD)):
        beside_enumeration(f"{name}, the first release's candidates", rows, catalog=1, practice="none")
    cost_of_rules()
    slowest("Pipes", HOT + COLD, 4)
    slowest("Furnace walls", FURNACE, 3)
    slowest("Furnace walls", FURNACE, 4)
    slowest(
        "Tanks",
        [{"shape": "tank", "outer diameter": d, "height": 8, "temperature": 180} for d in (2e3, 3e4)],
        3,
    )
    one_rating()
