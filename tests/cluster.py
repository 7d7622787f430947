import logging
from contextlib import contextmanager

import pytest


@contextmanager
def local_cluster(folder):
    """The address of a cluster of two worker processes on the loopback interface."""
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        local_directory=str(folder),
        silence_logs=logging.CRITICAL,
    ) as cluster:
        yield cluster.scheduler_address
