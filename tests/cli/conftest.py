import io
import sys
from typing import NamedTuple

import pytest

from bsnlp.cli.main import faq_main, main


class Outcome(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def run(capsys, monkeypatch):
    """Run a command in this process: `run("bsnlp", "tokenize", path, stdin="...")`."""

    def run(program, *args, stdin=b""):
        data = stdin.encode() if isinstance(stdin, str) else stdin
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(data)))
        capsys.readouterr()
        status = {"bsnlp": main, "bsnlp-faq": faq_main}[program]([str(arg) for arg in args])
        return Outcome(status, *capsys.readouterr())

    return run
