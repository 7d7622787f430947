"""The options that the subcommands share, and the ranker that they describe."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from bsnlp.cli import common
from bsnlp.errors import InputError

if TYPE_CHECKING:
    from bsnlp.faq import FAQRanker

FILE_HELP = "The FAQ as a spreadsheet, CSV, TSV or JSON, or a model written by train."
QUERIES_HELP = "A table of users' queries, each with the id or the question of the entry that answers it."

Sample = Annotated[
    bool, typer.Option("--sample", help="Use the bundled Croatian sample FAQ in place of FILE.")
]
Threshold = Annotated[
    float | None,
    typer.Option(
        "--threshold",
        metavar="SCORE",
        min=0,
        max=1,
        help="Decline when the best score is lower. Default: 0.5.",
    ),
]
Expansions = Annotated[
    Path | None, typer.Option("--expansions", metavar="FILE", help="Lines such as 'cijena: trošak, koštati'.")
]
Vectors = Annotated[
    Path | None, typer.Option("--vectors", metavar="FILE", help="Word vectors in word2vec format.")
]
Background = Annotated[
    Path | None,
    typer.Option("--background", metavar="FILE", help="More text for the presets' LSA, a document a line."),
]
QuestionColumn = Annotated[str | None, common.column_option("question")]
AnswerColumn = Annotated[str | None, common.column_option("answer")]
CategoryColumn = Annotated[str | None, common.column_option("category")]
QueryColumn = Annotated[str | None, common.column_option("query")]
RelevantColumn = Annotated[str | None, common.column_option("relevant")]


@dataclass(frozen=True)
class Source:
    """A FAQ or a model file, and how to read it."""

    path: Path
    lang: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    question_column: str | None = None
    answer_column: str | None = None
    category_column: str | None = None
    id_column: str | None = None
    threshold: float | None = None
    expansions: Path | None = None
    vectors: Path | None = None
    background: Path | None = None
    queries: Path | None = None
    query_columns: dict[str, str | None] = field(default_factory=dict)

    @property
    def paths(self) -> list[Path]:
        listed = (self.path, self.queries, self.expansions, self.vectors, self.background)
        return [path for path in listed if path is not None]

    @property
    def is_model(self) -> bool:
        from bsnlp.io.models import HEADER

        if self.path.suffix == ".bsnlp" or not self.path.is_file():
            return self.path.suffix == ".bsnlp"
        with self.path.open("rb") as file:
            start = file.read(64)
        return start.startswith(b"PK") and HEADER.encode() in start

    def ranker(self) -> "FAQRanker":
        """The saved ranker, or one for the FAQ that is not yet fitted."""
        ranker = self._load() if self.is_model else self._read()
        return ranker if self.threshold is None else ranker.set_params(threshold=self.threshold)

    def fitted(self) -> "FAQRanker":
        ranker = self.ranker()
        if self.queries is not None:
            return ranker.fit(*self.labelled(ranker))
        return ranker if ranker.__sklearn_is_fitted__() else ranker.fit()

    def labelled(self, ranker: "FAQRanker") -> tuple[list[str], list[list[Any]]]:
        from bsnlp.faq.reading import read_labelled

        assert self.queries is not None
        return read_labelled(self.queries, ranker._entries, self.query_columns, ranker.lang, self.encoding)

    def _load(self) -> "FAQRanker":
        from bsnlp.faq import FAQRanker

        for name in ("sheet", "expansions", "vectors", "background", *self._columns()):
            if getattr(self, name) is not None:
                raise InputError(
                    f"{self.path} is a saved model. Give --{name.replace('_', '-')} to train instead."
                )
        return common.load_model(self.path, FAQRanker, self.lang)

    def _read(self) -> "FAQRanker":
        from bsnlp.faq import FAQRanker, read_faq
        from bsnlp.faq.reading import read_dictionary
        from bsnlp.io.text import open_text

        faqs = read_faq(
            self.path, lang=self.lang, encoding=self.encoding, sheet=self.sheet, **self._columns()
        )
        lang = common.choose_language(self.lang, (f"{entry['question']} {entry['answer']}" for entry in faqs))
        ranker = FAQRanker(lang, faqs=faqs, embedding=self.vectors and self.vectors.resolve())
        if self.expansions is not None:
            ranker.expansions = read_dictionary(self.expansions, lang, self.encoding)
        if self.background is not None:
            with open_text(self.background, encoding=self.encoding, lang=lang) as lines:
                ranker.background = [line.strip() for line in lines if line.strip()]
        return ranker

    def _columns(self) -> dict[str, str | None]:
        return {name: value for name, value in vars(self).items() if name.endswith("_column")}


def choose_file(file: Path | None, model: Path | None, sample: bool) -> Path:
    if (file is not None) + (model is not None) + sample != 1:
        raise InputError("Give one of a FAQ file, --model FILE, or --sample to try the bundled FAQ.")
    if chosen := file or model:
        return chosen
    from bsnlp.faq.reading import SAMPLE

    return SAMPLE
