import os
import signal
import subprocess
import sys
import time
from subprocess import PIPE

import pytest

from bsnlp import __version__
from bsnlp.cli import console, tokenize
from bsnlp.cli.main import COMMANDS

TOKENIZE = [sys.executable, "-m", "bsnlp", "tokenize", "--lang", "hr", "--mode", "dictionary"]
posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and pipes")


def test_overview_and_version(run):
    assert all(name in run("bsnlp", "--help").out for name in COMMANDS)
    assert run("bsnlp", "--version").out == run("bsnlp-faq", "--version").out == f"bsnlp {__version__}\n"
    status, _, err = run("bsnlp", "tokenise")
    assert (status, "tokenise" in err) == (2, True)


def test_help_imports_nothing_heavy():
    script = (
        "import sys; from bsnlp.cli.main import COMMANDS, faq_main, main\n"
        "assert not any([main(['-h']), faq_main(['-h']), *(main([name, '--help']) for name in COMMANDS)])\n"
        "assert not sys.modules.keys() & {'numpy', 'sklearn', 'joblib', 'fastapi', 'simplemma'}"
    )
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (result.returncode, result.stderr) == (0, "")


@pytest.mark.parametrize(
    ("error", "message"),
    [
        (OSError(28, "No space left on device"), "Error: No space left on device.\n"),
        (MemoryError(), "Out of memory"),
        (KeyError("x"), "BSNLP_DEBUG=1"),
    ],
)
def test_no_failure_shows_a_traceback(run, monkeypatch, error, message):
    def fail(*args):
        raise error

    monkeypatch.delenv("BSNLP_DEBUG", raising=False)
    monkeypatch.setattr(tokenize, "_write", fail)
    status, _, err = run("bsnlp", *TOKENIZE[3:], stdin="a")
    assert (status, err.count("\n")) == (1, 1)
    assert message in err


def test_a_file_cannot_drive_the_terminal(run):
    err = run("bsnlp", *TOKENIZE[3:], "--text-column", "x", stdin="a\x1b[2J,b\n1,2\n").err
    assert "a\\x1b[2J" in err


def test_progress_is_drawn_on_a_terminal_and_wiped(capsys, monkeypatch, caplog):
    caplog.set_level("INFO", "bsnlp")
    monkeypatch.setattr(console, "_REDRAW_SECONDS", 0)
    assert list(console.progress("ab")) == ["a", "b"]
    assert capsys.readouterr().err == ""
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert list(console.progress("ab", total=2)) == ["a", "b"]
    *_, last, _, wiped, _ = capsys.readouterr().err.split("\r")
    assert (last[:12], wiped.strip()) == ("2 of 2 texts", "")


@posix
def test_utf8_in_any_locale_and_a_closed_pipe_is_quiet(tmp_path):
    (tmp_path / "in.txt").write_text("Čaj je dobar.\n" * 20_000, encoding="utf-8")
    environment = os.environ | {"LC_ALL": "C", "PYTHONIOENCODING": "ascii"}
    command = [*TOKENIZE, tmp_path / "in.txt", "-f", "tokens"]
    with subprocess.Popen(command, stdout=PIPE, stderr=PIPE, env=environment) as process:
        assert process.stdout.readline().decode() == "Čaj je dobar .\n"
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


@posix
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_leaves_no_half_written_file(tmp_path, number):
    (tmp_path / "out.tsv").write_text("old")
    with subprocess.Popen(
        [*TOKENIZE, "-o", tmp_path / "out.tsv"],
        stdin=PIPE,
        stderr=PIPE,
        # A test run in the background of a shell inherits an ignored SIGINT.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        process.stdin.write(b"Dobar dan.\n" * 7000)
        process.stdin.flush()
        while process.poll() is None and not any(path.stat().st_size for path in tmp_path.glob(".*.tmp")):
            time.sleep(0.02)
        process.send_signal(number)
        assert (process.stderr.read(), process.wait()) == (b"", 128 + number)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]
