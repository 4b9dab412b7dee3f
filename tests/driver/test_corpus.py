"""The outside operators, against their known answers."""

import csv

import dfactor


def rows(corpus, folder):
    with open(corpus / "index.tsv") as stream:
        table = list(csv.DictReader(stream, delimiter="\t"))
    return [(r["file"][:-4], r["factors"]) for r in table if r["file"].startswith(folder)]


def test_published_operators(corpus, shared_operator):
    for name, known in rows(corpus, "published"):
        result = shared_operator(name).factorization()
        assert result.complete, name
        assert known in ("?", ",".join(map(str, sorted(f.order() for f in result)))), name
        assert dfactor.verify(result.certificate()).complete, name


def test_random_cells(corpus, shared_operator):
    for name, known in rows(corpus, "random"):
        irreducible = shared_operator(name).is_irreducible()
        assert known == "?" or irreducible == (known != "reducible"), name
