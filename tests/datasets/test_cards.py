"""The cards in datasets/ say what the loaders do."""

import re
from pathlib import Path

import pytest

from bsnlp.datasets.catalog import catalog
from bsnlp.datasets.download import source_url

CARDS = Path(__file__).parents[2] / "datasets"


@pytest.mark.parametrize("folder", catalog())
def test_card_gives_the_pins_licence_and_credit(folder, monkeypatch):
    monkeypatch.delenv("BSNLP_MIRROR", raising=False)
    dataset = catalog()[folder]
    card = (CARDS / f"{folder}.md").read_text("utf-8")
    assert dataset.licence in card
    assert dataset.credit in " ".join(card.split())
    for file, pin in dataset.files.items():
        [row] = [line for line in card.splitlines() if line.startswith((f"| `{file}`", f"| [`{file}`]"))]
        if pin is None:
            assert "no upstream checksum" in row
        else:
            assert re.fullmatch("[0-9a-f]{40} [0-9a-f]{64}", f"{pin.commit} {pin.sha256}")
            assert source_url(pin) in row
            assert pin.sha256 in row
