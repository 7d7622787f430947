import numpy as np
import pytest
from threadpoolctl import threadpool_info, threadpool_limits

from tests.benchmarks import peers
from tests.benchmarks.table import Table, above, at_least, at_most, below


def one_row(ours, **options):
    table = Table("Title", "data", "Method.")
    table.row("F1", ours, **options)
    return table.rows[0]


@pytest.mark.parametrize(
    ("target", "misses"),
    [(at_least(2), [1]), (2, [1]), (above(2), [1, 2]), (at_most(2), [3]), (below(2), [2, 3])],
)
def test_targets(target, misses):
    assert [value for value in (1, 2, 3) if one_row(value, target=target).missed] == misses
    assert one_row(float("nan"), target=target).missed


def test_rounding_never_hides_a_miss():
    assert one_row(np.float32(96.96), target=97.0).cells() == ["F1", "", "96.96", "", ">= 97.00: **missed**"]


def test_cells_hold_several_figures_and_stay_in_their_column():
    table = Table("Title", "data", "Method.", peer="rival", labels=("set", "measure"), digits=2)
    table.row(("a|b", "P / R"), (0.5, 0.25), paper=(0.4, None), peer=12000)
    header, _, row = table.markdown().splitlines()[-3:]
    assert header == "| set  | measure | paper    | ours        | peer: rival |"
    assert row == r"| a\|b | P / R   | 0.40 / - | 0.50 / 0.25 | 12,000      |"


def test_rows_that_cannot_be_checked_are_refused():
    with pytest.raises(TypeError, match="one number"):
        one_row("good", target=1)
    with pytest.raises(ValueError, match="one label"):
        Table("Title", "data", "Method.").row(("a", "b"), 1)


def test_race_compares_the_best_laps(monkeypatch):
    clock = iter([0, 3, 0, 8, 0, 2, 0, 9])
    monkeypatch.setattr(peers.time, "process_time", lambda: next(clock))
    assert peers.race(list, list, repeats=2).speedup == 4


def test_timed_work_runs_on_one_thread():
    pools = []
    with threadpool_limits(2):
        peers.cpu_seconds(lambda: pools.extend(threadpool_info()))
    if not pools:
        pytest.skip("this NumPy's BLAS takes no thread limit")
    assert {pool["num_threads"] for pool in pools} == {1}
