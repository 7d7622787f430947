"""Files that a release saved must open in every later one, so those in saved/ are never rewritten.

``python -m tests.contract.test_saved`` adds those of new cases, or of a new format.
"""

import json
from pathlib import Path

import pytest

import bsnlp
from bsnlp.io.models import FORMAT
from tests.contract.outputs import CASES, every_case, fit, output

SAVED = Path(__file__).with_name("saved")
BY_NAME = {case.name: case for case in CASES}


def current_file(case):
    return SAVED / f"format-{FORMAT}" / f"{case.name}.bsnlp"


def leaves(value):
    if isinstance(value, dict | list):
        return [
            leaf
            for item in (value.values() if isinstance(value, dict) else value)
            for leaf in [None, *leaves(item)]
        ]
    return [value]


@every_case
def test_every_case_has_a_saved_file(case):
    assert current_file(case).exists()


@pytest.mark.parametrize(
    "path", sorted(SAVED.glob("*/*.bsnlp")), ids=lambda path: f"{path.parent.name}-{path.stem}"
)
def test_a_saved_file_answers_as_it_did(path):
    recorded = json.loads(path.with_suffix(".json").read_text(encoding="utf-8"))
    found = output(BY_NAME[path.stem], bsnlp.load(path))
    assert leaves(found) == pytest.approx(leaves(recorded), abs=1e-3)


if __name__ == "__main__":
    for case in CASES:
        if not (path := current_file(case)).exists():
            path.parent.mkdir(parents=True, exist_ok=True)
            bsnlp.save(estimator := fit(case), path)
            answers = json.dumps(output(case, estimator), ensure_ascii=False)
            path.with_suffix(".json").write_text(answers + "\n", encoding="utf-8")
