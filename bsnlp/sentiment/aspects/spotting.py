"""Finding the clues and the possible aspects in tagged sentences."""

from collections.abc import Sequence
from functools import lru_cache

from bsnlp.lang import Language
from bsnlp.morphology.dictionary import dictionary
from bsnlp.sentiment.aspects.candidates import Span
from bsnlp.sentiment.aspects.opinion_lexicon import OpinionLexicon, clue_entries, spelt
from bsnlp.sentiment.lexicon.reading import Hit
from bsnlp.sentiment.lexicon.rules import RuleScorer, lexicon_scorer
from bsnlp.text import Token


class Spotter:
    def __init__(self, lexicon: OpinionLexicon, lang: Language, *, any_noun: bool) -> None:
        self._any_noun = any_noun
        self._vague = {word for line in lang.lines("vague_nouns.txt") for word in line.split()}
        self._lemma = dictionary(lang.code).lemma
        self._ignored = {spelt(term, lang) for term in lexicon.ignored}
        is_bundled = not (lexicon.clues or lexicon.aspects or lexicon.ignored)
        self._scorer = (
            lexicon_scorer(lang.code) if is_bundled else RuleScorer(clue_entries(lexicon, lang), lang)
        )
        # Listed aspects by their first word, the longest first.
        self._listed: dict[str, list[list[str]]] = {}
        terms = dict.fromkeys(spelt(term, lang) for term in lexicon.aspects if term.strip())
        for words in sorted(map(str.split, terms), key=len, reverse=True):
            self._listed.setdefault(words[0], []).append(words)

    def clues(self, tokens: Sequence[Token]) -> list[Hit]:
        """The hits that are words; smileys are about nothing in particular."""
        hits = self._scorer.read_tokens(tokens).hits
        return [
            self._as_tagged(hit, tokens[hit.start])
            for hit in hits
            if hit.score and tokens[hit.start].kind not in ("emoticon", "emoji")
        ]

    def _as_tagged(self, hit: Hit, token: Token) -> Hit:
        """A neuter adjective is spelt like its adverb, whose entry is found first."""
        lemma = token.lemma.lower()
        is_adjective = token.upos == "ADJ" and hit.entry == token.norm.lower()
        agrees = is_adjective and self._scorer.polarity(lemma) * hit.polarity > 0
        return hit._replace(entry=lemma) if agrees else hit

    def aspects(self, tokens: Sequence[Token], clues: Sequence[Hit]) -> dict[Span, str]:
        """The spans that an opinion may be about, with their names."""
        in_clue = {at for hit in clues for at in range(hit.start, hit.stop)}
        found: dict[Span, str] = {}
        end = 0
        for at, token in enumerate(tokens):
            lemma = token.lemma.lower()
            if at < end or token.kind != "word" or lemma in self._ignored:
                continue
            if words := self._listed_at(tokens, at):
                end = at + len(words)
                found[at, end] = " ".join(words)
            elif (
                self._any_noun
                and at not in in_clue
                and token.upos in ("NOUN", "PROPN")
                and len(lemma) > 1
                and lemma not in self._vague
            ):
                found[at, at + 1] = lemma
        return found

    def _listed_at(self, tokens: Sequence[Token], at: int) -> list[str] | None:
        for first in self._spellings(tokens[at]):
            for words in self._listed.get(first, ()):
                rest = tokens[at + 1 : at + len(words)]
                if len(rest) == len(words) - 1 and all(
                    word in (spellings := self._spellings(token)) or self._lemma(word) in spellings
                    for word, token in zip(words[1:], rest, strict=True)
                ):
                    return words
        return None

    @staticmethod
    def _spellings(token: Token) -> tuple[str, str]:
        return token.lemma.lower(), token.norm.lower()


def spotter_for(lexicon: OpinionLexicon, lang: Language, *, any_noun: bool) -> Spotter:
    """A spotter for the lexicon as it is now. The last few are kept, as indexing the clues is slow."""
    return _spotter(
        tuple(lexicon.clues.items()), tuple(lexicon.aspects), tuple(lexicon.ignored), lang, any_noun
    )


@lru_cache(maxsize=4)
def _spotter(
    clues: tuple[tuple[str, float], ...],
    aspects: tuple[str, ...],
    ignored: tuple[str, ...],
    lang: Language,
    any_noun: bool,
) -> Spotter:
    return Spotter(OpinionLexicon(dict(clues), aspects, ignored), lang, any_noun=any_noun)
