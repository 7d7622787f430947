import re
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.benchmarks.page import write_section


@pytest.fixture
def page(tmp_path):
    (tmp_path / "test_a.py").write_text('"""Paper A.\n\nMore."""\ndef test_z(): ...\ndef test_b(): ...\n')
    (tmp_path / "test_b.py").write_text("def test_only(): ...\n")
    return tmp_path / "benchmarks.md"


def write(page, file, test, text):
    write_section(page, page.with_name(file), test, text)


def outline(page):
    return re.findall(r"^##+ (.*)", page.read_text(), re.MULTILINE)


def test_order_follows_the_sources_not_the_runs(page):
    write(page, "test_b.py", "test_only", "### third")
    write(page, "test_a.py", "test_b", "### second")
    write(page, "test_a.py", "test_z", "### first")
    assert outline(page) == ["Paper A", "first", "second", "test_b", "third"]


def test_a_rerun_replaces_only_its_own_section(page):
    write(page, "test_a.py", "test_z[hr]", "### old\n\nrows")
    write(page, "test_a.py", "test_z[ru]", "### kept\n\nrows")
    before = page.read_text()
    write(page, "test_a.py", "test_z[hr]", "### new\n\nrows")
    assert page.read_text() == before.replace("### old", "### new")


def test_sections_of_removed_tests_go(page):
    write(page, "test_a.py", "test_z", "### renamed")
    write(page, "test_b.py", "test_only", "### deleted")
    page.with_name("test_b.py").unlink()
    page.with_name("test_a.py").write_text("def test_b(): ...\n")
    write(page, "test_a.py", "test_b", "### kept")
    assert outline(page) == ["test_a", "kept"]


def test_writers_at_once_lose_nothing(page):
    with ThreadPoolExecutor(8) as pool:
        list(pool.map(lambda n: write(page, "test_a.py", f"test_z[{n}]", f"### {n}"), range(40)))
    assert len(outline(page)) == 41
