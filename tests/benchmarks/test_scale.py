"""Scale

Commands run as a user runs them, each in a process of its own.
"""

import os
import subprocess
import sys
import time
from itertools import cycle, islice
from typing import NamedTuple

import pytest

from bsnlp.datasets import load_treebank
from tests.benchmarks.table import at_least, at_most

# A child's peak memory starts at its parent's size, so a small process stands between pytest and the command.
LAUNCHER = """
import os, subprocess, sys
_, status, usage = os.wait4(subprocess.Popen(sys.argv[1:]).pid, 0)
print(usage.ru_utime + usage.ru_stime, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10))
sys.exit(os.waitstatus_to_exitcode(status))
"""

pytestmark = pytest.mark.skipif(os.name != "posix", reason="measures processes with wait4")


class Cost(NamedTuple):
    wall: float
    cpu: float
    mebibytes: float


def run(*args):
    command = [sys.executable, "-c", LAUNCHER, sys.executable, "-m", "bsnlp", *map(str, args), "--quiet"]
    start = time.perf_counter()
    figures = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout.split()
    return Cost(time.perf_counter() - start, *map(float, figures))


def write_texts(path, texts, count):
    """Repeat the texts, each time with a new number, so that no cache of texts can help."""
    with open(path, "w", encoding="utf-8") as file:
        file.writelines(f"{number} {text}\n" for number, text in enumerate(islice(cycle(texts), count)))
    return path


def count_lines(path):
    with open(path, "rb") as file:
        return sum(1 for _ in file)


@pytest.fixture(scope="module")
def sentences():
    return [sentence.text for sentence in load_treebank("hr_set", "dev").sentences]


def test_streaming(report, sentences, tmp_path):
    table = report(
        "A million short texts",
        data="the first five words of each hr_set dev sentence, repeated with a running number",
        method="Peak memory and CPU time of the whole command, start-up included, with one job.",
        labels=("command", "measure"),
        digits=2,
    )
    texts = [" ".join(sentence.split()[:5]) for sentence in sentences]
    options = ("--lang", "hr", "--mode", "dictionary", "--format", "lemmas", "-o", tmp_path / "out")
    costs = []
    for count in 100_000, 1_000_000:
        costs.append(run("tokenize", write_texts(tmp_path / "in.txt", texts, count), *options))
        assert count_lines(tmp_path / "out") == count
    small, large = costs
    name = "tokenize --mode dictionary"
    table.row((name, "MiB for 100,000 / 1,000,000"), (small.mebibytes, large.mebibytes), digits=0)
    table.row((name, "ratio of memory"), large.mebibytes / small.mebibytes, target=at_most(1.15))
    table.row((name, "seconds for 100,000 / 1,000,000"), (small.cpu, large.cpu), digits=0)
    table.row((name, "ratio of time"), large.cpu / small.cpu, target=at_most(11))


@pytest.mark.parametrize("command", ["tag", "parse"])
def test_two_jobs(report, sentences, tmp_path, command):
    if (os.cpu_count() or 1) < 2:
        pytest.skip("needs two cores")
    table = report(
        f"Two jobs: bsnlp {command}",
        data="hr_set dev sentences, repeated with a running number",
        method="Wall time of the whole command, start-up included, the best of two turns. "
        "The input is sized to keep one job busy for about a minute, and the two outputs must be identical.",
        digits=2,
    )

    def cost(count, jobs):
        source = write_texts(tmp_path / "in.txt", sentences, count)
        return run(command, source, "--lang", "hr", "--jobs", jobs, "-o", tmp_path / f"{jobs}.conllu")

    # The first sentences meet empty caches, so only a second, longer trial shows the lasting pace.
    start_up, count = cost(1, 1).wall, len(sentences)
    for seconds in 15, 60:
        count = round(count * seconds / max(cost(count, 1).wall - start_up, 0.5))
    turns = [(cost(count, 1), cost(count, 2)) for _ in range(2)]
    one, two = map(min, zip(*turns, strict=True))
    assert (tmp_path / "1.conllu").read_bytes() == (tmp_path / "2.conllu").read_bytes()
    table.row("seconds, one job / two", (one.wall, two.wall), digits=0)
    table.row("sentences a second, one job / two", (count / one.wall, count / two.wall), digits=0)
    table.row("speed-up", one.wall / two.wall, target=at_least(1.6))
