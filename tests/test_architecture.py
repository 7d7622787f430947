"""Imports run one way, and the light ones stay light."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest

import bsnlp

PACKAGE = Path(bsnlp.__file__).parent
# A part may import those of earlier rows, and none of its own row.
LAYERS = [
    ["errors"],
    ["lang", "parallel", "threads"],
    ["text", "base"],
    ["io"],
    ["datasets", "svm", "evaluation"],
    ["morphology"],
    ["tokenizer"],
    ["parsing"],
    ["sentiment", "faq", "keyphrase"],
    ["cli"],
    ["__init__", "__main__"],
]
RANK = {part: rank for rank, parts in enumerate(LAYERS) for part in parts}


def imported_parts(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom):
            assert not node.level, f"{path} has a relative import"
            names = [f"{node.module}.{alias.name}" for alias in node.names]
        else:
            names = [alias.name for alias in node.names] if isinstance(node, ast.Import) else []
        for name in names:
            if name.startswith("bsnlp.") and name != "bsnlp.__version__":
                part = name.split(".")[1]
                yield part if part in RANK else getattr(bsnlp, part).__module__.split(".")[1]


def test_imports_run_one_way():
    wrong = []
    for path in PACKAGE.rglob("*.py"):
        own = path.relative_to(PACKAGE).parts[0].removesuffix(".py")
        wrong += [
            (str(path), part) for part in imported_parts(path) if part != own and RANK[part] >= RANK[own]
        ]
    assert wrong == []


HELP = """
import contextlib, sys
from bsnlp.cli.main import {0}
sys.argv[1:] = ["--help"]
with contextlib.suppress(SystemExit):
    {0}()
"""


@pytest.mark.parametrize("code", ["import bsnlp", HELP.format("main"), HELP.format("faq_main")])
def test_importing_and_help_load_nothing_heavy(code):
    report = "\nimport sys; print(*sys.modules, file=sys.stderr)"
    modules = subprocess.run(
        [sys.executable, "-c", code + report], capture_output=True, text=True, check=True
    )
    assert not {"sklearn", "scipy", "gensim", "fastapi"} & set(modules.stderr.split())
