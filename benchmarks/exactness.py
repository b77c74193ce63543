"""Hold the search against enumeration on many random lines, and count those that differ.

python -m benchmarks.exactness [lines] [first seed]
"""

import sys
from collections import Counter

from lagwise.optimizer.rating.evaluator import Evaluator
from lagwise.optimizer.search.records import BEST_TWO
from lagwise.optimizer.search.search import Search, Weights
from tests.optimizer.random_lines import random_line, with_code, with_rules
from tests.optimizer.search.enumeration import enumerate_best


def main(lines=10_000, first=0):
    tally = Counter()
    for seed in range(first, first + lines):
        line = random_line(seed, builtin=seed % 5 == 0)
        line = with_rules(line, seed) if seed % 3 == 0 else line
        line = with_code(line, seed) if seed % 7 == 0 else line
        search, weights = Search(Evaluator(line)), Weights.of(line, line.objective)
        found = search.best(weights, keep=BEST_TWO)
        expected = enumerate_best(search, weights, keep=BEST_TWO)
        tally["build-ups"] += search.candidates.count
        tally["with a design" if expected else "infeasible"] += 1
        if [one.layers for one in found] != [one.layers for one in expected]:
            tally["differ"] += 1
            print(f"seed {seed}: {[one.score for one in found]} against {[one.score for one in expected]}")
    print(f"{lines:,} lines, {tally['differ']} differ:", dict(tally))
    return bool(tally["differ"])


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
