"""`bsnlp keyphrases`: extract, train and evaluate."""

from functools import partial
from operator import attrgetter
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from bsnlp.cli import common
from bsnlp.errors import InputError

if TYPE_CHECKING:
    from bsnlp.keyphrase import GPKeyphraseExtractor, History
    from bsnlp.keyphrase.sources import Source

app = common.new_app("Extract the keyphrases of documents, with a ready formula or one evolved on yours.")

_BATCH_SIZE = 16
_DOCUMENT = attrgetter("document")
_GAP_DEPTH = 50
_GENERATIONS_PER_NOTE = 10

_TEXTS_HELP = "A text file, a folder of them, or a table with a text column. Default: standard input."
_LABELLED_HELP = "A table with text and keyphrases columns, or a folder with NAME.key beside each NAME.txt."
Texts = Annotated[Path | None, typer.Argument(metavar="[PATH]", help=_TEXTS_HELP, show_default=False)]
Labelled = Annotated[Path, typer.Argument(metavar="PATH", help=_LABELLED_HELP, show_default=False)]
TopK = Annotated[
    int | None,
    typer.Option("--top-k", "-k", metavar="N", min=1, help="Phrases for each document. Default: 5."),
]
FormulaText = Annotated[
    str | None, typer.Option("--formula", metavar="TEXT", help="Rank by this formula, like 'count * rarity'.")
]
TitleColumn = Annotated[str | None, common.column_option("title")]
KeyphrasesColumn = Annotated[str | None, common.column_option("keyphrases")]


@app.command()
def extract(
    path: Texts = None,
    lang: common.Lang = None,
    model: common.Model = None,
    formula: FormulaText = None,
    top_k: TopK = None,
    details: Annotated[
        bool, typer.Option("--details", help="Write a row for each phrase, with its score and offsets.")
    ] = False,
    rows: Annotated[
        bool, typer.Option("--rows", help="Read a text file or standard input as a document on each row.")
    ] = False,
    output: common.Output = None,
    format: common.Format = None,
    text_column: common.TextColumn = None,
    title_column: TitleColumn = None,
    id_column: common.IdColumn = None,
    encoding: common.Encoding = None,
    sheet: common.Sheet = None,
    jobs: common.Jobs = None,
    scheduler: common.Scheduler = None,
    quiet: common.Quiet = False,
) -> None:
    """Write each document's keyphrases, best first."""
    from bsnlp.io.output import table_writer
    from bsnlp.keyphrase.sources import open_documents

    columns = {"text": text_column, "title": title_column, "id": id_column}
    saved, lang = _load(model, lang)
    with (
        common.running(path, model, output=output, jobs=jobs, scheduler=scheduler, quiet=quiet) as n_jobs,
        open_documents(
            path, columns, output=output, rows=rows, lang=lang, encoding=encoding, sheet=sheet
        ) as source,
    ):
        extractor = _extractor(source, lang, saved, formula, top_k)
        added = ["rank", "keyphrase", "score", "spans", "title_spans"] if details else ["keyphrases"]
        with table_writer(output, [*source.header, *added], format) as write:
            for entry, phrases in common.process(
                extractor.extract, source.entries, _DOCUMENT, n_jobs, unit="documents", batch_size=_BATCH_SIZE
            ):
                if not details:
                    write([*entry.cells, [phrase.text for phrase in phrases]])
                for rank, phrase in enumerate(phrases if details else [], 1):
                    score = float(f"{phrase.score:.6g}")
                    write([*entry.cells, rank, phrase.text, score, phrase.spans, phrase.title_spans])


@app.command()
def train(
    path: Labelled,
    output: Annotated[Path, typer.Option("--output", "-o", metavar="FILE", help="The model file to write.")],
    lang: common.Lang = None,
    preset: Annotated[
        str, typer.Option("--preset", metavar="NAME", help="default, or the paper's A, B, C or D.")
    ] = "default",
    formula: FormulaText = None,
    top_k: TopK = None,
    population_size: Annotated[int, typer.Option(metavar="N", min=2, help="Formulas in a generation.")] = 500,
    generations: Annotated[int, typer.Option(metavar="N", min=0, help="Rounds of breeding.")] = 50,
    max_nodes: Annotated[
        int | None, typer.Option(metavar="N", min=1, help="Size of the largest formula. Default: by preset.")
    ] = None,
    seed: common.Seed = 0,
    text_column: common.TextColumn = None,
    title_column: TitleColumn = None,
    keyphrases_column: KeyphrasesColumn = None,
    encoding: common.Encoding = None,
    sheet: common.Sheet = None,
    jobs: common.Jobs = None,
    scheduler: common.Scheduler = None,
    quiet: common.Quiet = False,
) -> None:
    """Evolve a formula, print it and save the model."""
    from bsnlp.io.models import save
    from bsnlp.keyphrase import GPKeyphraseExtractor
    from bsnlp.keyphrase.sources import open_documents
    from bsnlp.keyphrase.training import read_labelled

    columns = {"text": text_column, "title": title_column, "keyphrases": keyphrases_column}
    with (
        common.running(path, output=output, jobs=jobs, scheduler=scheduler, quiet=quiet) as n_jobs,
        open_documents(path, columns, output=output, lang=lang, encoding=encoding, sheet=sheet) as source,
    ):
        common.check_model_output(output)
        extractor = GPKeyphraseExtractor(
            common.choose_language(lang, source.sample()),
            top_k=top_k or 5,
            preset=preset.upper() if len(preset) == 1 else preset,
            formula=formula,
            population_size=population_size,
            generations=generations,
            max_nodes=max_nodes,
            n_jobs=n_jobs,
            random_state=seed,
        )
        extractor._check_params()
        read = partial(read_labelled, extractor._tokenizer())
        results = common.process(
            read,
            source.entries,
            attrgetter("document", "keyphrases"),
            n_jobs,
            unit="documents",
            batch_size=_BATCH_SIZE,
        )
        labelled = [result for _, result in results]
        if not labelled:
            raise InputError(f"{path} has no documents. Add some rows below the header.")
        given = sum(gold.count for _, gold in labelled)
        found = sum(len(set(gold.spans.values())) for _, gold in labelled)
        common.note(
            f"Documents: {len(labelled):,}. Keyphrases: {given:,}, of which {found:,} occur in theirs."
        )
        extractor._fit_analysed(labelled, _note_generation)
        save(extractor.set_params(n_jobs=None), output)
        print(extractor.formula_)


@app.command()
def evaluate(
    path: Labelled,
    lang: common.Lang = None,
    model: common.Model = None,
    formula: FormulaText = None,
    top_k: TopK = None,
    output: common.Output = None,
    format: common.Format = None,
    text_column: common.TextColumn = None,
    title_column: TitleColumn = None,
    keyphrases_column: KeyphrasesColumn = None,
    encoding: common.Encoding = None,
    sheet: common.Sheet = None,
    jobs: common.Jobs = None,
    scheduler: common.Scheduler = None,
    quiet: common.Quiet = False,
) -> None:
    """Measure F1, precision, recall and GAP, in percent."""
    from bsnlp.evaluation import keyphrases as measures
    from bsnlp.io.output import table_format, table_writer
    from bsnlp.keyphrase.sources import open_documents

    table_format(output, format)
    columns = {"text": text_column, "title": title_column, "keyphrases": keyphrases_column}
    saved, lang = _load(model, lang)
    with (
        common.running(path, model, output=output, jobs=jobs, scheduler=scheduler, quiet=quiet) as n_jobs,
        open_documents(path, columns, output=output, lang=lang, encoding=encoding, sheet=sheet) as source,
    ):
        extractor = _extractor(source, lang, saved, formula, top_k)
        k, lang = extractor.top_k, extractor.lang
        predict = extractor.set_params(top_k=max(k, _GAP_DEPTH)).predict
        entries = (entry for entry in source.entries if entry.keyphrases)
        results = common.process(
            predict, entries, _DOCUMENT, n_jobs, unit="documents", batch_size=_BATCH_SIZE
        )
        pairs = [(entry.keyphrases, phrases) for entry, phrases in results]
        if not pairs:
            raise InputError(f"{path} has no document with keyphrases. Add some to measure against.")
        gold, predicted = zip(*pairs, strict=True)
        values = {f"F1@{k}": measures.keyphrase_f1(gold, predicted, lang=lang, k=k)}
        for depth in (k, 10):
            values[f"P@{depth}"] = measures.keyphrase_precision(gold, predicted, lang=lang, k=depth)
            values[f"R@{depth}"] = measures.keyphrase_recall(gold, predicted, lang=lang, k=depth)
        values["GAP"] = measures.keyphrase_gap(gold, predicted, lang=lang)
        with table_writer(output, ["measure", "value"], format) as write:
            write(["documents", len(pairs)])
            for name, value in values.items():
                write([name, round(100 * value, 1)])


def _load(model: Path | None, lang: str | None) -> tuple[Any, str | None]:
    """The saved extractor, if one is named, and the language."""
    from bsnlp.keyphrase import GPKeyphraseExtractor

    saved = model and common.load_model(model, GPKeyphraseExtractor, lang)
    return saved, saved.lang if saved else lang


def _extractor(
    source: "Source", lang: str | None, saved: Any, formula: str | None, top_k: int | None
) -> "GPKeyphraseExtractor":
    from sklearn.exceptions import NotFittedError

    from bsnlp.keyphrase import GPKeyphraseExtractor

    try:
        if saved is None:
            given = {} if formula is None else {"formula": formula}
            extractor = GPKeyphraseExtractor.pretrained(
                common.choose_language(lang, source.sample()), **given
            )
        else:
            extractor = saved
            if formula is not None:
                extractor.formula_ = extractor.set_params(formula=formula)._given_formula()
            extractor.predict([])
    except NotFittedError as error:
        raise InputError(
            f"{str(error).partition('. ')[0]}. Run bsnlp keyphrases train and give --model."
        ) from None
    return extractor.set_params(top_k=top_k or extractor.top_k)


def _note_generation(history: "History") -> None:
    if (len(history) - 1) % _GENERATIONS_PER_NOTE == 0:
        common.note(history._describe_latest())
