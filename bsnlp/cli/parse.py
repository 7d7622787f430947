"""`bsnlp parse`: syntactic trees."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from bsnlp.cli import common
from bsnlp.errors import InputError

if TYPE_CHECKING:
    from bsnlp.parsing import HybridParser, Parse
    from bsnlp.text import Sentence

app = common.new_app()

_INPUTS = ("text", "sentences", "words", "conllu")
_STYLES = {"conllu": ("ud", "paper"), "svg": ("ud", "paper", "constituents"), "brackets": (), "xml": ()}
_MAX_PICTURES = 200
_INPUT_HELP = (
    "text: split each row into sentences. sentences: a row is one sentence. words: also split it at "
    "spaces only. conllu: keep its words and any tags. Default: conllu for such a file name, else text."
)

# An identifier, and a text or a sentence.
_Item = tuple[str, "str | Sentence"]


def _option(name: str, metavar: str | None, help: str) -> Any:
    return typer.Option(*name.split(), metavar=metavar, help=help, show_default=False)


@app.command()
def parse(
    file: common.File = None,
    lang: common.Lang = None,
    output: common.Output = None,
    format: Annotated[
        str | None,
        _option("--format -f", "NAME", "conllu, brackets, xml or svg. Default: by --output, or conllu."),
    ] = None,
    style: Annotated[
        str,
        _option("--style", "NAME", "For conllu and svg: ud (default) or paper; for svg also constituents."),
    ] = "ud",
    show_rules: Annotated[bool, _option("--show-rules", None, "Name the rule behind each link.")] = False,
    nbest: Annotated[int, _option("--nbest", "K", "Write up to K parses of each sentence, best first.")] = 1,
    input: Annotated[str | None, _option("--input", "KIND", _INPUT_HELP)] = None,
    grammar: Annotated[Path | None, _option("--grammar", "FILE", "A file of rules of your own.")] = None,
    rules_only: Annotated[
        bool, _option("--rules-only", None, "Rank by the lengths of links, without learned weights.")
    ] = False,
    correct_spelling: Annotated[
        bool, _option("--correct-spelling", None, "Also try corrections of unknown words.")
    ] = False,
    model: common.Model = None,
    text_column: common.TextColumn = None,
    id_column: common.IdColumn = None,
    encoding: common.Encoding = None,
    sheet: common.Sheet = None,
    jobs: common.Jobs = None,
    scheduler: common.Scheduler = None,
    quiet: common.Quiet = False,
) -> None:
    """Find the dependency, constituency and hybrid trees of each sentence."""
    from bsnlp.io.output import atomic_write, extension

    format = (format or (extension(output) if extension(output) in _STYLES else "conllu")).lower()
    input = (input or ("conllu" if extension(file) in ("conllu", "conll") else "text")).lower()
    _check_options(format, style, input, nbest)
    if model and rules_only:
        raise InputError("--model holds a learned ranking, which --rules-only turns off. Give only one.")
    columns = {"text": text_column}, {"id": id_column}
    with (
        common.running(
            file, model, grammar, output=output, jobs=jobs, scheduler=scheduler, quiet=quiet
        ) as n_jobs,
        _open_items(file, input, columns, lang, encoding, sheet) as items,
    ):
        first = list(islice(items, 200))
        parser = _parser(model, lang, rules_only, [getattr(item, "text", item) for _, item in first])
        parser.set_params(grammar=grammar or parser.grammar, n_jobs=None)
        parser.set_params(correct_spelling=correct_spelling or parser.correct_spelling)
        # A faulty grammar is reported before anything is written.
        parser.predict([])
        job = _Job(parser, input, format, style, show_rules, nbest)
        results = common.process(job.run, chain(first, items), lambda item: item, n_jobs, batch_size=128)
        with atomic_write(output) as out:
            out.writelines(_document((part for _, parts in results for part in parts), format))


def _check_options(format: str, style: str, input: str, nbest: int) -> None:
    from bsnlp.parsing.parser import MAX_PARSES

    if not 1 <= nbest <= MAX_PARSES:
        raise InputError(f"--nbest {nbest} cannot be used. Give a number from 1 to {MAX_PARSES}.")
    if format not in _STYLES:
        raise InputError(f"Cannot write {format!r}. Give --format one of {', '.join(_STYLES)}.")
    if style != "ud" and style not in _STYLES[format]:
        remedy = f"Choose from {', '.join(_STYLES[format])}." if _STYLES[format] else "Leave out --style."
        raise InputError(f"The format {format} has no style {style!r}. {remedy}")
    if input not in _INPUTS:
        raise InputError(f"Cannot read {input!r}. Give --input one of {', '.join(_INPUTS)}.")


@contextmanager
def _open_items(
    file: Path | None,
    input: str,
    columns: tuple[dict[str, str | None], dict[str, str | None]],
    lang: str | None,
    encoding: str | None,
    sheet: str | None,
) -> Iterator[Iterator[_Item]]:
    from bsnlp.io.tables import open_table
    from bsnlp.io.text import open_text
    from bsnlp.text import read_conllu

    if input == "conllu":
        with open_text(file, encoding=encoding, lang=lang) as lines:
            sentences = enumerate(read_conllu(lines, lines.name), 1)
            yield (
                (sentence.comments.get("sent_id") or str(number), sentence) for number, sentence in sentences
            )
    else:
        with open_table(file, *columns, lang=lang, encoding=encoding, sheet=sheet) as table:
            yield (
                ("_".join(row["id"].split()) or str(number), row["text"])
                for number, row in enumerate(table, 1)
            )


def _parser(model: Path | None, lang: str | None, rules_only: bool, sample: list[Any]) -> "HybridParser":
    from bsnlp.io.models import load
    from bsnlp.lang import language
    from bsnlp.parsing import HybridParser

    if model is None:
        code = common.choose_language(lang, sample)
        return HybridParser(code) if rules_only else HybridParser.pretrained(code)
    parser: HybridParser = load(model, expected=HybridParser)
    if lang is not None and language(lang) is not language(parser.lang):
        raise InputError(
            f"{model} parses {language(parser.lang).name}. Leave out --lang, or use another model."
        )
    return parser


@dataclass
class _Job:
    """Parses and renders in the worker, since text travels back far faster than trees."""

    parser: "HybridParser"
    input: str
    format: str
    style: str
    show_rules: bool
    nbest: int

    def run(self, items: list[_Item]) -> list[list[str]]:
        named = [(index, *pair) for index, item in enumerate(items) for pair in self._sentences(*item)]
        found = self.parser.predict_nbest([sentence for _, _, sentence in named], self.nbest)
        results: list[list[str]] = [[] for _ in items]
        for (index, name, _), parses in zip(named, found, strict=True):
            for rank, parse in enumerate(parses, 1):
                if parse.tokens:
                    results[index].append(self._render(parse, f"{name}.{rank}" if self.nbest > 1 else name))
        return results

    def _sentences(self, name: str, item: "str | Sentence") -> list[tuple[str, Any]]:
        if not isinstance(item, str) or self.input == "sentences":
            return [(name, item)]
        if self.input == "words":
            return [(name, item.split())]
        from bsnlp.parsing.readings import split_sentences

        sentences = split_sentences(item, self.parser.lang, self.parser.tokenizer)
        return [(f"{name}-{number}", sentence) for number, sentence in enumerate(sentences, 1)]

    def _render(self, parse: "Parse", name: str) -> str:
        if self.format == "conllu":
            if self.nbest > 1:
                parse.sentence.comments["weight"] = f"{parse.weight:.3f}"
            return parse.to_conllu(self.style, rules=self.show_rules, sent_id=name)
        if self.format == "brackets":
            return parse.to_brackets(rules=self.show_rules) + "\n"
        if self.format == "svg":
            return parse.to_svg(self.style, rules=self.show_rules)
        return parse.to_xml(sent_id=name) + "\n"


def _document(parts: Iterable[str], format: str) -> Iterable[str]:
    if format == "xml":
        return chain(['<?xml version="1.0" encoding="UTF-8"?>\n<Text>\n'], parts, ["</Text>\n"])
    if format != "svg":
        return parts
    from bsnlp.parsing.trees.svg import stacked

    pictures = list(islice(parts, _MAX_PICTURES + 1))
    if len(pictures) > _MAX_PICTURES:
        raise InputError(
            f"One picture holds {_MAX_PICTURES} trees at most. Give fewer, or use another --format."
        )
    return [stacked(pictures), "\n"]
