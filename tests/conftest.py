import os

from hypothesis import HealthCheck, settings

settings.register_profile(
    "quick",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=[HealthCheck.too_slow],
)
# A longer random search, for `pytest --hypothesis-profile fuzz`.
settings.register_profile("fuzz", settings.get_profile("quick"), derandomize=False, max_examples=3000)
settings.load_profile("quick")


def pytest_addoption(parser):
    group = parser.getgroup("bsnlp", "bsnlp benchmarks")
    group.addoption(
        "--write-docs", action="store_true", help="rewrite the tables that ran in docs/benchmarks.md"
    )
    group.addoption(
        "--download", action="store_true", help="let benchmarks download the sets that are absent"
    )


def pytest_configure():
    # No test reaches the network by accident; benchmarks lift this under --download.
    os.environ["BSNLP_OFFLINE"] = "1"
