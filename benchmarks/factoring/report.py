"""Markdown tables and an SVG plot of a benchmark run."""

from __future__ import annotations

import math
import statistics
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from html import escape

from .cases import Case
from .timing import Timing

FINISHED = ("done", "overrun")


@dataclass(frozen=True)
class Row:
    case: Case
    ours: Timing | None
    peer: Timing | None
    clock: str

    @property
    def verdict(self) -> str:
        if self.ours is None:
            return ""
        if self.ours.orders is None:
            return self.ours.status
        agrees = self.case.agrees(self.ours.orders)
        if agrees is None and self.peer is not None and self.peer.orders is not None:
            if self.case.task == "factor":
                agrees = sorted(self.peer.orders) == sorted(self.ours.orders)
            else:
                agrees = len(self.peer.orders) == len(self.ours.orders)
        if agrees is False or not self.ours.confirmed:
            return "WRONG"
        return "agrees" if agrees else "no reference"

    @property
    def times(self) -> tuple[float, float] | None:
        """Our seconds and the peer's. A run of ours with no answer costs its whole limit."""
        if self.ours is None or self.peer is None or self.peer.status not in FINISHED:
            return None
        return _cost(self.ours, self.clock), self.peer.seconds("cpu")


def _cost(timing: Timing, clock: str) -> float:
    return timing.seconds(clock) if timing.status == "done" else timing.limit


def _number(value: float) -> str:
    return f"{value:.0f}" if value >= 100 else f"{value:.3g}"


def _line(cells: Iterable[object]) -> str:
    return "| " + " | ".join(map(str, cells)) + " |"


def _head(*titles: str) -> str:
    return _line(titles) + "\n" + _line("---" for _ in titles)


def _seconds(timing: Timing | None, clock: str) -> str:
    if timing is None:
        return ""
    if timing.status == "overrun":
        return f">{timing.limit:g}"
    return _number(timing.seconds(clock)) if timing.status == "done" else timing.status


def case_head() -> str:
    peer = "ore_algebra CPU s"
    return _head("case", "orders", "check", "wall s", "CPU s", "MB", peer, "its MB", "ratio")


def case_line(row: Row) -> str:
    ours, peer, times = row.ours, row.peer, row.times
    return _line(
        [
            row.case.name,
            " ".join(map(str, ours.orders or [])) if ours else "",
            row.verdict,
            _seconds(ours, "wall"),
            _seconds(ours, "cpu"),
            f"{ours.megabytes:.0f}" if ours else "",
            _seconds(peer, "cpu"),
            f"{peer.megabytes:.0f}" if peer else "",
            _number(times[1] / times[0]) if times else "",
        ]
    )


def _mean_ratio(pairs: Sequence[tuple[float, float]]) -> str:
    if not pairs:
        return ""
    mean = statistics.geometric_mean(peer / ours for ours, peer in pairs)
    return f"{_number(mean)} ({len(pairs)})"


def _group_line(name: str, rows: Sequence[Row]) -> str:
    timed = [(_cost(row.ours, row.clock), row.case.name, row.ours) for row in rows if row.ours]
    seconds = [entry[0] for entry in timed]
    worst = max(timed, key=lambda entry: entry[0])
    pairs = [row.times for row in rows if row.times]
    return _line(
        [
            name,
            f"{sum(entry[2].status == 'done' for entry in timed)}/{len(timed)}",
            _number(statistics.median(seconds)),
            _number(statistics.geometric_mean(seconds)),
            f"{_number(worst[0])} ({worst[1]})",
            f"{max(entry[2].megabytes for entry in timed):.0f}",
            sum(row.peer.status == "overrun" for row in rows if row.peer) if pairs else "",
            _mean_ratio(pairs),
            _mean_ratio([pair for pair in pairs if pair[1] > 1]),
            sum(ours > peer for ours, peer in pairs) if pairs else "",
        ]
    )


def summary(rows: Sequence[Row]) -> str:
    groups = sorted({row.case.group for row in rows})
    lines = [
        _head(
            *("group", "decided", "median s", "geometric mean s", "worst s", "peak MB"),
            *("ore_algebra overruns", "ratio (cases)", "ratio where it takes > 1 s", "slower on"),
        ),
        *(_group_line(group, [row for row in rows if row.case.group == group]) for group in groups),
        _group_line("all", rows),
        "",
        f"Seconds are {'CPU' if rows[0].clock == 'cpu' else 'wall'} time. A ratio is the geometric"
        " mean of ore_algebra's CPU time over ours. An overrun counts as its limit.",
    ]
    for row in rows:
        if row.verdict in ("WRONG", "error", "undecided", "overrun") and row.ours:
            lines.append(f"- {row.case.name}: {row.verdict} {row.ours.message}".rstrip())
        elif row.times and row.times[0] > row.times[1]:
            lines.append(f"- {row.case.name}: slower than ore_algebra")
    return "\n".join(lines)


def plot(rows: Sequence[Row]) -> str:
    """An SVG image: for each library, how many cases it finishes within a given time."""
    shown = [row for row in rows if row.peer] or list(rows)
    curves = {
        label: sorted(t.seconds(clock) for t in timings if t and t.status == "done")
        for label, clock, timings in (
            ("dfactor", rows[0].clock, [row.ours for row in shown]),
            ("ore_algebra", "cpu", [row.peer for row in shown]),
        )
    }
    everything = [seconds for curve in curves.values() for seconds in curve] or [1.0]
    low, high = math.floor(math.log10(min(everything))), math.floor(math.log10(max(everything))) + 1

    def across(seconds: float) -> float:
        return round(60 + 560 * (math.log10(seconds) - low) / (high - low), 1)

    def up(count: int) -> float:
        return round(330 - 290 * count / len(shown), 1)

    def text(x: float, y: float, words: str, anchor: str = "middle", colour: str = "#222") -> str:
        style = f'text-anchor="{anchor}" fill="{colour}"'
        return f'<text x="{x}" y="{y}" {style}>{escape(words)}</text>'

    unit = (
        "CPU seconds"
        if rows[0].clock == "cpu"
        else "seconds (wall for dfactor, CPU for ore_algebra)"
    )
    parts = [
        '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 640 380" width="640" height="380"'
        ' font-family="sans-serif" font-size="13"><rect width="640" height="380" fill="white"/>',
        text(60, 22, f"Cases finished within a given time, of {len(shown)}", "start"),
        text(340, 370, unit),
    ]
    for power in range(low, high + 1):
        parts.append(f'<path d="M{across(10**power)} 40V330" stroke="#ddd"/>')
        parts.append(text(across(10**power), 348, f"{10**power:g}"))
    for count in sorted({len(shown) * quarter // 4 for quarter in range(5)}):
        parts.append(f'<path d="M60 {up(count)}H620" stroke="#ddd"/>')
        parts.append(text(52, up(count) + 4, str(count), "end"))
    for (label, curve), colour, y in zip(
        curves.items(), ("#0b62a4", "#c2570c"), (300, 318), strict=True
    ):
        if curve:
            steps = "".join(f"H{across(s)}V{up(n)}" for n, s in enumerate(curve, 1))
            parts.append(f'<path d="M60 330{steps}H620" fill="none" stroke="{colour}"/>')
            parts.append(text(612, y, label, "end", colour))
    return "\n".join([*parts, "</svg>\n"])
