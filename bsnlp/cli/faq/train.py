"""`bsnlp-faq train`."""

from pathlib import Path
from typing import Annotated

import typer

from bsnlp.cli import common
from bsnlp.cli.faq import options
from bsnlp.errors import InputError

_SUGGESTIONS = 50


def train(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The FAQ as a spreadsheet, CSV, TSV or JSON.")],
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="FILE", help="Model file to write, such as faq.bsnlp.")
    ],
    queries: Annotated[
        Path | None, typer.Argument(metavar="QUERIES", help=options.QUERIES_HELP, show_default=False)
    ] = None,
    lang: common.Lang = None,
    preset: Annotated[
        str | None, typer.Option("--preset", metavar="NAME", help="One of the paper's models, RM1 to RM5.")
    ] = None,
    threshold: options.Threshold = None,
    expansions: options.Expansions = None,
    suggest: Annotated[
        Path | None,
        typer.Option(
            "--suggest", metavar="FILE", help="Write suggested expansions here, to edit and pass back."
        ),
    ] = None,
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
    """Learn from labelled queries and save a model for serve and search."""
    if queries is None and (preset or suggest):
        raise InputError("--preset and --suggest need labelled queries. Give their file after the FAQ.")
    if background and not preset:
        raise InputError("Only the presets use --background. Add --preset RM4, or leave it out.")
    if suggest is not None and suggest.exists():
        raise InputError(f"{suggest} exists and may hold your edits. Give --suggest a new name.")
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
        from bsnlp.io.models import save
        from bsnlp.io.output import atomic_write

        common.check_model_output(output)
        if source.is_model:
            raise InputError(f"{file} is a saved model. Train from the FAQ itself.")
        ranker = source.ranker().set_params(
            preset=preset and preset.upper(), random_state=seed, n_jobs=n_jobs
        )
        ranker.fit(*(source.labelled(ranker) if queries else ()))
        save(ranker.set_params(n_jobs=None), output)
        common.note(
            f"Saved {output}: {len(ranker._entries)} entries, {len(ranker.labelled_)} labelled queries."
        )
        if suggest is not None:
            suggested = ranker.suggest_expansions(_SUGGESTIONS)
            with atomic_write(suggest) as lines:
                lines.writelines(f"{word}: {', '.join(related)}\n" for word, related in suggested.items())
            common.note(
                f"Wrote {len(suggested)} suggestions to {suggest}. Keep the right ones for --expansions."
            )
