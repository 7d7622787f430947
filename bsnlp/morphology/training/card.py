"""The model card that goes with bundled weights."""

import textwrap
from collections.abc import Sequence
from pathlib import Path

from bsnlp.lang import Language
from bsnlp.morphology.engine.resources import recipe
from bsnlp.morphology.training.corpora import credit
from bsnlp.text import Sentence

_WIDTH = 110


def model_card(lang: Language, treebanks: Path, corpora: Sequence[Sequence[Sentence]]) -> str:
    plan = recipe(lang)
    entries = plan["corpus"]
    folders = dict.fromkeys(name.partition("/")[0] for entry in entries for name in entry["files"])
    borrowed = [
        credited
        for used, credited in (
            (lang.dictionary_code, "the dictionary of simplemma (Adrien Barbaresi)"),
            (lang.frequency_code, "the frequency list of wordfreq (Robyn Speer)"),
            (plan.get("analyser"), "the dictionary of pymorphy3 (Mikhail Korobov and others)"),
        )
        if used
    ]
    training = ["| files | words | role |", "| --- | --- | --- |"]
    for number, (entry, sentences) in enumerate(zip(entries, corpora, strict=True)):
        role = "related" if number else "conventions followed"
        role += (
            ", in part" * ("from" in entry)
            + ", sampled" * ("words" in entry)
            + ", respelt by rule" * ("respell" in entry)
        )
        role += ", with verbs put into other persons by rule" * ("reinflect" in entry)
        training.append(f"| {', '.join(entry['files'])} | {sum(map(len, sentences)):,} | {role} |")
    credits = ["| treebank | licence | creators |", "| --- | --- | --- |"]
    credits += [f"| {folder} | {' | '.join(credit(treebanks / folder))} |" for folder in folders]
    blocks = [
        f"# {lang.name} tagger",
        _wrap(
            "`tagger.bsnlp` gives parts of speech, Universal Dependencies features and lemmas. It holds "
            "weights of hashed features, the tags and the edit scripts, and no sentence or word list. "
            "Its licence is CC BY-SA 4.0. "
            "docs/benchmarks.md has its accuracy, and docs/tagging.md its method and limits."
        ),
        "## Training data",
        "\n".join(training),
        _wrap(
            "Sentences that repeat a test sentence, or eight words of one, are left out. "
            + (
                f"The tagger also reads, from the installed packages, {' and '.join(borrowed)}."
                if borrowed
                else ""
            )
        ),
        "## Credits",
        "\n".join(credits),
        *([_wrap(plan["note"])] if "note" in plan else []),
        "## Rebuilding",
        f"`python -m bsnlp.morphology.rebuild TREEBANKS {lang.code}` follows `tagger.toml`.",
    ]
    return "\n\n".join(blocks) + "\n"


def _wrap(text: str) -> str:
    return textwrap.fill(text.strip(), _WIDTH, break_on_hyphens=False)
