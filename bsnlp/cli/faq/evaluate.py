"""`bsnlp-faq evaluate`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from bsnlp.cli import common
from bsnlp.cli.faq import options
from bsnlp.cli.faq.search import one_line
from bsnlp.errors import InputError

if TYPE_CHECKING:
    from bsnlp.faq import FAQRanker
    from bsnlp.faq.assessment import Labelled, Outcome

_MEANINGS = {
    "cold": "no labelled queries",
    "warm": "five folds by query",
    "unseen": "five folds by entry, so the right entry has no labelled query",
}


def evaluate(
    file: Annotated[Path, typer.Argument(metavar="FILE", help=options.FILE_HELP)],
    queries: Annotated[Path, typer.Argument(metavar="QUERIES", help=options.QUERIES_HELP)],
    lang: common.Lang = None,
    preset: Annotated[
        list[str] | None,
        typer.Option("--preset", metavar="NAME", help="Also measure RM1 to RM5, or all; may be repeated."),
    ] = None,
    misses: Annotated[
        int, typer.Option("--misses", metavar="N", min=0, help="How many misses to list.")
    ] = 10,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE", help="Write every query's rank here, worst first."),
    ] = None,
    threshold: options.Threshold = None,
    expansions: options.Expansions = None,
    vectors: options.Vectors = None,
    background: options.Background = None,
    query_column: options.QueryColumn = None,
    relevant_column: options.RelevantColumn = None,
    question_column: options.QuestionColumn = None,
    answer_column: options.AnswerColumn = None,
    category_column: options.CategoryColumn = None,
    id_column: common.IdColumn = None,
    encoding: common.Encoding = None,
    sheet: common.Sheet = None,
    seed: common.Seed = 0,
    jobs: common.Jobs = None,
    scheduler: common.Scheduler = None,
    quiet: common.Quiet = False,
) -> None:
    """Measure the ranking on labelled queries and list the worst misses.

    A FAQ is cross-validated; a saved model is measured as it is. A query with no entry should be declined.
    """
    columns = {"query": query_column, "relevant": relevant_column}
    source = options.Source(
        file,
        lang,
        encoding,
        sheet,
        question_column,
        answer_column,
        category_column,
        id_column,
        threshold,
        expansions,
        vectors,
        background,
        queries,
        columns,
    )
    with common.running(*source.paths, output=output, jobs=jobs, scheduler=scheduler, quiet=quiet) as n_jobs:
        from bsnlp.faq.assessment import assess

        presets = _presets(preset or [])
        ranker = source.ranker().set_params(n_jobs=n_jobs, random_state=seed)
        labelled = ranker._labelled(*source.labelled(ranker))
        if source.is_model:
            if presets:
                raise InputError("--preset trains new models. Give the FAQ itself, not a saved model.")
            if not ranker.__sklearn_is_fitted__():
                raise InputError(f"{file} was saved before it was fitted. Call fit, then save it again.")
            known = {query for query, _ in ranker.labelled_}
            if seen := sum(query in known for query, _ in labelled):
                common.warn(f"The model was trained on {seen} of these queries, so the figures flatter it.")
            runs = {"model": assess(ranker, labelled, seed)}
        else:
            runs = _cross_validate(ranker, labelled, presets, seed)
        name = "warm" if "warm" in runs else next(iter(runs))
        print(f"{len(ranker._entries)} entries, {len(labelled)} queries\n")
        _show_figures(runs, ranker.threshold)
        _show_cutoffs(name, runs[name])
        _show_misses(ranker, name, runs[name], misses, output)


def _presets(given: list[str]) -> list[str]:
    from bsnlp.base import check_choice
    from bsnlp.faq.features import PRESETS

    names = [name.upper() for name in given]
    for name in names:
        check_choice("--preset", name, [*PRESETS, "ALL"])
    return [name for name in PRESETS if name in names or "ALL" in names]


def _cross_validate(
    ranker: "FAQRanker", labelled: list["Labelled"], presets: list[str], seed: int
) -> dict[str, list["Outcome"]]:
    from bsnlp.faq.assessment import assess, cross_validate, protocols

    splits = protocols(labelled, seed)
    if presets and "warm" not in splits:
        raise InputError("--preset needs at least two labelled queries. Add more.")
    runs = {"cold": assess(ranker.fit(), labelled, seed)}
    for name in common.progress(splits, "protocols", len(splits)):
        runs[name] = cross_validate(ranker, labelled, splits[name], seed)
    for name in common.progress(presets, "presets", len(presets)):
        runs[name] = cross_validate(
            ranker.set_params(preset=name, embedding=None), labelled, splits["warm"], seed
        )
    return runs


def _show_figures(runs: dict[str, list["Outcome"]], threshold: float) -> None:
    from bsnlp.faq.assessment import summary

    figures = {name: summary(found, threshold) for name, found in runs.items()}
    print(" " * 6 + "".join(f"{measure:>10}" for measure in next(iter(figures.values()))))
    for name, values in figures.items():
        print(f"{name:<6}" + "".join(f"{value:10.3f}" for value in values.values()))
    print()
    for name in runs:
        if name in _MEANINGS:
            print(f"{name}: {_MEANINGS[name]}")
    print("P, R, F1: telling each relevant entry from two random ones at a score of 0.5")


def _show_cutoffs(name: str, found: list["Outcome"]) -> None:
    from bsnlp.faq.assessment import cutoff_for, cutoff_point
    from bsnlp.faq.cutoffs import CUTOFFS

    print(f"\nRecall by cut-off ({name}), with the value that returns this many entries on average")
    print(" " * 6 + "".join(f"{cutoff:>20}" for cutoff in CUTOFFS))
    for count in (1, 3, 5, 10):
        values = {cutoff: cutoff_for(found, cutoff, count) for cutoff in CUTOFFS}
        cells = (f"{cutoff_point(found, *pair)[1]:.3f} at {pair[1]:.3g}" for pair in values.items())
        print(f"{count:<6}" + "".join(f"{cell:>20}" for cell in cells))


def _show_misses(
    ranker: "FAQRanker", name: str, found: list["Outcome"], most: int, output: Path | None
) -> None:
    from bsnlp.io.output import table_writer

    entries = ranker._entries
    rows = [
        (
            int(each.ranks[0]),
            each.query,
            entries[each.relevant[0]].question,
            entries[each.best].question if each.top_scores[0] else "",
        )
        for each in found
        if each.relevant
    ]
    rows.sort(key=lambda row: -row[0])
    missed = [row for row in rows if row[0] > 1]
    print(f"\nWorst misses ({name}): {len(missed)} of {len(rows)} queries did not get their entry first")
    for rank, *texts in missed[:most]:
        query, wanted, got = (one_line(text)[:160] for text in texts)
        print(f"\nrank {rank}: {query}\n  wanted: {wanted}\n  got:    {got or 'nothing'}")
    if output is not None:
        with table_writer(output, ("rank", "query", "wanted", "got")) as write:
            for row in rows:
                write(row)
