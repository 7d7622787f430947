"""From what a user passes as a sentence to the alternative readings of its tokens."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import chain
from typing import Any

from bsnlp.base import check_rows, check_texts
from bsnlp.errors import InputError
from bsnlp.lang import language
from bsnlp.morphology import MorphTagger
from bsnlp.morphology.dictionary import dictionary
from bsnlp.morphology.frequency import frequency_table
from bsnlp.morphology.spelling import with_case_of
from bsnlp.parsing.chart.leaves import Lattice, Reading
from bsnlp.text import Sentence, Token
from bsnlp.text.segment import tokens_from_words
from bsnlp.tokenizer import LemmaTokenizer, resolve_tokenizer

Row = str | list[str] | Sentence

# A reading costs this many units of a rule's weight for each nat that the tagger finds it less likely.
_COST_PER_NAT = 8.0
_MAX_NATS = 3.0
# What the likeliest correction of a word costs, the next one, and the word as typed.
_CORRECTION_COSTS = (0.0, 3.0)
_TYPED_COST = 6.0
_CORRECTED_LENGTHS = range(4, 30)


def check_sentences(X: Any) -> list[Row]:
    if isinstance(X, Sentence):
        raise InputError("X is a single Sentence, so each token would be parsed alone. Put it in a list.")
    return [_checked(row, index) for index, row in enumerate(check_rows(X))]


def _checked(row: Any, index: int) -> Row:
    if isinstance(row, str | Sentence):
        return row
    if isinstance(row, bytes) or not isinstance(row, Iterable):
        raise InputError(
            f"Row {index} of X is {type(row).__name__}. Give a string, a list of words or a Sentence."
        )
    words = check_rows(row, f"sentence {index}")
    if words and all(isinstance(word, Token) for word in words):
        return Sentence(words, " ".join(word.text for word in words))
    return [str(word) for word in check_texts(words, f"sentence {index}")]


def split_sentences(text: str, lang: str, tokenizer: LemmaTokenizer | None) -> list[Sentence]:
    """The sentences of a text with their words untagged, so that the parser weighs every reading."""
    settings = resolve_tokenizer(lang, tokenizer).get_params(deep=False) | {"mode": "dictionary"}
    return LemmaTokenizer(**settings).analyze(text).sentences


def _untagged(row: list[str] | Sentence) -> Sentence:
    """A sentence of new tokens, which the tagger may fill in."""
    if isinstance(row, Sentence):
        return replace(row, tokens=[replace(token) for token in row])
    text = " ".join(row)
    return Sentence(tokens_from_words(row), text, 0, len(text))


class Reader:
    """Tags the sentences that need it, and keeps the tagger's other guesses as further readings."""

    def __init__(self, tokenizer: LemmaTokenizer, n_readings: int, correct_spelling: bool) -> None:
        self._analyzer = LemmaTokenizer(**tokenizer.get_params(deep=False) | {"mode": "context"})._analyzer()
        self._tagger = tokenizer.tagger or MorphTagger.pretrained(tokenizer.lang)
        self._language = language(tokenizer.lang)
        self._n_readings, self._correct_spelling = n_readings, correct_spelling

    def read(self, rows: list[Row]) -> tuple[list[Sentence], list[Lattice]]:
        documents = iter(self._analyzer.analyze([row for row in rows if isinstance(row, str)]))
        sentences, untagged, guessed = [], [], []
        for index, row in enumerate(rows):
            if isinstance(row, str):
                sentences.append(Sentence(next(documents).tokens, row, 0, len(row)))
            elif isinstance(row, Sentence) and all(token.upos for token in row):
                sentences.append(row)
                continue
            else:
                sentences.append(_untagged(row))
                untagged.append(sentences[-1].tokens)
            guessed.append(index)
        self._analyzer.annotate(untagged)
        lattices = [[[Reading(token)] for token in sentence.tokens] for sentence in sentences]
        if self._n_readings > 1:
            self._add_analyses([lattices[index] for index in guessed])
        if self._correct_spelling:
            for index in guessed:
                self._add_corrections(sentences[index].tokens, lattices[index])
        return sentences, lattices

    def _add_analyses(self, lattices: list[Lattice]) -> None:
        words = [[readings[0].token.text for readings in lattice] for lattice in lattices]
        candidates = self._tagger.predict_candidates(words, self._n_readings)
        for readings, analyses in zip(chain(*lattices), chain(*candidates), strict=True):
            token = readings[0].token
            for lemma, upos, feats, score in analyses[1:]:
                nats = analyses[0].score - score
                if nats <= _MAX_NATS:
                    other = replace(token, lemma=lemma, upos=upos, feats=feats)
                    readings.append(Reading(other, _COST_PER_NAT * nats))

    def _add_corrections(self, tokens: list[Token], lattice: Lattice) -> None:
        """Put before each unknown word the common words that are one keystroke away, tagged in context."""
        corrections = {
            at: found for at, token in enumerate(tokens) if (found := self._corrections(token, at))
        }
        for at in corrections:
            lattice[at] = [Reading(token, cost + _TYPED_COST) for token, cost in lattice[at]]
        for rank, cost in enumerate(_CORRECTION_COSTS if corrections else ()):
            words = [token.text for token in tokens]
            for at, found in corrections.items():
                words[at] = found[min(rank, len(found) - 1)]
            [tagged] = self._tagger.predict([words])
            for at, found in corrections.items():
                if rank < len(found):
                    new = tagged[at]
                    token = replace(
                        tokens[at], norm=new.norm, lemma=new.lemma, upos=new.upos, feats=new.feats
                    )
                    lattice[at].insert(rank, Reading(token, cost))

    def _corrections(self, token: Token, position: int) -> list[str]:
        word, code = token.norm.lower(), self._language.code
        frequencies, letters = frequency_table(code), self._language.letters
        may_be_name = position > 0 and not token.norm.islower()
        if may_be_name or len(word) not in _CORRECTED_LENGTHS or word.strip(letters) or word in frequencies:
            return []
        if dictionary(code).lookup_any_case(token.norm) is not None:
            return []
        near = set()
        for cut in range(len(word) + 1):
            before, after = word[:cut], word[cut:]
            near |= {before + after[1:], before + after[1:2] + after[:1] + after[2:]}
            near |= {before + letter + rest for letter in letters for rest in (after, after[1:])}
        known = sorted((other for other in near if other in frequencies), key=lambda w: (-frequencies[w], w))
        return [with_case_of(token.norm, other) for other in known[: len(_CORRECTION_COSTS)]]
