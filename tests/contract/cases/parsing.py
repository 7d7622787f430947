from bsnlp.parsing import HybridParser
from tests.contract.case import Case
from tests.parsing.samples import treebank

CASES = [
    Case(
        name="HybridParser",
        make=lambda: HybridParser("hr", epochs=2, network_size=8),
        X=treebank(),
        y=None,
        grid={"max_length": [120, 3]},
        needs_fit=False,
    )
]
