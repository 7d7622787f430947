"""Training sentences, as they stand in the treebank and as people would have typed them."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from random import Random

from bsnlp.errors import InputError
from bsnlp.lang import Language
from bsnlp.morphology.engine.chain import MAX_WORDS
from bsnlp.morphology.engine.tagset import UPOS
from bsnlp.text import Feats, Sentence, Token
from bsnlp.text.normalize import fold, normalizer

FOLDS = 3
# Neighbouring sentences share rare words, so they share a fold.
_BLOCK = 40
_OLD_NAMES = {"CONJ": "CCONJ"}
# These describe the sentence or the writer's slip, not the word.
_IGNORED_FEATURES = ("ExtPos", "Typo")
# What a clitic adds to the verb that it is written with.
_CLITIC_FEATURES = ("Person", "Mood")
_NOISY_WORDS = 40_000
_NOISY_SHARE = 0.2


@dataclass(frozen=True, slots=True)
class Example:
    words: list[str]
    tags: list[str]
    lemmas: list[str]
    corpus: int  # 0 is the one whose conventions are learned
    fold: int


def read_examples(lang: Language, corpora: Sequence[Sequence[Sequence[Token]]]) -> list[Example]:
    normalize = cache(normalizer(lang.code))
    examples = []
    for corpus, sentences in enumerate(corpora):
        block = max(1, min(_BLOCK, len(sentences) // (4 * FOLDS)))
        for row, sentence in enumerate(sentences):
            _check(sentence, f"Row {row} of {f'related[{corpus - 1}]' if corpus else 'the sentences'}")
            for tokens in _writings(sentence):
                for start in range(0, len(tokens), MAX_WORDS):
                    piece = tokens[start : start + MAX_WORDS]
                    words = [normalize(token.text) for token in piece]
                    tags = [_tag(token.upos, _as_feats(token.feats)) for token in piece]
                    lemmas = [normalize(token.lemma).lower() if _has_lemma(token) else "" for token in piece]
                    examples.append(Example(words, tags, lemmas, corpus, row // block % FOLDS))
    return examples


def noisy_copies(examples: Sequence[Example], random: Random) -> Iterator[Example]:
    """Copies without diacritics, capitals or the final full stop. A small corpus gets more of them."""
    share = max(_NOISY_SHARE, _NOISY_WORDS / sum(len(example.words) for example in examples))
    for example in examples:
        if random.random() >= share:
            continue
        words = example.words
        if random.random() < 0.85:
            # Some write dj for đ, and some d.
            short = random.random() < 0.3
            words = [fold(word.replace("đ", "d") if short else word) for word in words]
        if random.random() < 0.35:
            recase = str.lower if random.random() < 0.85 else str.upper
            words = list(map(recase, words))
        if words != example.words:
            end = -1 if len(words) > 1 and words[-1] == "." and random.random() < 0.5 else None
            yield replace(example, words=words[:end], tags=example.tags[:end], lemmas=example.lemmas[:end])


def _check(sentence: Sequence[Token], name: str) -> None:
    if not isinstance(sentence, Collection | Sentence) or not all(
        isinstance(token, Token) for token in sentence
    ):
        raise InputError(
            f"{name} is not a list of tagged tokens. Read a treebank with bsnlp.text.read_conllu."
        )
    for token in sentence:
        if token.upos not in UPOS and token.upos not in _OLD_NAMES:
            raise InputError(
                f"{name} has {token.upos or '_'!r} as the part of speech of {token.text[:40]!r}. "
                f"Give every word one of {', '.join(UPOS)}."
            )


def _writings(sentence: Sequence[Token]) -> Iterator[list[Token]]:
    """The syntactic words and then, as the tokenizer does not split them, the multiword tokens whole."""
    tokens = list(sentence)
    yield tokens
    multiwords = getattr(sentence, "multiwords", None)
    if multiwords:
        tokens = tokens.copy()
        for first, last, form in sorted(multiwords, reverse=True):
            host, *clitics = tokens[first:last]
            if host.upos == "ADP" and clitics:
                host, clitics = clitics[-1], []
            feats = dict(host.feats)
            for clitic in clitics if "VerbForm" in feats else ():
                feats |= {name: clitic.feats[name] for name in _CLITIC_FEATURES if name in clitic.feats}
            tokens[first:last] = [Token(form, lemma=host.lemma, upos=host.upos, feats=feats)]
        yield tokens


def _has_lemma(token: Token) -> bool:
    """Treebanks fill the lemma of a foreign or mistyped word with a dash or the like."""
    return token.lemma == token.text or token.lemma[:1].isalnum()


def _as_feats(feats: Mapping[str, str]) -> Feats:
    return feats if isinstance(feats, Feats) else Feats(feats)


@lru_cache(maxsize=10_000)
def _tag(upos: str, feats: Feats) -> str:
    kept = Feats({name: value for name, value in feats.items() if name not in _IGNORED_FEATURES})
    return f"{_OLD_NAMES.get(upos, upos)} {kept}"
