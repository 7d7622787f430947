"""Marks everything here as a benchmark, finds the data, and publishes and checks the tables."""

import os
from pathlib import Path

import pytest

from tests.benchmarks.page import hardware, write_section
from tests.benchmarks.table import Table

FOLDER = Path(__file__).parent
CHECKOUT = FOLDER.parents[1]
DOCS = CHECKOUT / "docs"
_TABLES = pytest.StashKey[list]()


@pytest.hookimpl(tryfirst=True)  # before -m deselects
def pytest_collection_modifyitems(items):
    for item in items:
        if item.path.is_relative_to(FOLDER):
            item.add_marker(pytest.mark.benchmark)


@pytest.fixture(scope="session", autouse=True)
def data_home(pytestconfig):
    """The folder that the loaders read: BSNLP_DATA, else ../shared/data, else the cache."""
    from bsnlp.datasets.home import resolve_home

    beside = CHECKOUT.parent / "shared" / "data"
    with pytest.MonkeyPatch.context() as patch:
        if not os.environ.get("BSNLP_DATA") and beside.is_dir():
            patch.setenv("BSNLP_DATA", str(beside))
        if pytestconfig.getoption("--download"):
            patch.delenv("BSNLP_OFFLINE")
        yield resolve_home(None)


@pytest.fixture
def report(request):
    """Start a table: `table = report(title, data=..., method=...)`, then `table.row(label, ours, ...)`.

    When the test ends, its tables are printed, written to the docs under --write-docs, and checked.

    data      the sets and splits that ours and the peer ran on
    method    a sentence or two on how the figures were measured
    stand_in  the paper's own data, if `data` only stands in for it
    peer      the name of the tool in the peer column
    labels    the headers of the leading columns; with several, each row's label is a tuple
    digits    decimals, unless a row says otherwise
    """
    tables = request.node.stash.setdefault(_TABLES, [])

    def start(title, *, data, method, **options):
        tables.append(Table(title, data, method, **options))
        return tables[-1]

    return start


@pytest.hookimpl(wrapper=True)
def pytest_runtest_setup():
    return (yield from _skipping_missing_data())


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item):
    tables = item.stash.get(_TABLES, [])
    try:
        result = yield from _skipping_missing_data()
    finally:
        _print(item, tables)
    if tables:
        if not all(table.rows or table.plots for table in tables):
            pytest.fail("A table has no rows.", pytrace=False)
        _publish(item, tables)
        _assert_targets(tables)
    return result


def _skipping_missing_data():
    from bsnlp.datasets import MissingDataError

    try:
        return (yield)
    except MissingDataError as error:
        raise pytest.skip.Exception(f"missing data: {error}", _use_item_location=True) from None


def _say(item, text):
    plugins = item.config.pluginmanager
    with plugins.getplugin("capturemanager").global_and_fixture_disabled():
        plugins.getplugin("terminalreporter").write(f"\n\n{text}\n", flush=True)


def _print(item, tables):
    for table in tables:
        if table.rows or table.plots:
            _say(item, table.markdown())


def _publish(item, tables):
    """Without --write-docs the checkout stays as it is, and plots go to pytest's cache."""
    write_docs = item.config.getoption("--write-docs")
    for table in tables:
        for file, (figure, _) in table.plots.items():
            folder = DOCS / "images" if write_docs else CHECKOUT / ".pytest_cache" / "images"
            folder.mkdir(parents=True, exist_ok=True)
            figure.savefig(folder / file, dpi=90, bbox_inches="tight", metadata={"Software": None})
            _say(item, f"Saved {folder / file}")
    if write_docs:
        footer = f"`pytest -m benchmark -k {item.originalname}` on {hardware()}."
        markdown = "\n\n".join([*(table.markdown() for table in tables), footer])
        write_section(DOCS / "benchmarks.md", item.path, item.name, markdown)


def _assert_targets(tables):
    misses = [row for table in tables for row in table.rows if row.missed]
    unexpected = [row for row in misses if not row.known_miss]
    if unexpected:
        pytest.fail("; ".join(row.verdict() for row in unexpected), pytrace=False)
    if misses:
        pytest.xfail("; ".join(row.verdict() for row in misses))
