"""What a grid or a tornado shows, in sentences."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from lagwise.reports.commands.sweep.view import View
from lagwise.reports.text import counted
from lagwise.scenarios.sweep.designs import breaches, outline
from lagwise.scenarios.sweep.switching import Span
from lagwise.scenarios.wording.explain import listed

_MOST_SPANS = 8
_FINDINGS = {
    "ok": "{} meets its limits",
    "fails": "{} breaks a limit",
    "infeasible": "{}",
    **dict.fromkeys(("invalid", "skipped", "unsolved"), "the line is {}"),
}


def headline(view: View) -> Iterator[str]:
    if not view.points:
        return
    names, units = listed([axis.name for axis in view.axes]), view.units
    if view.plan.tornado:
        yield f"No sweep was given, so each usual input was varied alone: {names}."
        yield from _widest(view, view.comparable)
    else:
        yield f"Each line was designed again at {counted(len(view.points), 'point')} of {names}."
    changing = int(view.changes.any(axis=0).sum())
    change = f"The best design differs from it at some point on {changing:,} of {len(view.lines):,} lines."
    if len(view.lines) == 1 or not changing:
        change = f"The best design differs from it at {'some' if changing else 'no'} point."
    yield f"The present design is the one chosen at the file's own values. {change}"
    extra = np.nansum(view.grid.extra_cost, axis=1)
    if extra.max() > 0:
        yield (
            f"Keeping the present designs, where they meet their limits, adds at most "
            f"{units.text('money', extra.max())} of lifecycle cost. That is at {view.where(int(extra.argmax()))}."
        )
    if breaking := int(view.breaks.any(axis=0).sum()):
        yield f"The present design breaks a limit somewhere on {counted(breaking, 'line')}."
    had = np.array([design is not None for design in view.sweep.present])
    if short := int((np.isnan(view.grid.column("heat_loss")) & had).any(axis=1).sum()):
        yield f"At {counted(short, 'point')} some line has no design, and is missing from that point's totals."
    if len(view.lines) == 1 and view.sweep.spans:
        yield from _spans(view, 0)


def line_notes(view: View, line: int) -> Iterator[str]:
    if not view.points:
        return
    if view.sweep.spans:
        yield from _spans(view, line)
    if view.sweep.present[line] is None:
        return
    if view.plan.tornado:
        yield from _widest(view, [line])
    if not view.sweep.spans and view.results.lines[line].status not in ("ok", "fails"):
        same = int((view.grid.column("same")[:, line] == 1).sum())
        yield f"The present design stays best at {same:,} of {counted(len(view.points), 'point')}."
    extra = np.nan_to_num(view.grid.extra_cost[:, line])
    if extra.max() > 0:
        where = view.where(int(extra.argmax()))
        yield f"Keeping it costs at most {view.units.text('money', extra.max())} more over its life, at {where}."
    if len(broken := np.flatnonzero(view.breaks[:, line])):
        limits = listed([f"'{name}'" for name in broken_limits(view, line)])
        yield f"It breaks {limits} at {counted(len(broken), 'point')}, such as {view.where(int(broken[0]))}."


def broken_limits(view: View, line: int) -> list[str]:
    masks = np.unique(view.grid.column("kept_broken")[:, line]).tolist()
    return list(dict.fromkeys(name for mask in masks for name in breaches(mask)))


def is_present(view: View, line: int, span: Span) -> bool:
    return span.first.design is not None and outline(span.first.design) == outline(view.sweep.present[line])


def _widest(view: View, lines: list[int]) -> Iterator[str]:
    costs = view.costs(lines)
    number = view.swings(costs)[0]
    low, high = costs.kept[2 * number : 2 * number + 2]
    if abs(high - low) > 0:
        yield (
            f"Lifecycle cost moves most with {view.axes[number].name} ({view.reach(view.axes[number])}): "
            f"from {view.units.number('money', low)} to {view.units.text('money', high)}."
        )


def _spans(view: View, line: int) -> Iterator[str]:
    spans, axis = view.sweep.spans[line], view.axes[0]
    if len(spans) == 1 and spans[0].first.status in ("invalid", "skipped", "unsolved"):
        return
    shown = spans if len(spans) <= _MOST_SPANS else [span for span in spans if is_present(view, line, span)]
    for span in shown:
        name, status = view.span_name(span), span.first.status
        what = _FINDINGS.get(status, "{} stays best").format(name)
        yield f"With {axis.name} from {view.between(axis, span.low, span.high)}, {what}."
    if len(shown) < len(spans):
        yield f"The best design switches {len(spans) - 1:,} times: see the table of switching points."
