"""What the cells of a column look like, whatever its header says."""

from __future__ import annotations

import re
import statistics
from collections import Counter
from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import islice
from typing import Any

from lagwise.inputs.cells.cells import CellError, Reading, is_empty, is_undecided, is_unset, tidy
from lagwise.inputs.cells.purposes import SKIP, code_key, usual_code
from lagwise.inputs.cells.translation import english_cell
from lagwise.inputs.cells.tubes import as_tube, with_wall
from lagwise.inputs.cells.values import parse_cell
from lagwise.materials.names import name_key
from lagwise.materials.pipes import INCH, is_listed_wall
from lagwise.study.fields import LINE_FIELDS
from lagwise.study.study import Study

_SAMPLE = 1000  # distinct cells
_FEW = 40  # distinct cells: a column of codes or of materials has no more


def _says_something(text: str) -> bool:
    return not (is_empty(text) or is_undecided(text) or is_unset(text))


class Contents:
    def __init__(self, cells: Sequence[Any], study: Study) -> None:
        self.cells, self.study = cells, study
        self.distinct = set(cells)

    @cached_property
    def _counts(self) -> Counter[str]:
        counts: Counter[str] = Counter()
        for cell, count in islice(Counter(self.cells).items(), _SAMPLE):
            if _says_something(text := tidy(cell)):
                counts[text] += count
        return counts

    @cached_property
    def texts(self) -> list[str]:
        """The distinct cells that say something."""
        return list(self._counts)

    @cached_property
    def is_filled(self) -> bool:
        return any(_says_something(tidy(cell)) for cell in self.distinct)

    @property
    def has_few_values(self) -> bool:
        return len(self.distinct) <= _FEW and self.is_filled

    @cached_property
    def numbers(self) -> list[float]:
        texts = (text.replace(",", ".") for text in self.texts)
        return [float(text) for text in texts if re.fullmatch(r"\d*\.?\d+", text)]

    def share(self, holds: Callable[[str], Any]) -> float:
        """Of the rows that say something here."""
        return sum(count for text, count in self._counts.items() if holds(text)) / max(self._counts.total(), 1)

    def value(self, name: str, text: str, unit: str = "") -> Any:
        """The text as this field, giving it the benefit of every doubt; None if it is not one."""
        reading = Reading(self.study.units, unit, ".", "NPS", density=1000.0)
        try:
            if name == "outer diameter" and (tube := with_wall(text, reading, [])):
                return tube
            return parse_cell(LINE_FIELDS[name], text, reading, [])
        except CellError:
            return None

    def share_read(self, name: str, unit: str = "") -> float:
        return self.share(lambda text: self.value(name, text, unit) is not None)

    def is_size(self, text: str, unit: str = "") -> bool:
        """A nominal size, or a tube's diameter."""
        try:
            tube = as_tube(text, Reading(self.study.units, unit), "", False, [])
        except CellError:
            return False
        return bool(tube or self.value("size", text, unit))

    def is_insulation(self, text: str) -> bool:
        names = (name_key(name) for part in re.split("[;,+]", text) for name in (part, english_cell(part.strip())))
        return any(name in self.study.material_index or name in self.study.broken_materials for name in names)

    def is_code(self, text: str) -> bool:
        return code_key(text) in self.study.codes or usual_code(text) is not None

    @cached_property
    def purposes(self) -> set[str]:
        """What its codes ask for. Plain yes and no are left out, since any column may hold those."""
        own = {text for text in self.texts if code_key(text) in self.study.codes}
        usual = filter(None, map(usual_code, set(self.texts) - own))
        return own | {words for words, values in usual if values and SKIP not in values}

    @property
    def holds_pipe_walls(self) -> bool:
        """Walls are such as 3.91 mm or 0.154 in, which no insulation is."""
        odd = [number for number in self.numbers if number % 0.25 and round(number / 6.35, 2) % 1]
        return 2 * sum(is_listed_wall(n / 1000) or is_listed_wall(n * INCH) for n in odd if n < 19) > len(self.numbers)

    @property
    def wall_unit(self) -> str:
        return "in" if statistics.median(self.numbers) < 1.6 else "mm"
