"""First and second persons and imperatives, made from the third persons that fill treebanks of news."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import islice
from typing import Any

from bsnlp.lang import Language
from bsnlp.morphology.dictionary import dictionary
from bsnlp.text import Feats, Sentence, Token

_SENTENCES_PER_RULE = 60
_LONGEST = 8


def reinflected(
    lang: Language, sentences: Sequence[Sentence], rules: Sequence[Mapping[str, Any]]
) -> list[Sentence]:
    """Short sentences that open with a verb of the treebank in another form.

    A rule changes the ``endings`` (``old>new``) of verbs that have the features ``from``, and sets
    those of ``to``; the value ``_`` removes a feature. Where the language has a dictionary, it must
    confirm the new form.
    """
    return [
        made
        for number, rule in enumerate(rules)
        # Each rule starts elsewhere in the corpus, so that no sentence is used by all.
        for made in islice(_apply(lang, _rotated(sentences, number / len(rules)), rule), _SENTENCES_PER_RULE)
    ]


def _rotated(sentences: Sequence[Sentence], share: float) -> list[Sentence]:
    start = int(share * len(sentences))
    return [*sentences[start:], *sentences[:start]]


def _apply(lang: Language, sentences: list[Sentence], rule: Mapping[str, Any]) -> Iterator[Sentence]:
    wanted, changes = Feats.parse(rule["from"]), Feats.parse(rule["to"])
    used = set()
    for sentence in sentences:
        for index, verb in enumerate(sentence):
            if (
                verb.upos not in ("VERB", "AUX")
                or verb.text in used
                or not wanted.items() <= verb.feats.items()
            ):
                continue
            if form := _new_form(lang, verb, rule["endings"]):
                used.add(verb.text)
                feats = Feats(
                    {name: value for name, value in {**verb.feats, **changes}.items() if value != "_"}
                )
                before = [
                    token for token in sentence[max(index - 1, 0) : index] if token.text in lang.negations
                ]
                words = [*before, replace(verb, text=form, feats=feats), *_clause(sentence[index + 1 :])]
                yield Sentence([replace(words[0], text=words[0].text.capitalize()), *words[1:]])


def _new_form(lang: Language, verb: Token, endings: str) -> str | None:
    word = verb.text.lower()
    for old, new in (change.split(">") for change in endings.split()):
        form = word.removesuffix(old) + new
        if word.endswith(old) and (
            not lang.dictionary_code or dictionary(lang.code).lookup(form) == verb.lemma
        ):
            return form
    return None


def _clause(tokens: list[Token]) -> list[Token]:
    ends = (index for index, token in enumerate(tokens) if token.upos == "PUNCT")
    return tokens[: min(next(ends, _LONGEST) + 1, _LONGEST)]
