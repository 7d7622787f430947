"""Rebuilds the bundled link model: ``python -m bsnlp.parsing.ranking.rebuild DATA_HOME``."""

import argparse
from pathlib import Path

from bsnlp.datasets import list_treebanks, load_treebank
from bsnlp.errors import InputError
from bsnlp.io.atomic import check_writable
from bsnlp.io.models import save
from bsnlp.parsing.ranking.examples import Corpus
from bsnlp.parsing.ranking.scorer import BUNDLED_MODEL, model_language
from bsnlp.parsing.ranking.training import train

# How often an epoch shows each tree. Small languages get more turns, and so do the dev files,
# which follow today's annotation conventions more closely than the compiled train files.
SHARES = {
    "be_hse": {"train": 1.0, "dev": 2.0},
    "cs_cac": {"dev": 2.0},
    "cs_cltt": {"train": 0.6},
    "cs_pud": {"train": 1.5},
    "hr_set": {"train": 1.3, "dev": 2.0},
    "lt_alksnis": {"train": 2.0, "dev": 2.5},
    "lt_hse": {"train": 1.0},
    "lv_lvtb": {"train": 0.5, "dev": 1.0},
    "pl_pud": {"train": 2.0},
    "ru_gsd": {"dev": 3.0},
    "ru_poetry": {"train": 1.0},
    "ru_pud": {"train": 2.0},
    "ru_taiga": {"train": 1.5},
    "ru_taiga-2020": {"dev": 2.0},
    "sk_snk": {"train": 0.18, "dev": 1.5},
    "sl_ssj": {"train": 0.7, "dev": 1.3},
    "sl_sst": {"train": 0.25},
    "sr_set": {"train": 0.8, "dev": 1.3},
    "uk_parlamint": {"train": 1.2, "dev": 2.0},
}


def corpora(data_home: Path, *, with_dev: bool) -> list[Corpus]:
    found = []
    for name in list_treebanks(commercial=True):
        for split, share in SHARES.get(name, {}).items():
            if split == "dev" and not with_dev:
                continue
            treebank = load_treebank(name, split, data_home=data_home)
            found.append(Corpus(model_language(treebank.lang), treebank.sentences, share))
    return found


def main() -> None:
    options = argparse.ArgumentParser(description=__doc__)
    options.add_argument("data_home", type=Path, help="the folder that holds ud/")
    options.add_argument("--output", type=Path, default=BUNDLED_MODEL)
    options.add_argument("--epochs", type=int, default=9)
    options.add_argument("--without-dev", action="store_true", help="keep the dev files free for tuning")
    args = options.parse_args()
    try:
        check_writable(args.output)
        trees = corpora(args.data_home, with_dev=not args.without_dev)
    except InputError as error:
        options.exit(1, f"{error}\n")
    model = train(
        trees,
        start=128,
        epochs=args.epochs,
        least_count=7,
        seed=0,
        report=lambda step: print(step, flush=True),
    )
    save(model, args.output)


if __name__ == "__main__":
    main()
