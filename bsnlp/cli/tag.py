"""`bsnlp tag`: lemmas, parts of speech and features as CoNLL-U, and training a tagger."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from itertools import chain, islice
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from bsnlp.cli import common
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

# An identifier, and a text or a sentence.
_Item = tuple[str, Any]


def _option(name: str, metavar: str | None, help: str) -> Any:
    return typer.Option(name, metavar=metavar, help=help, show_default=False)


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
    input: Annotated[str | None, _option("--input", "KIND", _INPUT_HELP)] = None,
    model: common.Model = None,
    train: Annotated[bool, _option("--train", None, "Learn from FILE, a CoNLL-U treebank.")] = False,
    related: Annotated[list[Path] | None, _option("--related", "FILE", _RELATED_HELP)] = None,
    evaluate: Annotated[bool, _option("--evaluate", None, "Print the accuracy on FILE, a treebank.")] = False,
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

    is_treebank = train or evaluate or extension(file) in ("conllu", "conll")
    input = (input or ("conllu" if is_treebank else "text")).lower()
    if input not in _INPUTS:
        raise InputError(f"Cannot read {input!r}. Give --input one of {', '.join(_INPUTS)}.")
    if (train or evaluate) and input != "conllu":
        raise InputError("--train and --evaluate read CoNLL-U. Leave out --input.")
    if train and (output is None or str(output) == "-" or model or evaluate):
        raise InputError(
            "--train writes a new model. Name it with --output; leave out --model and --evaluate."
        )
    if related and not train:
        raise InputError("--related adds to the training data. Give --train too.")
    if extension(output) in TABLE_FORMATS:
        raise InputError(
            f"This command does not write tables. Name the file {Path(str(output)).stem}.conllu."
        )
    columns = {"text": text_column}, {"id": id_column}
    with (
        common.running(
            file, model, *related or (), output=output, jobs=jobs, scheduler=scheduler, quiet=quiet
        ) as n_jobs,
        _open_items(file, input, columns, lang, encoding, sheet) as rest,
    ):
        first = list(islice(rest, 200))
        items = chain(first, rest)
        tagger = _tagger(model, lang, [str(getattr(item, "text", item)) for _, item in first])
        if train:
            tagger.set_params(random_state=seed, verbose=not quiet)
            _train(tagger, [sentence for _, sentence in items], related or [], encoding, Path(str(output)))
            return
        with atomic_write(output) as out:
            if evaluate:
                out.write(_accuracy(tagger.set_params(n_jobs=n_jobs), [sentence for _, sentence in items]))
            else:
                results = common.process(partial(_render, tagger, input), items, lambda item: item, n_jobs)
                out.writelines(text for _, text in results)


@contextmanager
def _open_items(
    file: Path | None, input: str, columns: Any, lang: str | None, encoding: str | None, sheet: str | None
) -> Iterator[Iterator[_Item]]:
    from bsnlp.io.tables import open_table
    from bsnlp.io.text import open_text
    from bsnlp.text import read_conllu

    if input == "conllu":
        with open_text(file, encoding=encoding, lang=lang) as lines:
            numbered = enumerate(read_conllu(lines, lines.name), 1)
            yield ((found.comments.get("sent_id") or str(number), found) for number, found in numbered)
    else:
        with open_table(file, *columns, lang=lang, encoding=encoding, sheet=sheet) as table:
            yield (
                ("_".join(row["id"].split()) or str(number), row["text"])
                for number, row in enumerate(table, 1)
            )


def _tagger(model: Path | None, lang: str | None, sample: list[str]) -> "MorphTagger":
    from bsnlp.io.models import load
    from bsnlp.lang import language
    from bsnlp.morphology import MorphTagger

    if model is None:
        return MorphTagger.pretrained(common.choose_language(lang, sample))
    tagger: MorphTagger = load(model, expected=MorphTagger)
    if not hasattr(tagger, "weights_"):
        raise InputError(f"{model} was saved before training. Make a model with --train.")
    if lang is not None and language(lang) is not language(tagger.lang):
        raise InputError(
            f"{model} tags {language(tagger.lang).name}. Leave out --lang, or use another model."
        )
    return tagger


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
        with _open_items(path, "conllu", None, tagger.lang, encoding, None) as items:
            corpora.append([sentence for _, sentence in items])
    save(tagger.fit(sentences, related=corpora).set_params(verbose=False), output)
    common.note(
        f"Learned from {sum(map(len, chain(sentences, *corpora))):,} words. Use it with --model {output}"
    )


def _accuracy(tagger: "MorphTagger", gold: list["Sentence"]) -> str:
    from bsnlp.evaluation.tagging import tagging_accuracy

    if not any(token.upos for sentence in gold for token in sentence):
        raise InputError("The input has no parts of speech to compare with. Give a tagged treebank.")
    scores = tagging_accuracy(gold, tagger.predict(gold))
    return "".join(f"{name}\t{100 * share:.2f}\n" for name, share in scores._asdict().items())


def _render(tagger: "MorphTagger", input: str, items: list[_Item]) -> list[str]:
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
