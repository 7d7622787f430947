import os
import time
from itertools import count, islice

import numpy as np
import pytest
from joblib import parallel_config

from bsnlp import InputError, parallel
from bsnlp.parallel import map_batches, stream_batches
from tests.cluster import local_cluster


class Model:
    """A large function. One of its batches can end the worker that first meets it."""

    def __init__(self, fatal=None, marker=None):
        self.weights = np.random.default_rng(0).random(50_000)
        self.fatal, self.marker = fatal, marker

    def __call__(self, batch):
        if self.fatal in batch and not self.marker.exists():
            self.marker.write_text(str(os.getpid()))
            os._exit(1)
        time.sleep(0.005)
        return [(item, os.getpid()) for item in batch]


@pytest.fixture
def copies_sent(monkeypatch):
    """For each task, whether it carried the function."""
    sent = []

    def spy(func):
        def task(digest, packed, batch):
            sent.append(packed is not None)
            return func, (digest, packed, batch), {}

        return task

    monkeypatch.setattr(parallel, "delayed", spy)
    return sent


@pytest.mark.parametrize("backend", ["loky", "threading", "multiprocessing"])
def test_two_jobs_give_what_one_gives(backend):
    with parallel_config(backend=backend):
        squares = map_batches(lambda batch: [item**2 for item in batch], range(500), 2, batch_size=7)
    assert squares == [item**2 for item in range(500)]


def test_weights_are_not_sent_with_each_task(copies_sent):
    results = map_batches(Model(), range(400), 2, batch_size=2)
    assert [item for item, _ in results] == list(range(400))
    assert os.getpid() not in {pid for _, pid in results}
    assert 1 <= sum(copies_sent) <= 20 < 200 <= len(copies_sent)


def test_worker_that_lacks_the_function_gets_it(copies_sent):
    def batches():
        for item in range(200):
            if item == 100:
                parallel._functions.clear()
            yield item

    with parallel_config(backend="threading"):
        assert [item for item, _ in map_batches(Model(), batches(), 2, batch_size=2)] == list(range(200))
    assert sum(copies_sent) >= 4


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("n_jobs", [None, 2])
def test_an_endless_input_is_read_only_a_little_ahead(n_jobs):
    numbers = count()
    results = stream_batches(list, numbers, n_jobs, batch_size=10)
    assert list(islice(results, 5)) == [0, 1, 2, 3, 4]
    results.close()
    assert next(numbers) <= 330


@pytest.mark.parametrize(("length", "batches"), [(10, 128), (10_000, 64), (20_000, 32)])
def test_short_texts_are_read_further_ahead_than_long_ones(length, batches):
    numbers = count()
    with parallel_config(backend="threading"):
        results = stream_batches(list, (("", "x" * length) for _ in numbers), 2, batch_size=10)
        next(results)
        results.close()
    assert next(numbers) == 10 * batches


def test_long_texts_make_small_batches():
    assert map_batches(lambda batch: [len(batch)], ["x" * 100_000] * 3 + [("t", "x" * 100_000)]) == [2, 2]


def test_an_error_in_a_worker_keeps_its_type():
    def refuse(batch):
        raise InputError("bad text")

    with pytest.raises(InputError, match="bad text"):
        map_batches(refuse, range(10), 2, batch_size=1)


def test_dask_cluster_loses_a_worker_but_no_document(tmp_path, copies_sent):
    distributed = pytest.importorskip("distributed")
    model = Model(fatal=150, marker=tmp_path / "killed")
    with local_cluster(tmp_path) as address, distributed.Client(address), parallel_config(backend="dask"):
        results = map_batches(model, range(400), -1, batch_size=4)
        copies = sum(copies_sent)
        # A batch that kills every worker it meets ends in an error, not in an endless wait.
        distributed.get_client().run_on_scheduler(
            lambda dask_scheduler: setattr(dask_scheduler, "allowed_failures", 0)
        )
        distributed.get_client().wait_for_workers(2)
        with pytest.raises(distributed.KilledWorker):
            map_batches(lambda batch: os._exit(1) if 1 in batch else batch, range(2), -1, batch_size=1)
    assert [item for item, _ in results] == list(range(400))
    workers = {pid for _, pid in results}
    assert int(model.marker.read_text()) in workers
    assert len(workers - {os.getpid()}) >= 2
    assert copies <= 20
