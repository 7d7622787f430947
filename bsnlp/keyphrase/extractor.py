"""The estimator."""

import sys
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, Self

import numpy as np
from joblib import cpu_count, effective_n_jobs
from sklearn.exceptions import NotFittedError
from sklearn.utils import check_random_state

from bsnlp.base import TextEstimator, check_choice, check_number, check_same_length, check_seed
from bsnlp.errors import InputError
from bsnlp.evaluation.keyphrases import check_keyphrases, keyphrase_f1
from bsnlp.io.registry import storable
from bsnlp.keyphrase.candidates import find_candidates
from bsnlp.keyphrase.corpus import Corpus
from bsnlp.keyphrase.features import CORPUS_FEATURES, Features
from bsnlp.keyphrase.formula import Formula
from bsnlp.keyphrase.gold import Gold
from bsnlp.keyphrase.grammar import grammar
from bsnlp.keyphrase.history import History
from bsnlp.keyphrase.presets import BASELINES, PRESETS, Preset
from bsnlp.keyphrase.selection import Keyphrase, Selector
from bsnlp.keyphrase.training import prepare, read_labelled, usual_patterns
from bsnlp.keyphrase.words import Words, check_documents, read_words
from bsnlp.lang import language
from bsnlp.parallel import map_batches
from bsnlp.text.collector import collector_paused
from bsnlp.tokenizer import LemmaTokenizer, resolve_tokenizer

PRETRAINED = Path(__file__).with_name("pretrained.txt")
BATCH_SIZE = 16


@storable("keyphrase.GPKeyphraseExtractor")
class GPKeyphraseExtractor(TextEstimator):
    """Ranks a document's phrases by a readable formula, evolved by genetic programming (GPKEX).

    A document is a string or a ``(title, text)`` pair.

    Parameters
    ----------
    lang : str
    top_k : int
        The most phrases to give for a document.
    preset : {"default", "A", "B", "C", "D"}
        A to D are the configurations of the paper: its candidates, features, fitness and breeding.
    formula : str or Formula, optional
        Use this formula and evolve none; "tf-idf" and "published" name the paper's baselines. `fit` then
        learns only patterns and corpus counts, and can be skipped if the formula reads no such counts.
    population_size, generations : int
    max_nodes : int, optional
        The largest formula. By default 40, and unlimited in A to D.
    validation_fraction : float, optional
        The share of documents kept out of breeding, to choose the final formula. By default 0.2; 0 in A to D.
    tokenizer : LemmaTokenizer, optional
    n_jobs : int, optional
        Processes that analyse documents, and threads that score formulas. Results do not depend on it.
    random_state : int, RandomState or None
        Seeds the evolution.
    verbose : bool
        Print a line for each generation to standard error.

    Attributes
    ----------
    formula_ : Formula
        Simplified. Its text can be given back as `formula`.
    history_ : History
        Fitness by generation, with a `plot` method.
    patterns_ : list of str
        The part-of-speech patterns of candidates, such as "AN".

    Examples
    --------
    >>> text = "Cijena nafte opet raste. Analitičari kažu da će cijena nafte pasti tek na proljeće."
    >>> GPKeyphraseExtractor("hr", formula="count * length", top_k=1).predict([text])
    [['cijena nafte']]
    """

    def __init__(
        self,
        lang: str,
        *,
        top_k: int = 5,
        preset: str = "default",
        formula: str | Formula | None = None,
        population_size: int = 500,
        generations: int = 50,
        max_nodes: int | None = None,
        validation_fraction: float | None = None,
        tokenizer: LemmaTokenizer | None = None,
        n_jobs: int | None = None,
        random_state: int | np.random.RandomState | None = 0,
        verbose: bool = False,
    ) -> None:
        self.lang = lang
        self.top_k = top_k
        self.preset = preset
        self.formula = formula
        self.population_size = population_size
        self.generations = generations
        self.max_nodes = max_nodes
        self.validation_fraction = validation_fraction
        self.tokenizer = tokenizer
        self.n_jobs = n_jobs
        self.random_state = random_state
        self.verbose = verbose

    @classmethod
    def pretrained(cls, lang: str, **params: Any) -> Self:
        """An extractor that needs no training and no corpus. `params` are the class's, like `top_k`."""
        formula = PRETRAINED.read_text(encoding="utf-8").strip()
        return cls(lang, **{"formula": formula, **params})._without_corpus()

    def fit(self, X: Any, y: Any = None) -> Self:
        """Learn from documents and a list of keyphrases for each. With a given `formula`, `y` is optional."""
        self._check_params()
        documents = check_documents(X)
        if not documents:
            raise InputError("X has no documents. Give at least one to learn from.")
        if y is None and self.formula is None:
            raise InputError(
                "Evolving a formula needs y, the keyphrases of each document. "
                "Without any, use GPKeyphraseExtractor.pretrained(lang) or give a formula."
            )
        keyphrases = [[] for _ in documents] if y is None else check_keyphrases(y, "y")
        check_same_length(documents, keyphrases)
        rows = zip(documents, keyphrases, strict=True)
        labelled = map_batches(partial(read_labelled, self._tokenizer()), rows, self.n_jobs, BATCH_SIZE)
        return self._fit_analysed(labelled, _print_generation if self.verbose else None)

    def predict(self, X: Any) -> list[list[str]]:
        """Up to `top_k` phrases for each document, best first."""
        return [[phrase.text for phrase in phrases] for phrases in self.extract(X)]

    def extract(self, X: Any) -> list[list[Keyphrase]]:
        """Like `predict`, with the score and the offsets of each phrase."""
        self._check_params()
        ready = self
        if not hasattr(self, "formula_"):
            ready = type(self)(**self.get_params(deep=False))._without_corpus()
        return map_batches(ready._extract_batch, check_documents(X), self.n_jobs, BATCH_SIZE)

    def score(self, X: Any, y: Any) -> float:
        """Mean F1 of the top `top_k` phrases; see `bsnlp.evaluation.keyphrase_f1`."""
        return keyphrase_f1(y, self.predict(X), lang=self.lang, k=self.top_k)

    def _fit_analysed(
        self, labelled: list[tuple[Words, Gold]], report: Callable[[History], None] | None = None
    ) -> Self:
        preset, formula, history = self._preset(), self._given_formula(), History()
        training = prepare(labelled, self.lang, replace(preset, features=()) if formula else preset)
        if formula is None:
            if not training.examples:
                raise InputError(
                    "None of the keyphrases is a candidate phrase of its document. Check that the texts "
                    f"are in {language(self.lang).name} and that they contain their keyphrases."
                )
            from bsnlp.keyphrase.evolution import Evolution  # DEAP is not needed to extract

            threads = min(effective_n_jobs(self.n_jobs), cpu_count())  # a cluster may have more
            search = Evolution(preset, self.top_k, self.population_size, self.generations, threads)
            seed = int(check_random_state(self.random_state).randint(2**31 - 1))
            formula, history = search.run(training.examples, seed, report)
        self.formula_, self.history_ = formula, history
        self.patterns_, self.corpus_ = training.patterns, training.corpus
        return self

    def _without_corpus(self) -> Self:
        self._check_params()
        formula = self._given_formula()
        if formula is None:
            raise NotFittedError("This extractor has no formula yet. Call fit, or use pretrained(lang).")
        if needed := [name for name in formula.features if name in (*CORPUS_FEATURES, "tfidf")]:
            raise NotFittedError(
                f"The formula reads {needed[0]}, which is counted in a corpus. Call fit first."
            )
        self.formula_, self.history_ = formula, History()
        self.patterns_, self.corpus_ = usual_patterns(self.lang, self._preset()), Corpus()
        return self

    @collector_paused()
    def _extract_batch(self, documents: list[tuple[str, str]]) -> list[list[Keyphrase]]:
        return [self._extract_analysed(words) for words in read_words(self._tokenizer(), documents)]

    def _extract_analysed(self, words: Words) -> list[Keyphrase]:
        paper = PRESETS[self.preset].paper
        candidates = find_candidates(words, self.patterns_, None if paper else grammar(self.lang))
        if not candidates.keys:
            return []
        features = Features(candidates, self.lang, self.corpus_)
        scores = self.formula_._program.scores(features.matrix(self.formula_.features))
        return Selector(candidates, self.lang, distinct=not paper).best(scores, self.top_k)

    def _tokenizer(self) -> LemmaTokenizer:
        return resolve_tokenizer(self.lang, self.tokenizer)

    def _preset(self) -> Preset:
        overrides: dict[str, Any] = {
            "max_nodes": self.max_nodes,
            "validation_fraction": self.validation_fraction,
        }
        return replace(PRESETS[self.preset], **{name: v for name, v in overrides.items() if v is not None})

    def _given_formula(self) -> Formula | None:
        if self.formula is None or isinstance(self.formula, Formula):
            return self.formula
        return Formula(
            BASELINES.get(self.formula, self.formula) if isinstance(self.formula, str) else self.formula
        )

    def _check_params(self) -> None:
        language(self.lang)
        check_choice("preset", self.preset, PRESETS)
        check_number("top_k", self.top_k, 1, integer=True)
        check_number("population_size", self.population_size, 2, integer=True)
        check_number("generations", self.generations, 0, integer=True)
        if self.max_nodes is not None:
            check_number("max_nodes", self.max_nodes, 1, integer=True)
        if self.validation_fraction is not None:
            check_number("validation_fraction", self.validation_fraction, 0, 0.9)
        check_seed(self.random_state)
        self._given_formula()

    def _check_loaded(self) -> None:
        if hasattr(self, "formula_"):
            kinds = zip((self.formula_, self.history_, self.corpus_), (Formula, History, Corpus), strict=True)
            if not all(isinstance(*pair) for pair in kinds):
                raise ValueError("the extractor's formula or counts are missing")
            if not all(isinstance(pattern, str) and pattern.isalpha() for pattern in self.patterns_):
                raise ValueError("a part-of-speech pattern is malformed")


def _print_generation(history: History) -> None:
    print(history._describe_latest(), file=sys.stderr)
