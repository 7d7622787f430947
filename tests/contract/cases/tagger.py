from bsnlp.morphology import MorphTagger
from tests.contract.case import Case
from tests.morphology.treebank import treebank

CASES = [
    Case(
        name="MorphTagger", make=lambda: MorphTagger("hr"), X=treebank()[::2], y=None, grid={"epochs": [1, 2]}
    )
]
