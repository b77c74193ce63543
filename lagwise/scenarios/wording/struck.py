"""How much of the result rests on struck-through rows."""

from __future__ import annotations

from dataclasses import replace

from lagwise.inputs.lists.struck import STRUCK_ROWS, struck_warning
from lagwise.study.results import Results, Totals


def with_struck_share(results: Results) -> Results:
    struck = Totals.of(line for line in results.lines if line.row.struck)
    if struck.installed_cost:
        share, what = struck.installed_cost / results.totals.installed_cost, "installed cost"
    elif struck.heat_loss:
        share, what = struck.heat_loss / results.totals.heat_loss, "heat loss and gain"
    else:
        return results
    percent = "under 1" if share < 0.01 else f"{100 * share:.0f}"
    message = struck_warning(f", and make up {percent} % of the {what}")
    problems = (replace(one, message=message) if one.kind == STRUCK_ROWS else one for one in results.problems)
    return replace(results, problems=tuple(problems))
