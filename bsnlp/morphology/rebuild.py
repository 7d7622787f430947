"""Rebuilds the bundled taggers: ``python -m bsnlp.morphology.rebuild TREEBANKS [CODE ...]``."""

import argparse
import gc
from pathlib import Path

from bsnlp.errors import InputError
from bsnlp.io.models import save
from bsnlp.lang import LANGUAGES, Language, language
from bsnlp.morphology import transfer
from bsnlp.morphology.engine.resources import recipe
from bsnlp.morphology.tagger import WEIGHTS_FILE, MorphTagger
from bsnlp.morphology.training.card import model_card
from bsnlp.morphology.training.corpora import read_corpora


def rebuild(lang: Language, treebanks: Path) -> None:
    if lang.path("transfer.toml").exists():
        save(transfer.build(lang.code, treebanks, verbose=True), lang.path(WEIGHTS_FILE))
        return
    folder = lang.path("tagger.toml").parent
    tagger = MorphTagger(lang.code, verbose=True, **recipe(lang).get("parameters", {}))
    corpora = read_corpora(lang, treebanks)
    save(tagger.fit(corpora[0], related=corpora[1:]), folder / WEIGHTS_FILE)
    (folder / "tagger.md").write_text(model_card(lang, treebanks, corpora), encoding="utf-8")


def _owner(code: str) -> Language:
    """The language whose tagger this one uses."""
    lang = language(code)
    return language(lang.path("tagger.toml").parent.name)


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(
        prog="python -m bsnlp.morphology.rebuild", description="Rebuild the bundled taggers."
    )
    parser.add_argument(
        "treebanks", type=Path, help="the folder that holds hr_set/, lt_alksnis/ and the rest"
    )
    parser.add_argument("codes", nargs="*", help="languages to rebuild; by default all")
    options = parser.parse_args(arguments)
    # Searching millions of live tokens for cycles is slow and finds none.
    gc.disable()
    try:
        for lang in dict.fromkeys(map(_owner, options.codes or LANGUAGES)):
            rebuild(lang, options.treebanks)
            gc.collect()
    except (InputError, OSError) as error:
        parser.exit(1, f"Error: {error}\n")


if __name__ == "__main__":
    main()
