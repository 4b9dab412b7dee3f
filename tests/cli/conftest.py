import json
from types import SimpleNamespace

import pytest

from dfactor.cli import main


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """Runs the command in a fresh folder. ``records()`` are the JSON lines that it printed."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        status = main(arguments)
        out, err = capsys.readouterr()

        def records():
            return [json.loads(line) for line in out.splitlines()]

        return SimpleNamespace(status=status, out=out, err=err, records=records)

    return run
