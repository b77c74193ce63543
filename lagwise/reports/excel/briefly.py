"""Short tables stand on Summary, and their own sheets are hidden: each would print as a nearly blank page."""

from __future__ import annotations

from dataclasses import dataclass

from lagwise.inputs.remedies import remedies
from lagwise.reports.advice import advice_table
from lagwise.reports.blocks import Marked, Table
from lagwise.reports.energy_codes import code_table
from lagwise.reports.excel.cells import GREY
from lagwise.reports.excel.pages import Page
from lagwise.reports.problems import Group, grouped, tally
from lagwise.reports.text import counted
from lagwise.scenarios.wording.explain import listed
from lagwise.study.problems import Remedy
from lagwise.study.results import Results

_FEW = 4  # rows


@dataclass(frozen=True)
class Briefly:
    codes: Table
    advice: Table
    problems: list[Group]
    remedies: list[Remedy]

    @classmethod
    def of(cls, results: Results) -> Briefly:
        problems = results.problems
        return cls(code_table(results), advice_table(results), grouped(problems), remedies(results.study, problems))

    @property
    def has_codes(self) -> bool:
        return len(list(self.codes.rows())) <= _FEW

    @property
    def has_problems(self) -> bool:
        return (
            len(self.problems) <= _FEW
            and not self.remedies
            and not any(g.places(2).endswith("…") for g in self.problems)
        )

    def write_problems(self, page: Page) -> None:
        """All of a few; of more, those that may change many answers."""
        for group in self.problems if self.has_problems else [one for one in self.problems if one.leads][:_FEW]:
            page.cells([group.place or "The whole study", Marked(group.level, group.level), group.words])
        if not self.has_problems:
            counts = [counted(count, level) for level, count in tally(self.problems).items()]
            page.paragraph(f"The sheet Problems has {listed(counts)}, with the rows of each.")

    def write_practice(self, page: Page) -> None:
        if self.has_codes and self.codes.rows():
            page.heading(self.codes.title)
            for tag, code, row, asked, own, layers, result in self.codes.rows():
                said = (
                    ", ".join(filter(None, (code, row))),
                    asked and f"It asks for {asked}",
                    own and f"That is {own}",
                )
                sentences = [text.rstrip(".") for text in (*said, layers and f"The line has {layers}") if text]
                page.cells([tag, result, ". ".join(sentences) + "."])
            for note in self.codes.notes:
                page.paragraph(note, font_color=GREY, font_size=10)
        if self.advice.rows():
            page.heading(self.advice.title)
        for text, _, tags in self.advice.rows():
            page.cells([text, tags], spans=(3, 1))
