"""`bsnlp sentiment`: train, predict and evaluate."""

from collections import Counter
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from bsnlp.cli import common
from bsnlp.errors import InputError

if TYPE_CHECKING:
    from bsnlp.io.tables import Table

app = common.new_app(
    "Tell positive texts from negative ones, with a lexicon or with a model of your own labels."
)

_CLASSIFIERS = {"default": "SentimentClassifier", "nb": "NaiveBayesClassifier", "svm": "SVMClassifier"}
_BATCH_SIZE = 1024

Lexicon = Annotated[
    list[str] | None,
    typer.Option(
        "--lexicon",
        metavar="FILE",
        help="A lexicon in place of the bundled one. Repeat to combine several; 'bundled' names ours.",
        show_default=False,
    ),
]


@app.command()
def train(
    file: common.File = None,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE", help="Model file to write."),
    ] = None,
    lang: common.Lang = None,
    classifier: Annotated[
        str, typer.Option("--classifier", metavar="NAME", help="default, or the paper's nb or svm.")
    ] = "default",
    folds: Annotated[
        int | None,
        typer.Option(
            "--folds", metavar="N", min=2, help="Also print the scores of an N-fold cross-validation."
        ),
    ] = None,
    text_column: common.TextColumn = None,
    label_column: common.LabelColumn = None,
    encoding: common.Encoding = None,
    sheet: common.Sheet = None,
    seed: common.Seed = 0,
    jobs: common.Jobs = None,
    scheduler: common.Scheduler = None,
    quiet: common.Quiet = False,
) -> None:
    """Learn from a table of texts and labels."""
    from bsnlp.io.tables import open_table

    classifier = classifier.lower()
    if classifier not in _CLASSIFIERS:
        raise InputError(f"There is no classifier {classifier!r}. Give --classifier default, nb or svm.")
    columns = {"text": text_column, "label": label_column}
    with common.running(file, output=output, jobs=jobs, scheduler=scheduler, quiet=quiet) as n_jobs:
        if output or not folds:
            common.check_model_output(output)
        from bsnlp import save, sentiment
        from bsnlp.cli.sentiment_scores import cross_validate, labelled, print_scores

        with open_table(file, columns, lang=lang, encoding=encoding, sheet=sheet) as table:
            rows = list(common.progress(labelled(table), "rows read"))
        texts, labels = map(list, zip(*rows, strict=True))
        model = getattr(sentiment, _CLASSIFIERS[classifier])(
            common.choose_language(lang, texts), n_jobs=n_jobs
        )
        if "random_state" in model.get_params():
            model.set_params(random_state=seed)
        sizes = ", ".join(f"{label:.40} {size:,}" for label, size in Counter(labels).most_common())
        common.note(f"Learning from {len(texts):,} texts: {sizes}.")
        if folds:
            print_scores(cross_validate(model, texts, labels, folds, seed))
        if output:
            model._fit(texts, labels, partial(common.progress, unit="batches analysed"))
            save(model.set_params(n_jobs=None), output)
            common.note(f"Saved {output}.")


@app.command()
def predict(
    file: common.File = None,
    model: common.Model = None,
    lexicon: Lexicon = None,
    lang: common.Lang = None,
    output: common.Output = None,
    format: common.Format = None,
    explain: Annotated[
        bool, typer.Option("--explain", help="Add the five weightiest words, with offsets.")
    ] = False,
    text_column: common.TextColumn = None,
    encoding: common.Encoding = None,
    sheet: common.Sheet = None,
    jobs: common.Jobs = None,
    scheduler: common.Scheduler = None,
    quiet: common.Quiet = False,
) -> None:
    """Add a prediction to each row. Without --model, a lexicon decides."""
    from bsnlp.io.output import table_format, table_writer
    from bsnlp.io.tables import open_table

    nested = table_format(output, format).startswith("json")
    inputs = file, model, *(lexicon or ())
    with common.running(*inputs, output=output, jobs=jobs, scheduler=scheduler, quiet=quiet) as n_jobs:
        saved, lang = _load(model, lexicon, lang)
        with open_table(file, {"text": text_column}, lang=lang, encoding=encoding, sheet=sheet) as table:
            classifier = saved or _lexicon_classifier(table, lexicon, lang, encoding)
            probable = hasattr(classifier, "predict_proba")
            figures = [f"p_{label}" for label in classifier.classes_] if probable else ["score"]
            work = partial(_predict, classifier, explain, nested)
            results = common.process(work, table, lambda row: row["text"], n_jobs, batch_size=_BATCH_SIZE)
            with table_writer(
                output, [*table.header, "prediction", *figures, *["words"] * explain], format
            ) as write:
                for row, cells in results:
                    write([*row.cells, *cells])


@app.command()
def evaluate(
    file: common.File = None,
    model: common.Model = None,
    lexicon: Lexicon = None,
    lang: common.Lang = None,
    output: common.Output = None,
    format: Annotated[
        str | None,
        typer.Option(
            "--format", "-f", metavar="NAME", help="csv, tsv, jsonl, json or xlsx: a row for each class."
        ),
    ] = None,
    text_column: common.TextColumn = None,
    label_column: common.LabelColumn = None,
    encoding: common.Encoding = None,
    sheet: common.Sheet = None,
    jobs: common.Jobs = None,
    scheduler: common.Scheduler = None,
    quiet: common.Quiet = False,
) -> None:
    """Print per-class scores and a confusion matrix. Without --model, a lexicon is scored."""
    from bsnlp.io.output import table_format
    from bsnlp.io.tables import open_table

    table_format(output, format)
    inputs = file, model, *(lexicon or ())
    columns = {"text": text_column, "label": label_column}
    with common.running(*inputs, output=output, jobs=jobs, scheduler=scheduler, quiet=quiet) as n_jobs:
        from bsnlp.cli.sentiment_scores import align, labelled, print_scores, write_scores

        saved, lang = _load(model, lexicon, lang)
        with open_table(file, columns, lang=lang, encoding=encoding, sheet=sheet) as table:
            classifier = saved or _lexicon_classifier(table, lexicon, lang, encoding)
            rows = labelled(table)
            results = common.process(
                classifier.predict, rows, lambda row: row[0], n_jobs, batch_size=_BATCH_SIZE
            )
            counts = Counter((label, str(guess)) for (_, label), guess in results)
        counts = align(counts, list(map(str, classifier.classes_)), table.name)
        if output or format:
            write_scores(counts, output, format)
        else:
            print_scores(counts)


def _load(path: Path | None, lexicon: list[str] | None, lang: str | None) -> tuple[Any, str | None]:
    """The saved classifier, if one is named, and the language."""
    if path is None:
        return None, lang
    if lexicon:
        raise InputError("--model and --lexicon are two ways to decide. Give one of them.")
    from bsnlp import sentiment

    expected = tuple(getattr(sentiment, name) for name in ("LexiconClassifier", *_CLASSIFIERS.values()))
    model = common.load_model(path, expected, lang, fitted="classes_")
    return model, model.lang


def _lexicon_classifier(
    table: "Table", lexicon: list[str] | None, lang: str | None, encoding: str | None
) -> Any:
    from bsnlp.sentiment import LexiconClassifier

    lang = common.choose_language(lang, (row["text"] for row in table.peek()))
    if not lexicon:
        common.note("No --model, so the bundled lexicon decides.")
    return LexiconClassifier(lang, lexicon=lexicon or "bundled", encoding=encoding).fit()


def _predict(classifier: Any, explain: bool, nested: bool, texts: list[str]) -> list[list[Any]]:
    """The cells to add to each text's row."""
    if hasattr(classifier, "predict_proba"):
        figures = classifier.predict_proba(texts)
        labels = classifier.classes_[figures.argmax(axis=1)]
    else:
        labels = classifier.predict(texts)
        figures = classifier.decision_function(texts).reshape(len(texts), -1).max(axis=1, keepdims=True)
    rows = [[label, *row] for label, row in zip(labels.tolist(), figures.round(4).tolist(), strict=True)]
    for row, explanation in zip(rows, classifier.explain(texts) if explain else (), strict=False):
        words = [
            {"text": word.text, "start": word.start, "end": word.end, "weight": round(word.weight, 4)}
            for word in explanation.top()
        ]
        row.append(
            words if nested else ["{text} [{start}:{end}] {weight:+.2f}".format(**word) for word in words]
        )
    return rows
