"""News articles with the tags that their publishers gave them."""

import html
import json
import random
import re
from pathlib import Path
from typing import TypeAlias
from zipfile import ZipFile

from sklearn.utils import Bunch

from bsnlp.datasets.catalog import catalog, check_name
from bsnlp.datasets.home import DataHome, json_records, reading, split_lines
from bsnlp.datasets.splits import holdout

Article: TypeAlias = tuple[tuple[str, str], list[str]]

TRAIN_SHARE = 0.7
_BLOCK_TAG = re.compile(r"</?(?:p|h\d|br|li|div)\b[^<>]*>")
_TAG = re.compile(r"</?[a-zA-Z][^<>]*>")


def load_keyphrases(name: str, *, data_home: DataHome = None) -> Bunch:
    """Load articles with distinct texts, and their keyphrases, shuffled by `random.Random(0)`.

    Parameters
    ----------
    name : {"index-hr", "ru-kw-eval"}
        The tags of index-hr have lost their spaces and have erratic case: ignore both when you compare.
    data_home : path, optional
        The folder of the sets; by default BSNLP_DATA, else the user's cache.

    Returns
    -------
    Bunch
        `data` (pairs of title and plain text), `target` (a list of phrases per article) and `splits` (the
        first 70% against the rest).
    """
    check_name("keyphrase set", name, _READERS)
    dataset = catalog()[f"keyphrase/{name}"]
    by_text: dict[str, Article] = {}
    for file in dataset.files:
        with reading(dataset, file, data_home) as path:
            for (title, text), phrases in _READERS[name](path):
                by_text.setdefault(text, ((title, text), phrases))
    articles = list(by_text.values())
    random.Random(0).shuffle(articles)
    return dataset.bunch(
        data=[document for document, _ in articles],
        target=[phrases for _, phrases in articles],
        splits=holdout(int(TRAIN_SHARE * len(articles)), len(articles)),
    )


def _plain_text(markup: str) -> str:
    """Paragraphs and headings stay apart, by a blank line, so that a heading does not run into a sentence."""
    blocks = (" ".join(html.unescape(_TAG.sub("", block)).split()) for block in _BLOCK_TAG.split(markup))
    return "\n\n".join(filter(None, blocks))


def _index_hr(path: Path) -> list[Article]:
    records = json_records(path)
    return [
        ((record["naslov"], _plain_text(record["tekst_clanka"])), record["keywords"]) for record in records
    ]


def _ru_kw_eval(path: Path) -> list[Article]:
    with ZipFile(path) as archive:
        records = [json.loads(line) for line in split_lines(archive.read(path.stem))]
    return [((record["title"], record["content"]), record["keywords"]) for record in records]


_READERS = {"index-hr": _index_hr, "ru-kw-eval": _ru_kw_eval}
