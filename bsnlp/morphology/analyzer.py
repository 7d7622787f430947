"""The work behind LemmaTokenizer, shared by all tokenizers with the same settings in a process."""

from collections.abc import Iterable
from functools import lru_cache, partial
from itertools import chain
from typing import Protocol

from bsnlp.lang import Language
from bsnlp.morphology.dictionary import dictionary
from bsnlp.morphology.memo import DocumentCache, Memo
from bsnlp.morphology.negation import drops_negation
from bsnlp.morphology.terms import TermMaker
from bsnlp.text._letters import is_plain_word
from bsnlp.text.collector import collector_paused
from bsnlp.text.document import NO_FEATS, Document, Feats, Token
from bsnlp.text.normalize import fold, normalizer
from bsnlp.text.segment import Segmenter, has_bracket_smiles

_UPOS_OF_KIND = {"punct": "PUNCT", "number": "NUM", "word": "", "mention": "PROPN", "hashtag": "X"}
_NEGATED = Feats.parse("Polarity=Neg")
_MEMO_SIZE = 100_000


class Tagger(Protocol):
    def annotate(self, sentences: list[list[Token]]) -> object: ...


class Analyzer:
    """Segments texts and fills in their tokens, from the tagger if there is one, else from the dictionary."""

    def __init__(
        self,
        lang: Language,
        *,
        tagger: Tagger | None,
        in_context: bool,
        fold_diacritics: bool,
        stop_words: frozenset[str],
        abbreviations: tuple[str, ...],
    ) -> None:
        self._language = lang
        self._tagger = tagger
        self._in_context = in_context
        self._fold = fold_diacritics
        self._normalize = normalizer(lang.code)
        self._dictionary = dictionary(lang.code)
        self._segmenter = Segmenter(lang, self._dictionary.is_common_word, abbreviations)
        self._make_terms = TermMaker(lang, fold_diacritics=fold_diacritics, stop_words=stop_words)
        self._terms = lru_cache(_MEMO_SIZE)(self._make_terms)
        self._drops_negation = lru_cache(_MEMO_SIZE)(self._is_negated)
        # One memo for writers who use diacritics and one for those who do not.
        self._words = [Memo(partial(self._read_token, bare), _MEMO_SIZE) for bare in (False, True)]
        self._runs = [Memo(partial(self._read_run, bare), _MEMO_SIZE) for bare in (False, True)]
        self.documents = DocumentCache()

    @collector_paused()
    def analyze(self, texts: list[str]) -> list[Document]:
        documents = [Document(text, self._segmenter.sentences(text)) for text in texts]
        if self._in_context:
            self._tag([sentence.tokens for document in documents for sentence in document.sentences])
        else:
            for document in documents:
                self._look_up(document.tokens, self._is_bare(document.text))
        return documents

    def annotate(self, sentences: list[list[Token]]) -> None:
        if self._in_context:
            self._tag(sentences)
        else:
            for tokens in sentences:
                self._look_up(tokens, self._is_bare(" ".join(token.text for token in tokens)))

    def terms(self, token: Token) -> tuple[str, ...]:
        norm = token.norm or token.text
        # Numbers and addresses seldom repeat, and would only crowd the memo.
        make = self._terms if token.kind == "word" else self._make_terms
        return make(norm, token.lemma or norm, token.kind, token.feats.get("Polarity") == "Neg")

    def terms_of(self, tokens: Iterable[Token]) -> list[str]:
        return list(chain.from_iterable(map(self.terms, tokens)))

    @collector_paused()
    def dictionary_terms(self, texts: list[str]) -> list[list[str]]:
        """The terms of `analyze` in dictionary mode, found without making tokens or sentences."""
        return list(map(self._dictionary_terms, texts))

    def _dictionary_terms(self, text: str) -> list[str]:
        if has_bracket_smiles(text):
            return self.terms_of(self._look_up(self._segmenter.tokens(text), self._is_bare(text)))
        return list(chain.from_iterable(map(self._runs[self._is_bare(text)].__getitem__, text.split())))

    def _is_bare(self, text: str) -> bool:
        return self._fold or self._dictionary.lacks_diacritics(text)

    def _spelling(self, word: str) -> str:
        # Folding first makes the outcome the same however many diacritics were typed.
        return fold(self._normalize(word)) if self._fold else self._normalize(word)

    def _tag(self, sentences: list[list[Token]]) -> None:
        assert self._tagger is not None
        words = [token for tokens in sentences for token in tokens if token.kind == "word"]
        written = [token.text for token in words] if self._fold else []
        for token, text in zip(words, written, strict=False):
            token.text = self._spelling(text)
        self._tagger.annotate(sentences)
        for token, text in zip(words, written, strict=False):
            token.text = text
        initial = self._language.negations[0][0]
        for token in [token for token in words if token.norm[:1].lower() == initial]:
            if self._drops_negation(token.norm, token.lemma) and token.feats.get("Polarity") != "Neg":
                token.feats = Feats.parse(str(Feats({**token.feats, "Polarity": "Neg"})))

    def _look_up(self, tokens: list[Token], bare: bool) -> list[Token]:
        words = self._words[bare]
        for token in tokens:
            if token.kind == "word":
                token.norm, token.lemma, token.feats = words[token.text]
            else:
                token.norm = token.lemma = token.text
                token.upos = _UPOS_OF_KIND.get(token.kind, "SYM")
        return tokens

    def _is_negated(self, norm: str, lemma: str) -> bool:
        return drops_negation(self._language, norm.lower(), lemma.lower())

    def _read_word(self, bare: bool, word: str) -> tuple[str, str]:
        norm = self._spelling(word)
        if norm[-1] == ".":
            return norm, norm
        if self._tagger is None:
            return self._dictionary.read(norm, bare)
        # A language without a dictionary asks its tagger about the word alone.
        token = Token(norm, 0, len(norm))
        self._tagger.annotate([[token]])
        return token.norm, token.lemma

    def _read_token(self, bare: bool, word: str) -> tuple[str, str, Feats]:
        norm, lemma = self._read_word(bare, word)
        return norm, lemma, _NEGATED if self._is_negated(norm, lemma) else NO_FEATS

    def _read_run(self, bare: bool, run: str) -> tuple[str, ...]:
        if is_plain_word(run):
            return self._make_terms(*self._read_word(bare, run), "word")
        word = run.rstrip(",.!?")
        if is_plain_word(word) and not (run[len(word)] == "." and self._segmenter.words.may_keep_dot(word)):
            return self._runs[bare][word]
        terms: list[str] = []
        for start, end, kind in self._segmenter.words.split(run):
            piece = run[start:end]
            if kind == "word" and is_plain_word(piece):
                terms += self._runs[bare][piece]
            elif kind == "word":
                terms += self._make_terms(*self._read_word(bare, piece), kind)
            elif kind != "punct":
                terms += self._make_terms(piece, piece, kind)
        return tuple(terms)
