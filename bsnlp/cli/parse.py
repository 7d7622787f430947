"""`bsnlp parse`: syntactic trees."""

from collections.abc import Iterable
from contextlib import ExitStack
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from bsnlp.cli import common
from bsnlp.cli.common import option
from bsnlp.cli.items import Item, check_training, input_kind, open_items, percentages, with_language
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


@app.command()
def parse(
    file: common.File = None,
    lang: common.Lang = None,
    output: common.Output = None,
    format: Annotated[
        str | None,
        option(
            "--format",
            "-f",
            metavar="NAME",
            help="conllu, brackets, xml or svg. Default: by --output, or conllu.",
        ),
    ] = None,
    style: Annotated[
        str,
        option(
            "--style",
            metavar="NAME",
            help="For conllu and svg: ud (default) or paper; for svg also constituents.",
        ),
    ] = "ud",
    show_rules: Annotated[bool, option("--show-rules", help="Name the rule behind each link.")] = False,
    nbest: Annotated[
        int, option("--nbest", metavar="K", help="Write up to K parses of each sentence, best first.")
    ] = 1,
    input: Annotated[str | None, option("--input", metavar="KIND", help=_INPUT_HELP)] = None,
    grammar: Annotated[
        Path | None, option("--grammar", metavar="FILE", help="A file of rules of your own.")
    ] = None,
    rules_only: Annotated[
        bool, option("--rules-only", help="Rank by the lengths of links, without learned weights.")
    ] = False,
    correct_spelling: Annotated[
        bool, option("--correct-spelling", help="Also try corrections of unknown words.")
    ] = False,
    model: common.Model = None,
    train: Annotated[bool, option("--train", help="Learn from FILE, a treebank; save to --output.")] = False,
    evaluate: Annotated[bool, option("--evaluate", help="Print UAS and LAS on FILE, a treebank.")] = False,
    text_column: common.TextColumn = None,
    id_column: common.IdColumn = None,
    encoding: common.Encoding = None,
    sheet: common.Sheet = None,
    seed: common.Seed = 0,
    jobs: common.Jobs = None,
    scheduler: common.Scheduler = None,
    quiet: common.Quiet = False,
) -> None:
    """Find the dependency, constituency and hybrid trees of each sentence."""
    from bsnlp.io.output import TABLE_FORMATS, atomic_write, extension

    input = input_kind(input, _INPUTS, file, train or evaluate)
    if train:
        check_training(output, model, evaluate)
    named = extension(output) if extension(output) in (*_STYLES, *TABLE_FORMATS) else "conllu"
    format = (format or named).lower()
    _check_options(format, style, nbest)
    if rules_only and (model or train):
        raise InputError("--rules-only turns the learned ranking off. Leave out --model and --train.")
    inputs, columns = (file, model, grammar), ({"text": text_column}, {"id": id_column})
    with ExitStack() as stack:
        n_jobs = stack.enter_context(
            common.running(*inputs, output=output, jobs=jobs, scheduler=scheduler, quiet=quiet)
        )
        from bsnlp.parsing import HybridParser

        saved = model and common.load_model(model, HybridParser, lang)
        lang = saved.lang if saved else lang
        items, lang = with_language(
            stack.enter_context(open_items(file, input, columns, lang, encoding, sheet)), lang
        )
        parser = saved or (HybridParser(lang) if rules_only else HybridParser.pretrained(lang))
        parser.set_params(grammar=grammar.absolute() if grammar else parser.grammar)
        parser.set_params(correct_spelling=correct_spelling or parser.correct_spelling)
        # A faulty grammar is reported before anything is written.
        parser.predict([])
        if train:
            parser.set_params(random_state=seed, verbose=not quiet)
            _train(parser, [tree for _, tree in items], Path(str(output)))
            return
        if evaluate:
            scores = parser.set_params(n_jobs=n_jobs)._scores([tree for _, tree in items])
            lines: Iterable[str] = percentages(scores)
        else:
            job = _Job(parser, input, format, style, show_rules, nbest)
            results = common.process(job.run, items, lambda item: item, n_jobs)
            lines = _document((part for _, parts in results for part in parts), format)
        with atomic_write(output) as out:
            out.writelines(lines)


def _check_options(format: str, style: str, nbest: int) -> None:
    from bsnlp.parsing.parser import MAX_PARSES

    if not 1 <= nbest <= MAX_PARSES:
        raise InputError(f"--nbest {nbest} cannot be used. Give a number from 1 to {MAX_PARSES}.")
    if format not in _STYLES:
        raise InputError(f"Cannot write {format!r}. Give --format one of {', '.join(_STYLES)}.")
    if style != "ud" and style not in _STYLES[format]:
        remedy = f"Choose from {', '.join(_STYLES[format])}." if _STYLES[format] else "Leave out --style."
        raise InputError(f"The format {format} has no style {style!r}. {remedy}")


def _train(parser: "HybridParser", trees: list["Sentence"], output: Path) -> None:
    from bsnlp.io.models import save

    save(parser.fit(trees).set_params(verbose=False), output)
    common.note(f"Learned from {len(trees):,} trees. Use it with --model {output}")


@dataclass
class _Job:
    """Parses and renders in the worker, since text travels back far faster than trees."""

    parser: "HybridParser"
    input: str
    format: str
    style: str
    show_rules: bool
    nbest: int

    def run(self, items: list[Item]) -> list[list[str]]:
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
