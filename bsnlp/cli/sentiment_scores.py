"""Labels and scores for `bsnlp sentiment`."""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from sklearn.base import clone

from bsnlp.cli import common
from bsnlp.errors import InputError
from bsnlp.evaluation.classification import class_scores
from bsnlp.io.cells import parse_key, parse_number
from bsnlp.io.output import table_writer
from bsnlp.io.roles import shorten
from bsnlp.io.tables import Table
from bsnlp.sentiment.lexicon.labels import label_signs
from bsnlp.sentiment.supervised.labels import MOST_CLASSES

Pairs = Counter[tuple[str, str]]


def _key(label: str) -> object:
    """The same for "Good." and "good", and for "4,5" and "4.5"."""
    number = parse_number(label)
    return parse_key(label).casefold().removesuffix(".") if number is None else number


def labelled(table: Table) -> Iterator[tuple[str, str]]:
    """The text and label of each row that has both. A label keeps the spelling it had first."""
    spellings: dict[object, str] = {}
    merged: dict[str, str] = {}
    skipped, first_skipped = 0, ""
    for row in table:
        text, label = row["text"], row["label"]
        if not (text and label):
            skipped, first_skipped = skipped + 1, first_skipped or row.where
            continue
        if label not in merged:
            merged[label] = spellings.setdefault(_key(label), label)
            if merged[label] != label:
                common.warn(
                    f"{row.where}: reading the label {shorten(label)!r} as {shorten(merged[label])!r}."
                )
            if len(spellings) > MOST_CLASSES:
                raise InputError(
                    f"{table.name} has over {MOST_CLASSES} different labels, such as {shorten(label)!r}. "
                    "Name the right column with --label-column, or group the labels."
                )
        yield text, merged[label]
    if not merged:
        raise InputError(
            f"{table.name} has no row with both a text and a label. Check the file and its columns."
        )
    if skipped:
        common.warn(
            f"Rows without a text or a label were left out: {skipped:,}, the first at {first_skipped}."
        )


def align(counts: Pairs, classes: list[str], name: str) -> Pairs:
    """Spell the file's labels as the classifier does: "Pos" and "1" can mean "positive"."""
    labels = sorted({label for label, _ in counts})
    by_key = {_key(label): label for label in classes}
    known = {label: by_key[_key(label)] for label in labels if _key(label) in by_key}
    if len(known) < len(labels):
        known = _by_polarity(labels, classes) or known
    strangers = ", ".join([shorten(label) for label in labels if label not in known][:10])
    answers = ", ".join(map(shorten, classes[:10]))
    if not known:
        raise InputError(
            f"{name} has the labels {strangers}, but the classifier answers {answers}. Rename the labels, or "
            "learn them with: bsnlp sentiment train"
        )
    if strangers:
        common.warn(f"The classifier never answers {strangers}, so those rows count as errors.")
    aligned: Pairs = Counter()
    for (label, guess), count in counts.items():
        aligned[known.get(label, label), guess] += count
    return aligned


def _by_polarity(labels: list[str], classes: list[str]) -> dict[str, str]:
    try:
        by_sign = dict(zip(label_signs(classes), classes, strict=True))
        signs = label_signs(labels)
    except InputError:
        return {}
    return {label: by_sign[sign] for label, sign in zip(labels, signs, strict=True) if sign in by_sign}


def cross_validate(model: Any, texts: list[str], labels: list[str], n_folds: int, seed: int) -> Pairs:
    from sklearn.model_selection import StratifiedKFold

    rarest, size = Counter(labels).most_common()[-1]
    if size < n_folds:
        raise InputError(
            f"The label {shorten(rarest)!r} is on {size} of the rows, too few for {n_folds} folds. "
            "Add examples, or lower --folds."
        )
    counts: Pairs = Counter()
    splits = StratifiedKFold(n_folds, shuffle=True, random_state=seed).split(texts, labels)
    for train, test in common.progress(splits, "folds", n_folds):
        fitted = clone(model).fit([texts[i] for i in train], [labels[i] for i in train])
        guesses = fitted.predict([texts[i] for i in test]).tolist()
        counts.update(zip([labels[i] for i in test], guesses, strict=True))
    return counts


def write_scores(counts: Pairs, output: Path | None, format: str | None) -> None:
    """A table with a row for each class: its scores, then its row of the confusion matrix."""
    scores = class_scores(counts)
    columns = ["label", "precision", "recall", "f1", "texts", *(f"as_{label}" for label in scores.labels)]
    figures = np.column_stack([scores.precision, scores.recall, scores.f1]).round(4)
    with table_writer(output, columns, format) as write:
        for label, own, confused in zip(scores.labels, figures, scores.confusion, strict=True):
            write([label, *own, confused.sum(), *confused])


def print_scores(counts: Pairs) -> None:
    scores = class_scores(counts)
    names = ["".join(filter(str.isprintable, shorten(label))) for label in scores.labels]
    sizes = scores.confusion.sum(axis=1)
    # A class that was only ever guessed, like a lexicon's "neutral", has no recall to average.
    present = np.flatnonzero(sizes)
    figures = np.column_stack([scores.precision, scores.recall, scores.f1])
    lines = [(names[i], figures[i], sizes[i]) for i in present]
    lines.append(("macro average", figures[present].mean(axis=0), sizes.sum()))
    _print_grid(
        [
            ["", "precision", "recall", "F1", "texts"],
            *([name, *(f"{value:.3f}" for value in values), f"{size:,}"] for name, values, size in lines),
            ["accuracy", "", "", f"{scores.accuracy:.3f}", f"{sizes.sum():,}"],
        ]
    )
    print("\nConfusion matrix (rows: true label, columns: prediction)")
    _print_grid([["", *names], *([names[i], *(f"{n:,}" for n in scores.confusion[i])] for i in present)])


def _print_grid(rows: list[list[str]]) -> None:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for name, *cells in rows:
        print(name.ljust(widths[0]), *map(str.rjust, cells, widths[1:]), sep="  ")
