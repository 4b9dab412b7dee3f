"""Summation by binary splitting, in time quasi-linear in the precision.

One index of the recurrence is a matrix of small integers that acts on the last terms and on the
sums. A balanced product of so many that its entries reach the precision is applied at once.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import comb
from typing import Any, NamedTuple

from flint import acb, acb_mat, fmpz_mat

from dfactor.algebra.precision import working_precision
from dfactor.monodromy.obstacles import truncated
from dfactor.monodromy.recurrence import Lane, Sums, Task, taps


class _Leap(NamedTuple):
    """The state v becomes advance*v/divisor, and collect*v/divisor is added to the sums."""

    advance: Any
    collect: Any
    divisor: Any


class _Chains:
    """The chains that share one recurrence, given by their last lane, side by side in columns.

    Row j*length + l of the state is u_(n-1-j)[l], and row (p*order + m)*length + l of the sums
    is moment m of residue p.
    """

    def __init__(self, task: Task, last: Lane, firsts: Sequence[int]) -> None:
        recurrence = task.recurrence
        self.taps, self.firsts, self.period = taps(recurrence, last), firsts, task.period
        self.order, self.length = len(recurrence.real) - 1, last.level + 1
        self.is_complex = bool(recurrence.imag)
        self.size = (len(recurrence.real[0]) - 1) * self.length
        self.n = last.start
        self.state = acb_mat(self.size, len(firsts))
        self.sums = acb_mat(self.period * self.order * self.length, len(firsts))
        for column, first in enumerate(firsts):
            for level in range(self.length):
                for n, term in enumerate(task.initial[first + level]):
                    if (row := (self.n - 1 - n) * self.length + level) < self.size:
                        self.state[row, column] = term
                    for m in range(self.order):
                        self.sums[self.row(n, m, level), column] += comb(n, m) * term

    def row(self, n: int, m: int, level: int) -> int:
        return (n % self.period * self.order + m) * self.length + level

    def _leaf(self, n: int) -> _Leap:
        length, size = self.length, self.size
        matrix: Any = acb_mat if self.is_complex else fmpz_mat
        values = [
            (j, k, acb(real(n), imag(n)) if self.is_complex else real(n))
            for j, k, real, imag in self.taps
        ]
        leading, divisor = values[0][2], values[0][2] ** length
        advance, collect = matrix(size, size), matrix(self.sums.nrows(), size)
        rows: list[dict[int, Any]] = []  # u_n[l] * leading^(l+1), as a linear form in the state
        for level in range(length):
            row: dict[int, Any] = {}
            for j, k, value in values[1:]:
                if j and k <= level:
                    column = (j - 1) * length + level - k
                    row[column] = row.get(column, 0) - (value * leading**level if level else value)
                elif k <= level:
                    factor = value * leading ** (k - 1)
                    for column, entry in rows[level - k].items():
                        row[column] = row.get(column, 0) - factor * entry
            rows.append(row)
            factor = leading ** (length - 1 - level)
            weights = [(self.row(n, m, level), comb(n, m)) for m in range(self.order)]
            for column, entry in row.items():
                advance[level, column] = entry = entry * factor
                for target, weight in weights:
                    collect[target, column] = entry * weight
        for k in range(length, size):
            advance[k, k - length] = divisor
        return _Leap(advance, collect, divisor)

    def _product(self, low: int, high: int) -> _Leap:
        if high - low == 1:
            return self._leaf(low)
        a, b = self._product(low, (low + high) // 2), self._product((low + high) // 2, high)
        return _Leap(
            b.advance * a.advance,
            b.collect * a.advance + a.collect * b.divisor,
            b.divisor * a.divisor,
        )

    def leap(self, count: int) -> None:
        advance, collect, divisor = self._product(self.n, self.n + count)
        scaled = self.state * (1 / acb(divisor))
        self.sums += acb_mat(collect) * scaled
        self.state = acb_mat(advance) * scaled
        self.n += count

    def tail(self) -> int:
        return max(truncated(z.abs_upper(), 0) + 1 for z in self.state.entries()).bit_length()


def sum_series(task: Task) -> Sums:
    """Follow the exact recurrence in ball arithmetic. The largest term is not measured."""
    lanes, order = task.recurrence.lanes, len(task.recurrence.real) - 1
    kinds: dict[Lane, list[int]] = {}
    for index, lane in enumerate(lanes):
        if index + 1 == len(lanes) or lanes[index + 1].level == 0:
            kinds.setdefault(lane, []).append(index - lane.level)
    real, imag = ([[0] * (order * len(lanes)) for _ in range(task.period)] for _ in range(2))
    terms = tail = radius = 0
    bits = task.capacity - min(task.cuts) + 64
    with working_precision(bits):
        for last, firsts in kinds.items():
            chains = _Chains(task, last, firsts)
            height = chains.taps[0].real(bits).bit_length() + chains.taps[0].imag(bits).bit_length()
            count = max(task.head, min(bits // 32, 2 * bits // (height * chains.length)))
            chains.leap(count)
            while chains.tail() > task.threshold and chains.n < task.limit:
                chains.leap(count)
            terms, tail = max(terms, chains.n), max(tail, chains.tail())
            for row, entries in enumerate(chains.sums.tolist()):
                rest, level = divmod(row, chains.length)
                residue, m = divmod(rest, order)
                for first, z in zip(firsts, entries):
                    real[residue][m * len(lanes) + first + level] = truncated(z.real.mid(), 0)
                    imag[residue][m * len(lanes) + first + level] = truncated(z.imag.mid(), 0)
                    radius = max(radius, truncated(z.rad().upper(), 0) + 3)
    return Sums(real, imag if task.recurrence.imag else [], terms, tail, None, 0, radius)
