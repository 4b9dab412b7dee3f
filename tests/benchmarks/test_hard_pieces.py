from dataclasses import replace

import pytest

from benchmarks.hard_pieces import build, examine

SMALL = [(n, p) for n in range(60) if (p := build(n)).operator.order() * p.operator.degree() <= 60]


@pytest.mark.parametrize(("seed", "piece"), SMALL, ids=[piece.name for _, piece in SMALL])
def test_the_known_composition_factors_come_back(seed, piece):
    assert examine(piece, thorough=seed % 4 == 0)[:2] == ("ok", "")


def test_a_wrong_length_is_noticed():
    piece = SMALL[0][1]
    assert examine(replace(piece, orders=(*piece.orders, 1)), thorough=False)[0] == "wrong"
