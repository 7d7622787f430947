"""The corpora that a language's ``tagger.toml`` names, read from a folder of treebanks."""

import gzip
import re
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from pathlib import Path
from random import Random
from typing import Any, NamedTuple

from bsnlp.errors import InputError
from bsnlp.lang import Language
from bsnlp.morphology.engine.resources import recipe
from bsnlp.morphology.spelling import with_case_of
from bsnlp.morphology.training.dialogue import reinflected
from bsnlp.text import Sentence, Token, read_conllu

_RUN = 8  # sentences that share this many words in a row count as the same


class Credit(NamedTuple):
    licence: str
    creators: str


def credit(folder: Path) -> Credit:
    """Read a treebank's SOURCE.md, and refuse a licence that the package cannot pass on."""
    try:
        source = (folder / "SOURCE.md").read_text(encoding="utf-8")
    except OSError as error:
        raise InputError(f"Cannot read {error.filename}. Name the folder that holds {folder.name}.") from None
    fields = dict(re.findall(r"^(Licence|Creators): (.*)$", source, re.MULTILINE))
    if not fields.get("Licence", "").startswith("CC BY-SA"):
        raise InputError(f"{folder.name} is not under CC BY-SA. Take it out of tagger.toml.")
    return Credit(fields["Licence"], fields.get("Creators", ""))


def read_split(treebanks: Path, name: str) -> list[Sentence]:
    """The sentences of a split such as ``hr_set/dev``."""
    with gzip.open(treebanks / f"{name}.conllu.gz", "rt", encoding="utf-8") as lines:
        return list(read_conllu(lines, name))


def read_corpora(lang: Language, treebanks: Path) -> list[list[Sentence]]:
    """The corpus to follow and then the related ones, without any sentence of a test set."""
    held_out = _test_marks(treebanks, (lang.code, *lang.relatives))
    corpora = []
    for entry in recipe(lang)["corpus"]:
        sentences = []
        for name in entry["files"]:
            folder, _, split = name.partition("/")
            credit(treebanks / folder)
            if split == "test":
                raise InputError(f"{name} is a test set. Take it out of tagger.toml.")
            sentences += [
                found for found in read_split(treebanks, name) if held_out.isdisjoint(_marks(found))
            ]
        if "from" in entry:
            sentences = [
                found for found in sentences if re.search(entry["from"], found.comments.get("from", ""))
            ]
        if "words" in entry:
            sentences = _sample(sentences, entry["words"])
        _rewrite(sentences, entry)
        corpora.append(sentences + reinflected(lang, sentences, entry.get("reinflect", ())))
    return corpora


def _marks(sentence: Iterable[Token]) -> Iterator[int]:
    words = tuple(token.text.lower() for token in sentence if token.text.isalpha())
    for start in range(max(1, len(words) - _RUN + 1)) if words else ():
        yield hash(words[start : start + _RUN])


def _test_marks(treebanks: Path, codes: Sequence[str]) -> set[int]:
    folders = [path.parent.name for code in codes for path in treebanks.glob(f"{code}_*/test.conllu.gz")]
    return {
        mark
        for folder in folders
        for found in read_split(treebanks, f"{folder}/test")
        for mark in _marks(found)
    }


def _sample(sentences: list[Sentence], words: int) -> list[Sentence]:
    share, random = words / sum(map(len, sentences)), Random(0)
    return [sentence for sentence in sentences if random.random() < share]


def _rewrite(sentences: list[Sentence], entry: dict[str, Any]) -> None:
    """Respell a relative's words so that they look more like the language's own."""
    rules = [(re.compile(pattern), replacement) for pattern, replacement in entry.get("respell", ())]

    @cache
    def respell(word: str) -> str:
        spelt = word.lower()
        for pattern, replacement in rules:
            spelt = pattern.sub(replacement, spelt)
        return with_case_of(word, spelt) or word

    for sentence in sentences if rules else ():
        for token in sentence:
            token.text, token.lemma = respell(token.text), respell(token.lemma)
