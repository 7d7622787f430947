"""Keeps docs/benchmarks.md: one section per benchmark, replaced whole when that benchmark runs."""

import ast
import os
import platform
import re
from contextlib import contextmanager
from itertools import groupby
from pathlib import Path

HEADER = """\
# Benchmarks

The benchmarks write this page: `pytest -m benchmark --write-docs` reruns every table, and `-k NAME` one of
them. They need the `bench` extra and the [public sets](datasets.md).

*Paper* is the published figure, *ours* is bsnlp's and *peer* is another tool's on the same data as ours.
Where a paper's data is not public, its table is rerun on a stand-in and says so: the paper's figure is then
context, not a rival.
"""
_SECTION = re.compile(r"^<!-- begin (\S+?)::([^\n]+) -->\n(.*?)\n<!-- end -->$", re.DOTALL | re.MULTILINE)


def hardware():
    cpuinfo = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*:\s*(.+)", cpuinfo.read_text()) if cpuinfo.exists() else None
    processor = model[1] if model else platform.processor() or platform.machine()
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return f"{processor}, {cores} cores, {platform.system()}, Python {platform.python_version()}"


def write_section(page, source, test, markdown):
    """Replace the section of `test`, which the file `source` defines, and leave the others as they are.

    Sections follow the names of the files, then the order of the tests in each. Those of removed tests are
    dropped.
    """
    with _locked(page.parent):
        text = page.read_text("utf-8") if page.exists() else ""
        sections = {(file, name): body for file, name, body in _SECTION.findall(text)}
        sections[source.name, test] = markdown
        blocks = [HEADER.rstrip()]
        for file, keys in groupby(sorted(sections), key=lambda key: key[0]):
            tests = {name: sections[file, name] for _, name in keys}
            blocks += _chapter(source.with_name(file), tests)
        draft = page.with_name(f".{page.name}.tmp")
        draft.write_text("\n\n".join(blocks) + "\n", "utf-8")
        draft.replace(page)


def _chapter(source, sections):
    """The sections of one file, under the first line of its docstring."""
    if not source.exists():
        return []
    code = source.read_text("utf-8")
    defined = re.findall(r"^\s*def (test\w*)", code, re.MULTILINE)
    functions = {test: test.partition("[")[0] for test in sections}
    kept = sorted((defined.index(name), test) for test, name in functions.items() if name in defined)
    blocks = [f"<!-- begin {source.name}::{test} -->\n{sections[test]}\n<!-- end -->" for _, test in kept]
    return [f"## {_title(code) or source.stem}", *blocks] if blocks else []


def _title(code):
    try:
        return (ast.get_docstring(ast.parse(code)) or "").partition("\n")[0].rstrip(".")
    except SyntaxError:  # a file that is being edited must not cost another benchmark its result
        return ""


@contextmanager
def _locked(folder):
    """Locks the folder itself, which leaves no lock file behind. POSIX only."""
    import fcntl

    descriptor = os.open(folder, os.O_RDONLY)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX)
        yield
    finally:
        os.close(descriptor)
