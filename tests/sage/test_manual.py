"""The sessions in docs/sage.md print what it says."""

import doctest
import re
from pathlib import Path

import pytest

from tests.sage.session import examples, sage

MANUAL = Path(__file__).resolve().parents[2] / "docs" / "sage.md"
SESSIONS = re.findall(r"(?s)```\n(sage: .*?)```", MANUAL.read_text())


@pytest.mark.parametrize("session", SESSIONS, ids=range(len(SESSIONS)))
def test_session(session):
    from sage.repl.preparse import preparse

    if "ore_algebra" in session:
        pytest.importorskip("ore_algebra")
    steps = examples(session)
    for step in steps:
        step.source = preparse(step.source)
    test = doctest.DocTest(steps, dict(vars(sage)), MANUAL.name, str(MANUAL), 0, session)
    assert doctest.DocTestRunner().run(test) == (0, len(steps))
