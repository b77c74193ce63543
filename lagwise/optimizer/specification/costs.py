"""The choice of a specification table as numbers alone."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from lagwise.thermal.records import Flags, Floats, Integers


class CellOption(NamedTuple):
    """What one cell may take, by its place in `Costs.values`."""

    row: int
    size: int
    thickness: int


@dataclass(frozen=True, eq=False)
class Costs:
    """Each row is one system in one band. Sizes rise, and so do the total thicknesses, the first of which is 0."""

    values: Floats  # [row, size, thickness]: weighted; infinite where no build-up meets the limits
    bands: Integers  # of each row; every band has one or more
    blank: Flags  # [band, size]: the cell has no design. It costs 0 at any thickness, and binds no other.
    steps: Sequence[tuple[int, int]]  # each band with the next one away from ambient, nearest to ambient first
    most_thicknesses: int | None  # above 0

    @cached_property
    def rows_of(self) -> list[Integers]:
        return [np.flatnonzero(self.bands == band) for band in range(len(self.blank))]

    def cell_of(self, option: CellOption) -> tuple[int, int]:
        return int(self.bands[option.row]), option.size

    def rising_pairs(self) -> Iterator[tuple[tuple[int, int], tuple[int, int]]]:
        """Each cell with the nearest ones that may not be thinner, looking past the blank ones."""
        following = dict(self.steps)

        def next_to(band: int, size: int) -> set[tuple[int, int]]:
            return {(band, size + 1), (following.get(band, -1), size)} & cells

        cells = set(np.ndindex(*self.blank.shape))
        for cell in sorted(cell for cell in cells if not self.blank[cell]):
            reached, waiting = set(), next_to(*cell)
            while waiting:
                reached |= waiting
                waiting = {other for one in waiting if self.blank[one] for other in next_to(*one)} - reached
            yield from ((cell, other) for other in sorted(reached) if not self.blank[other])
