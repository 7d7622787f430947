"""HybridParser: a grammar licenses trees, and link lengths or learned scores rank them."""

import os
from collections.abc import Iterable, Sequence
from functools import partial
from typing import Any, Self

from bsnlp.base import TextEstimator, check_choice, check_number
from bsnlp.errors import InputError
from bsnlp.evaluation.parsing import AttachmentScores, attachment_scores
from bsnlp.io.registry import storable
from bsnlp.io.text import open_text
from bsnlp.lang import language
from bsnlp.parallel import map_batches
from bsnlp.parsing.chart.ranking import LearnedRanking, Ranking, ShallowRanking
from bsnlp.parsing.chart.search import Search
from bsnlp.parsing.ranking import LinkScorer
from bsnlp.parsing.readings import Reader, Row, check_sentences
from bsnlp.parsing.rules.compiler import load_grammar
from bsnlp.parsing.rules.grammar import Grammar
from bsnlp.parsing.trees.constituents import Legend
from bsnlp.parsing.trees.parse import Parse
from bsnlp.text import Sentence, Token, read_conllu
from bsnlp.text.collector import collector_paused
from bsnlp.threads import one_blas_thread
from bsnlp.tokenizer import LemmaTokenizer, resolve_tokenizer

MAX_LENGTH = 200
MAX_PARSES = 20

Sentences = Iterable[str | Sequence[str] | Sequence[Token] | Sentence]
Treebank = Iterable[Sequence[Token] | Sentence] | str | os.PathLike[str]


@storable("parsing.HybridParser")
class HybridParser(TextEstimator):
    """Builds the dependency, constituency and hybrid trees of a sentence from rules that you can edit.

    A new parser works by its rules alone and prefers short links. `pretrained` and `fit` add a learned
    ranking, which is much more accurate.

    Parameters
    ----------
    lang : str
        One of `bsnlp.LANGUAGES`.
    grammar : path, optional
        A file of rules, in place of the language's own. It is read again whenever it changes.
    tokenizer : LemmaTokenizer, optional
        Splits and tags the sentences. It is always run in context mode.
    q : float
        By rules alone, a link between words i and j weighs ``|j - i| ** q``.
    alpha : int
        By rules alone, how many layers of equal weight a cell of the chart keeps for each head.
    max_length : int
        A sentence of more tokens is parsed in pieces, which are then glued. At most 200.
    n_readings : int, optional
        How many of the tagger's analyses of a word the grammar may choose from. By default 3 by rules
        alone, and 1 with a learned ranking, which gains little from more.
    correct_spelling : bool
        Offer the grammar, for each unknown word, the common words that are one keystroke away.
    epochs : int
        Passes over the treebank in `fit`.
    network_size : int, optional
        Make `fit` train a new network of this width, rather than train the bundled one further.
    random_state : int, RandomState or None
        Seeds `fit`.
    n_jobs : int, optional
        Workers for `predict`, `predict_nbest` and `score`, as in joblib.
    verbose : bool
        Report the progress of `fit` on standard error.

    Attributes
    ----------
    scorer_ : object
        The learned ranking, after `fit` or `pretrained`.

    Examples
    --------
    >>> [parse] = HybridParser.pretrained("ru").predict(["Синий мяч лежит на песке."])
    >>> [(token.text, token.head, token.deprel) for token in parse.tokens[:3]]
    [('Синий', 2, 'amod'), ('мяч', 3, 'nsubj'), ('лежит', 0, 'root')]
    """

    scorer_: LinkScorer

    def __init__(
        self,
        lang: str,
        *,
        grammar: str | os.PathLike[str] | None = None,
        tokenizer: LemmaTokenizer | None = None,
        q: float = 2.0,
        alpha: int = 2,
        max_length: int = 120,
        n_readings: int | None = None,
        correct_spelling: bool = False,
        epochs: int = 10,
        network_size: int | None = None,
        random_state: Any = 0,
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        self.lang = lang
        self.grammar = grammar
        self.tokenizer = tokenizer
        self.q = q
        self.alpha = alpha
        self.max_length = max_length
        self.n_readings = n_readings
        self.correct_spelling = correct_spelling
        self.epochs = epochs
        self.network_size = network_size
        self.random_state = random_state
        self.n_jobs = n_jobs
        self.verbose = verbose

    @classmethod
    def pretrained(cls, lang: str, **params: Any) -> Self:
        """A parser with the bundled ranking. `params` are those of the constructor, such as `grammar`."""
        parser = cls(language(lang).code, **params)
        parser.scorer_ = LinkScorer.pretrained(parser.lang)
        return parser

    def fit(self, X: Treebank, y: None = None) -> Self:
        """Learn the ranking, and with it the valency preferences of words, from dependency trees.

        Parameters
        ----------
        X : iterable of sentences, or path
            Tagged tokens with `head` and `deprel`, as `bsnlp.text.read_conllu` gives, or a CoNLL-U file.
        y : None
            The trees are in the tokens.
        """
        self._checked_grammar()
        self.scorer_ = LinkScorer(
            language(self.lang).code,
            epochs=self.epochs,
            network_size=self.network_size,
            random_state=self.random_state,
            verbose=self.verbose,
        ).fit([sentence.tokens for sentence in self._treebank(X)])
        return self

    def predict(self, X: Sentences) -> list[Parse]:
        """The best parse of each sentence.

        A sentence is a string, a list of words, or a `Sentence`. One whose tokens all have `upos` keeps
        its tags. A string is never split into several sentences: `LemmaTokenizer.analyze` does that.
        """
        return [parses[0] for parses in self.predict_nbest(X, 1)]

    def predict_nbest(self, X: Sentences, k: int = 5) -> list[list[Parse]]:
        """For each sentence, from one to `k` parses with different dependency trees, best first."""
        check_number("k", k, 1, MAX_PARSES, integer=True)
        parse = partial(self._parse, self._checked_grammar(), k)
        return map_batches(parse, check_sentences(X), self.n_jobs, batch_size=512)

    def score(self, X: Treebank, y: None = None) -> float:
        """The labelled attachment score on a treebank, from its words alone and without punctuation."""
        return self._scores(X).las

    def _scores(self, X: Treebank) -> AttachmentScores:
        gold = self._treebank(X)
        parses = self.predict([[token.text for token in sentence] for sentence in gold])
        return attachment_scores(gold, [parse.tokens for parse in parses])

    @collector_paused()
    @one_blas_thread()
    def _parse(self, grammar: Grammar, k: int, rows: list[Row]) -> list[list[Parse]]:
        n_readings = self.n_readings or (1 if hasattr(self, "scorer_") else 3)
        reader = Reader(resolve_tokenizer(self.lang, self.tokenizer), n_readings, self.correct_spelling)
        sentences, lattices = reader.read(rows)
        found = Search(grammar, self._ranking(grammar), self.max_length).best_trees(lattices, k)
        legend = Legend(grammar.columns, grammar.variants)
        return [
            [Parse(sentence, tree, legend) for tree in trees]
            for sentence, trees in zip(sentences, found, strict=True)
        ]

    def _ranking(self, grammar: Grammar) -> Ranking:
        if hasattr(self, "scorer_"):
            return LearnedRanking(grammar, self.scorer_)
        return ShallowRanking(grammar, self.q, self.alpha)

    def _checked_grammar(self) -> Grammar:
        resolve_tokenizer(self.lang, self.tokenizer)
        check_number("q", self.q, 0, 4)
        check_number("alpha", self.alpha, 1, MAX_PARSES, integer=True)
        check_number("max_length", self.max_length, 2, MAX_LENGTH, integer=True)
        if self.n_readings is not None:
            check_number("n_readings", self.n_readings, 1, 10, integer=True)
        check_choice("correct_spelling", self.correct_spelling, (False, True))
        return load_grammar(language(self.lang).code, self.grammar)

    def _treebank(self, X: Treebank) -> list[Sentence]:
        if isinstance(X, os.PathLike) or (isinstance(X, str) and os.path.isfile(X)):
            with open_text(X, lang=self.lang) as lines:
                X = list(read_conllu(lines, lines.name))
        sentences = []
        for index, row in enumerate(check_sentences(X)):
            if not isinstance(row, Sentence) or any(token.head is None for token in row):
                raise InputError(
                    f"Sentence {index + 1} has no dependency tree. Give sentences whose tokens have heads, "
                    "as bsnlp.text.read_conllu reads them from a treebank."
                )
            sentences.append(row)
        if not any(sentences):
            raise InputError("The treebank has no sentences. Give at least one.")
        return sentences

    def _check_loaded(self) -> None:
        if hasattr(self, "scorer_") and not isinstance(self.scorer_, LinkScorer):
            raise ValueError("its ranking is not a link scorer")

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.requires_fit = False
        return tags
