"""`bsnlp aspects`: a table of opinions and a report."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from bsnlp.cli import common
from bsnlp.errors import InputError

if TYPE_CHECKING:
    from bsnlp.io.rows import Row
    from bsnlp.sentiment import AspectExtractor, Opinion

app = common.new_app()

_COLUMNS = ["review", "aspect", "clue", "polarity", "negated", "quote"]
_COLUMNS += ["aspect_start", "aspect_end", "clue_start", "clue_end"]
_ACQUIRED_FROM = 3_000


@app.command()
def aspects(
    file: common.File = None,
    output: Annotated[
        Path | None,
        typer.Option(
            "--output",
            "-o",
            metavar="FILE",
            help="The table of opinions; - for standard output. Default: NAME-opinions.csv in this folder.",
        ),
    ] = None,
    format: common.Format = None,
    report: Annotated[
        Path | None,
        common.option("--report", metavar="FILE", help="The HTML report. Default: beside the table."),
    ] = None,
    lexicon: Annotated[
        Path | None,
        common.option(
            "--lexicon", metavar="FILE", help="Your clues and aspects, as --save-lexicon writes them."
        ),
    ] = None,
    save_lexicon: Annotated[
        Path | None,
        common.option("--save-lexicon", metavar="FILE", help="Write the clues and aspects in use, to edit."),
    ] = None,
    listed_only: Annotated[
        bool, typer.Option("--listed-only", help="Take no noun for an aspect unless the lexicon lists it.")
    ] = False,
    model: common.Model = None,
    lang: common.Lang = None,
    text_column: common.TextColumn = None,
    rating_column: Annotated[str | None, common.column_option("rating")] = None,
    id_column: common.IdColumn = None,
    encoding: common.Encoding = None,
    sheet: common.Sheet = None,
    jobs: common.Jobs = None,
    scheduler: common.Scheduler = None,
    quiet: common.Quiet = False,
) -> None:
    """Find what reviews praise and complain of. Ratings, if any, help to learn the domain's words."""
    from bsnlp.io.output import atomic_write, is_stdout, table_format, table_writer
    from bsnlp.io.tables import open_table

    named = not is_stdout(file)
    stem = f"{file.name.partition('.')[0]}-opinions" if file and named else "opinions"
    output = output or Path(f"{stem}.{table_format(None, format or 'csv')}")
    table_format(output, format)
    if report is None and not is_stdout(output):
        report = output.with_name(Path(output.name.removesuffix(".gz")).stem + ".html")
    if save_lexicon:
        table_format(save_lexicon)
    _check_outputs([file, model, lexicon], [output, report, save_lexicon])
    with common.running(file, output=output, jobs=jobs, scheduler=scheduler, quiet=quiet) as n_jobs:
        from bsnlp.lang import language
        from bsnlp.sentiment.aspects.report import html_report
        from bsnlp.sentiment.aspects.summary import Summary

        extractor = _load(model, lexicon, lang)
        lang = extractor.lang if extractor else lang
        optional = {"rating": rating_column, "id": id_column}
        with open_table(
            file, {"text": text_column}, optional, lang=lang, encoding=encoding, sheet=sheet
        ) as table:
            extractor = extractor or _acquire(table.peek(_ACQUIRED_FROM), lexicon, lang, encoding)
            extractor.set_params(unlisted_aspects=extractor.unlisted_aspects and not listed_only)
            facts = language(extractor.lang)
            summary = Summary(facts.negations[0])
            kept = [
                at
                for at in range(len(table.header))
                if at not in (table.columns["text"], table.columns.get("id"))
            ]
            with table_writer(output, [*_COLUMNS, *(table.header[at] for at in kept)], format) as write:
                results = common.process(
                    extractor.predict, table, lambda row: row["text"], n_jobs, unit="reviews"
                )
                for number, (row, opinions) in enumerate(results, 1):
                    review = row["id"] or str(number)
                    summary.add(review, row["text"], opinions)
                    for opinion in opinions:
                        write([*_cells(review, row["text"], opinion), *(row.cells[at] for at in kept)])
                if save_lexicon:
                    extractor._lexicon().write(save_lexicon)
                if report:
                    with atomic_write(report) as page:
                        page.write(
                            html_report(summary, file.name if file and named else "the reviews", facts.code)
                        )
        written = ", ".join(str(path) for path in (output, report, save_lexicon) if not is_stdout(path))
        common.note(
            f"{summary.opinions:,} opinions in {summary.reviews:,} reviews."
            + f" Wrote {written}." * bool(written)
        )


def _check_outputs(inputs: list[Path | None], outputs: list[Path | None]) -> None:
    from bsnlp.io.atomic import check_writable

    taken = {path.resolve() for path in inputs if path and str(path) != "-"}
    for path in filter(None, outputs):
        if path.resolve() in taken:
            raise InputError(f"{path} is named twice, and writing it would lose data. Give it another name.")
        if str(path) != "-":
            check_writable(path)
        taken.add(path.resolve())


def _load(model: Path | None, lexicon: Path | None, lang: str | None) -> "AspectExtractor | None":
    from bsnlp.sentiment import AspectExtractor

    if model and lexicon:
        raise InputError("A saved model has its own lexicon. Give either --model or --lexicon.")
    return common.load_model(model, AspectExtractor, lang) if model else None


def _acquire(
    rows: "list[Row]", lexicon: Path | None, lang: str | None, encoding: str | None
) -> "AspectExtractor":
    """An extractor with the user's lexicon, or with one acquired from the first reviews."""
    from bsnlp.io.cells import parse_number
    from bsnlp.sentiment import AspectExtractor, OpinionLexicon

    lang = common.choose_language(lang, (row["text"] for row in rows))
    if lexicon:
        return AspectExtractor(lang, lexicon=OpinionLexicon.read(lexicon, lang=lang, encoding=encoding)).fit(
            []
        )
    extractor = AspectExtractor(lang)
    rated = [(row["text"], rating) for row in rows if (rating := parse_number(row["rating"])) is not None]
    if unread := sum(bool(row["rating"]) for row in rows) - len(rated):
        common.warn(f"{unread:,} ratings are not numbers, so they were not used to learn the domain's words.")
    if 2 * len(rated) < len(rows) or not rated:
        return extractor.fit([row["text"] for row in rows])
    common.note(f"Learning the domain's words from {len(rated):,} rated reviews.")
    return extractor.fit([text for text, _ in rated], [rating for _, rating in rated])


def _cells(review: str, text: str, opinion: "Opinion") -> list[Any]:
    from bsnlp.sentiment.aspects.summary import quote

    aspect, clue = opinion.spans
    excerpt = " ".join("".join(piece for piece, _ in quote(review, text, opinion).pieces).split())
    return [review, *opinion[:4], excerpt, *(aspect or (None, None)), *clue]
