"""`bsnlp parse`: syntactic trees."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from bsnlp.cli import common
from bsnlp.cli.items import Item, open_items, option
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
        option("--format -f", "NAME", "conllu, brackets, xml or svg. Default: by --output, or conllu."),
    ] = None,
    style: Annotated[
        str,
        option("--style", "NAME", "For conllu and svg: ud (default) or paper; for svg also constituents."),
    ] = "ud",
    show_rules: Annotated[bool, option("--show-rules", None, "Name the rule behind each link.")] = False,
    nbest: Annotated[int, option("--nbest", "K", "Write up to K parses of each sentence, best first.")] = 1,
    input: Annotated[str | None, option("--input", "KIND", _INPUT_HELP)] = None,
    grammar: Annotated[Path | None, option("--grammar", "FILE", "A file of rules of your own.")] = None,
    rules_only: Annotated[
        bool, option("--rules-only", None, "Rank by the lengths of links, without learned weights.")
    ] = False,
    correct_spelling: Annotated[
        bool, option("--correct-spelling", None, "Also try corrections of unknown words.")
    ] = False,
    model: common.Model = None,
    train: Annotated[bool, option("--train", None, "Learn from FILE, a treebank; save to --output.")] = False,
    evaluate: Annotated[bool, option("--evaluate", None, "Print UAS and LAS on FILE, a treebank.")] = False,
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

    is_treebank = train or evaluate or extension(file) in ("conllu", "conll")
    named = extension(output) if extension(output) in (*_STYLES, *TABLE_FORMATS) else "conllu"
    format, input = (format or named).lower(), (input or ("conllu" if is_treebank else "text")).lower()
    _check_options(format, style, input, nbest)
    if rules_only and (model or train):
        raise InputError("--rules-only turns the learned ranking off. Leave out --model and --train.")
    if (train or evaluate) and input != "conllu":
        raise InputError("--train and --evaluate read CoNLL-U. Leave out --input.")
    if train and (output is None or str(output) == "-" or model or evaluate):
        raise InputError("--train writes a new model. Give --output; leave out --model and --evaluate.")
    inputs, columns = (file, model, grammar), ({"text": text_column}, {"id": id_column})
    with (
        common.running(*inputs, output=output, jobs=jobs, scheduler=scheduler, quiet=quiet) as n_jobs,
        open_items(file, input, columns, lang, encoding, sheet) as rest,
    ):
        first = list(islice(rest, 200))
        items = chain(first, rest)
        parser = _parser(model, lang, rules_only, [getattr(item, "text", item) for _, item in first])
        parser.set_params(grammar=grammar.absolute() if grammar else parser.grammar)
        parser.set_params(correct_spelling=correct_spelling or parser.correct_spelling)
        # A faulty grammar is reported before anything is written.
        parser.predict([])
        if train:
            parser.set_params(random_state=seed, verbose=not quiet)
            _train(parser, [tree for _, tree in items], Path(str(output)))
            return
        if evaluate:
            lines: Iterable[str] = _accuracy(parser.set_params(n_jobs=n_jobs), [tree for _, tree in items])
        else:
            job = _Job(parser, input, format, style, show_rules, nbest)
            results = common.process(job.run, items, lambda item: item, n_jobs)
            lines = _document((part for _, parts in results for part in parts), format)
        with atomic_write(output) as out:
            out.writelines(lines)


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


def _parser(model: Path | None, lang: str | None, rules_only: bool, sample: list[Any]) -> "HybridParser":
    from bsnlp.parsing import HybridParser

    if model is not None:
        return common.load_model(model, HybridParser, lang)
    code = common.choose_language(lang, sample)
    return HybridParser(code) if rules_only else HybridParser.pretrained(code)


def _train(parser: "HybridParser", trees: list["Sentence"], output: Path) -> None:
    from bsnlp.io.models import save

    save(parser.fit(trees).set_params(verbose=False), output)
    common.note(f"Learned from {len(trees):,} trees. Use it with --model {output}")


def _accuracy(parser: "HybridParser", trees: list["Sentence"]) -> list[str]:
    return [f"{name}\t{100 * share:.2f}\n" for name, share in parser._scores(trees)._asdict().items()]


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
