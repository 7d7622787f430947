"""`bsnlp tag`: lemmas, parts of speech and features as CoNLL-U, and training a tagger."""

from functools import partial
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from bsnlp.cli import common
from bsnlp.cli.common import option
from bsnlp.cli.items import Item, check_training, input_kind, open_items, percentages, with_language
from bsnlp.errors import InputError

if TYPE_CHECKING:
    from bsnlp.morphology import MorphTagger
    from bsnlp.text import Sentence

app = common.new_app()

_INPUTS = ("text", "words", "conllu")
_INPUT_HELP = (
    "text: split each row into sentences and tokens. words: a row is one sentence, split at spaces. "
    "conllu: tag its words anew. Default: conllu for such a file name, else text."
)
_RELATED_HELP = "With --train: a treebank of a close language or other conventions; may be repeated."


@app.command()
def tag(
    file: common.File = None,
    lang: common.Lang = None,
    output: Annotated[
        Path | None,
        typer.Option(
            "--output", "-o", metavar="FILE", help="File to write: CoNLL-U or, with --train, the model."
        ),
    ] = None,
    input: Annotated[str | None, option("--input", metavar="KIND", help=_INPUT_HELP)] = None,
    model: common.Model = None,
    train: Annotated[bool, option("--train", help="Learn from FILE, a CoNLL-U treebank.")] = False,
    related: Annotated[list[Path] | None, option("--related", metavar="FILE", help=_RELATED_HELP)] = None,
    evaluate: Annotated[bool, option("--evaluate", help="Print the accuracy on FILE, a treebank.")] = False,
    text_column: common.TextColumn = None,
    id_column: common.IdColumn = None,
    encoding: common.Encoding = None,
    sheet: common.Sheet = None,
    seed: common.Seed = 0,
    jobs: common.Jobs = None,
    scheduler: common.Scheduler = None,
    quiet: common.Quiet = False,
) -> None:
    """Give each word its lemma, part of speech and features, as CoNLL-U."""
    from bsnlp.io.output import TABLE_FORMATS, atomic_write, extension

    input = input_kind(input, _INPUTS, file, train or evaluate)
    if train:
        check_training(output, model, evaluate)
    if related and not train:
        raise InputError("--related adds to the training data. Give --train too.")
    if extension(output) in TABLE_FORMATS:
        raise InputError(
            f"This command does not write tables. Name the file {Path(str(output)).stem}.conllu."
        )
    columns = {"text": text_column}, {"id": id_column}
    inputs = file, model, *(related or ())
    with common.running(*inputs, output=output, jobs=jobs, scheduler=scheduler, quiet=quiet) as n_jobs:
        from bsnlp.morphology import MorphTagger

        saved = model and common.load_model(model, MorphTagger, lang, fitted="weights_")
        lang = saved.lang if saved else lang
        with open_items(file, input, columns, lang, encoding, sheet) as items:
            items, lang = with_language(items, lang)
            tagger = saved or MorphTagger.pretrained(lang)
            if train:
                tagger.set_params(random_state=seed, verbose=not quiet)
                _train(tagger, [tree for _, tree in items], related or [], encoding, Path(str(output)))
                return
            with atomic_write(output) as out:
                if evaluate:
                    out.writelines(_accuracy(tagger.set_params(n_jobs=n_jobs), [tree for _, tree in items]))
                else:
                    work = partial(_render, tagger, input)
                    out.writelines(text for _, text in common.process(work, items, lambda item: item, n_jobs))


def _train(
    tagger: "MorphTagger",
    sentences: list["Sentence"],
    related: list[Path],
    encoding: str | None,
    output: Path,
) -> None:
    from bsnlp.io.models import save

    corpora = []
    for path in related:
        with open_items(path, "conllu", None, tagger.lang, encoding, None) as items:
            corpora.append([sentence for _, sentence in items])
    save(tagger.fit(sentences, related=corpora).set_params(verbose=False), output)
    common.note(
        f"Learned from {sum(map(len, chain(sentences, *corpora))):,} words. Use it with --model {output}"
    )


def _accuracy(tagger: "MorphTagger", gold: list["Sentence"]) -> list[str]:
    from bsnlp.evaluation.tagging import tagging_accuracy

    if not any(token.upos for sentence in gold for token in sentence):
        raise InputError("The input has no parts of speech to compare with. Give a tagged treebank.")
    return percentages(tagging_accuracy(gold, tagger.predict(gold)))


def _render(tagger: "MorphTagger", input: str, items: list[Item]) -> list[str]:
    """Each item's CoNLL-U. Workers send this back far faster than they would tokens."""
    from bsnlp.text import Sentence, format_conllu
    from bsnlp.text.segment import tokens_from_words
    from bsnlp.tokenizer import LemmaTokenizer

    if input == "text":
        tokenizer = LemmaTokenizer(tagger.lang, tagger=None if tagger.weights_ is None else tagger)
        documents = tokenizer._analyze([text for _, text in items])
        return [
            "".join(format_conllu(found, f"{name}-{n}") for n, found in enumerate(document.sentences, 1))
            for (name, _), document in zip(items, documents, strict=True)
        ]
    sentences = [
        item if input == "conllu" else Sentence(tokens_from_words(item.split())) for _, item in items
    ]
    tagger.annotate(sentences)
    return [
        format_conllu(found, name) if found else "" for (name, _), found in zip(items, sentences, strict=True)
    ]
