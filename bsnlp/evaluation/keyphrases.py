"""Rank-based measures for keyphrase extraction, against one annotator or the votes of many."""

import math
from collections.abc import Callable, Iterable, Mapping
from functools import lru_cache
from itertools import accumulate
from statistics import fmean
from typing import Any

import regex

from bsnlp.base import check_choice, check_number, check_rows, check_same_length, check_texts
from bsnlp.errors import InputError
from bsnlp.lang import language
from bsnlp.text.normalize import fold, normalizer

__all__ = ["keyphrase_f1", "keyphrase_gap", "keyphrase_precision", "keyphrase_recall", "keyphrase_votes"]

_AGREEMENT = {"weak": 2, "strong": 5}
_WORD = regex.compile(r"\w+(?:[-'’ʼ]\w+)*")


def keyphrase_votes(annotations: Iterable[Iterable[str]], *, lang: str) -> dict[str, int]:
    """Count the annotators who chose each keyphrase of one document, merging forms of the same phrase.

    Parameters
    ----------
    annotations : list of lists of str
        Each annotator's keyphrases.
    lang : str
        Two phrases match if their spellings or their simplemma lemmas are equal, ignoring case, spaces,
        punctuation and diacritics. All the keyphrase measures match in this way.

    Examples
    --------
    >>> keyphrase_votes([["ruska nafta", "burza"], ["Ruske nafte"]], lang="hr")
    {'ruska nafta': 2, 'burza': 1}
    """
    votes: dict[str, int] = {}
    first_seen: dict[str, str] = {}
    for phrases in check_keyphrases(annotations, "annotations"):
        chosen = []
        for phrase in phrases:
            keys = _keys(phrase, lang)
            chosen.append(next((first_seen[key] for key in keys if key in first_seen), phrase))
            first_seen.update(dict.fromkeys(keys, chosen[-1]))
        for phrase in dict.fromkeys(chosen):
            votes[phrase] = votes.get(phrase, 0) + 1
    return votes


def keyphrase_precision(
    y_true: Any, y_pred: Any, *, lang: str, k: int = 10, agreement: int | str = 1
) -> float:
    """P@k: the share of the top `k` places that hold a keyphrase, averaged over documents.

    Parameters
    ----------
    y_true : list
        For each document its keyphrases, or a mapping from keyphrase to votes (see `keyphrase_votes`).
        Documents with no keyphrase at the level of agreement are left out.
    y_pred : list of lists of str
        The extracted phrases, best first. Each keyphrase is credited once.
    lang : str
    k : int
    agreement : int, "weak" or "strong"
        The votes that make a phrase a keyphrase. "weak" is 2 and "strong" is 5, as in the GPKEX paper.

    Examples
    --------
    >>> votes = [{"nafta": 6, "burza": 2, "dolar": 1}]
    >>> keyphrase_precision(votes, [["burze", "dolar", "nafta", "rast"]], lang="hr", k=4, agreement="weak")
    0.5
    """
    return _at_k(lambda found, total: found / k, y_true, y_pred, lang, k, agreement)


def keyphrase_recall(y_true: Any, y_pred: Any, *, lang: str, k: int = 10, agreement: int | str = 1) -> float:
    """R@k: the share of a document's keyphrases in the top `k`. Arguments as for `keyphrase_precision`.

    Examples
    --------
    >>> keyphrase_recall([{"nafta": 6, "burza": 5}], [["nafta", "rast"]], lang="hr", agreement="strong")
    0.5
    """
    return _at_k(lambda found, total: found / total, y_true, y_pred, lang, k, agreement)


def keyphrase_f1(y_true: Any, y_pred: Any, *, lang: str, k: int = 5, agreement: int | str = 1) -> float:
    """F1@k: each document's harmonic mean of P@k and R@k, averaged. Arguments as for `keyphrase_precision`.

    Examples
    --------
    >>> keyphrase_f1([["nafta", "burza", "dolar"]], [["nafta", "rast"]], lang="hr", k=2)
    0.4
    """
    return _at_k(lambda found, total: 2 * found / (k + total), y_true, y_pred, lang, k, agreement)


def keyphrase_gap(y_true: Any, y_pred: Any, *, lang: str) -> float:
    """Generalized average precision (Kishida 2005) of whole rankings, with votes as grades of relevance.

    At each rank that holds a keyphrase, take the mean of the votes down to that rank. GAP is the sum of
    these means over the same sum for the ideal ranking; with one annotator it is average precision.
    Arguments as for `keyphrase_precision`.

    Examples
    --------
    >>> keyphrase_gap([{"nafta": 3, "burza": 1}], [["burza", "nafta"]], lang="hr")  # (1 + 2) / (3 + 2)
    0.6
    """

    def total(grades: list[float]) -> float:
        sums = enumerate(zip(grades, accumulate(grades), strict=True), 1)
        return sum(so_far / rank for rank, (grade, so_far) in sums if grade)

    return fmean(total(got) / total(ideal) for got, ideal in _graded(y_true, y_pred, lang, None, 1))


def check_keyphrases(rows: Any, name: str) -> list[list[str]]:
    """A list of phrases for each row; of a mapping from phrase to votes, the phrases."""
    checked = []
    for index, row in enumerate(check_rows(rows, name)):
        if isinstance(row, str):
            raise InputError(f"Row {index} of {name} is one string. Give a list of phrases for each row.")
        phrases = (
            list(row) if isinstance(row, Mapping) else sorted(row, key=str) if isinstance(row, set) else row
        )
        checked.append(check_texts(phrases, f"row {index} of {name}"))
    return checked


def _at_k(
    measure: Callable[[int, int], float], y_true: Any, y_pred: Any, lang: str, k: int, agreement: int | str
) -> float:
    check_number("k", k, 1, integer=True)
    if isinstance(agreement, str):
        check_choice("agreement", agreement, _AGREEMENT)
        agreement = _AGREEMENT[agreement]
    check_number("agreement", agreement, 1, integer=True)
    graded = _graded(y_true, y_pred, lang, k, agreement)
    return fmean(measure(sum(map(bool, got)), len(ideal)) for got, ideal in graded)


def _graded(
    y_true: Any, y_pred: Any, lang: str, k: int | None, agreement: int
) -> list[tuple[list[float], list[float]]]:
    """For each document, the votes for its predictions in their order and those of the ideal ranking."""
    rows = check_rows(y_true, "y_true")
    predictions = check_keyphrases(y_pred, "y_pred")
    check_same_length(rows, predictions, ("y_true", "y_pred"))
    graded = []
    for row, phrases, predicted in zip(rows, check_keyphrases(rows, "y_true"), predictions, strict=True):
        unfound: dict[tuple[str, ...], float] = {}
        for phrase in phrases:
            votes = row[phrase] if isinstance(row, Mapping) else 1
            check_number(f"votes for {phrase!r}", votes, 0, math.inf)
            if votes >= agreement and (keys := _keys(phrase, lang)):
                unfound[keys] = max(votes, unfound.get(keys, 0))
        ideal = sorted(unfound.values(), reverse=True)
        got = []
        for phrase in predicted[:k]:
            keys = _keys(phrase, lang)
            match = next((gold for gold in unfound if not set(keys).isdisjoint(gold)), ())
            got.append(unfound.pop(keys if keys in unfound else match, 0))
        if ideal:
            graded.append((got, ideal))
    if not graded:
        raise InputError(
            f"No document has a keyphrase with {agreement} or more votes, so there is nothing to measure. "
            "Give keyphrases, or lower the agreement."
        )
    return graded


@lru_cache(maxsize=200_000)
def _keys(phrase: str, lang: str) -> tuple[str, ...]:
    """A phrase's spelling and its lemmas, marked so that neither can equal the other."""
    import simplemma

    facts = language(lang)
    words = [normalizer(facts.code)(word).lower() for word in _WORD.findall(phrase)]
    code = facts.dictionary_code
    lemmas = [simplemma.lemmatize(word, lang=code) for word in words] if code else words
    spelling, lemmatized = (
        "".join(filter(str.isalnum, fold("".join(part).lower()))) for part in (words, lemmas)
    )
    return (spelling, f"={lemmatized}") if spelling else ()
