"""Texts labelled with a polarity, and reviews with a rating."""

import csv
import io
from collections.abc import Callable
from pathlib import Path
from typing import TypeAlias
from xml.etree import ElementTree
from zipfile import ZipFile

import numpy as np
from sklearn.utils import Bunch

from bsnlp.datasets.catalog import Dataset, catalog, check_name
from bsnlp.datasets.home import DataHome, json_records, reading, split_lines, xml_files
from bsnlp.datasets.splits import holdout, stratified_folds

NEGATIVE, NEUTRAL, POSITIVE = "negative", "neutral", "positive"

# A reader gives the train and test parts of a set, or a single part if the set has no split of its own.
Labelled: TypeAlias = list[tuple[str, str]]
Rated: TypeAlias = list[tuple[str, float]]


def load_sentiment(name: str, *, data_home: DataHome = None) -> Bunch:
    """Load texts with their polarity.

    Parameters
    ----------
    name : str
        "cs_facebook", "hr_cropinion", "lv_ltec", "mk_tweets", "pl_polemo2_in", "ru_romip2012_quotes" or
        "sr_senticomments".
    data_home : path, optional
        The folder of the sets; by default BSNLP_DATA, else the user's cache.

    Returns
    -------
    Bunch
        `data` (texts), `target` (an array of "negative", "neutral", "positive" and, in Polish, "ambiguous")
        and `splits`: the official split, or five stratified folds where there is none.
    """
    check_name("sentiment set", name, _LABELLED)
    dataset = catalog()[f"sentiment/{name}"]
    return _bunch(dataset, _LABELLED[name](dataset, data_home))


def load_ratings(name: str, *, data_home: DataHome = None) -> Bunch:
    """Load reviews with the ratings that their authors gave.

    Parameters
    ----------
    name : {"hr_cropinion", "pl_allegro_reviews"}
        Cropinion's ratings run from 0.5 to 6, Allegro's from 1 to 5.
    data_home : path, optional
        The folder of the sets; by default BSNLP_DATA, else the user's cache.

    Returns
    -------
    Bunch
        `data` (texts), `target` (an array of floats) and `splits` (the official split).
    """
    check_name("set of ratings", name, _RATED)
    dataset = catalog()[f"sentiment/{name}"]
    return _bunch(dataset, _RATED[name](dataset, data_home))


def _bunch(dataset: Dataset, parts: list[Labelled] | list[Rated]) -> Bunch:
    texts = [text for part in parts for text, _ in part]
    target = [value for part in parts for _, value in part]
    splits = stratified_folds(target) if len(parts) == 1 else holdout(len(parts[0]), len(texts))
    return dataset.bunch(data=texts, target=np.array(target), splits=splits)


def _each_file(read: Callable[[Path], Labelled]) -> Callable[[Dataset, DataHome], list[Labelled]]:
    """A reader for a set with one file a part, listed train first in the catalog."""

    def read_parts(dataset: Dataset, data_home: DataHome) -> list[Labelled]:
        parts = []
        for file in dataset.files:
            with reading(dataset, file, data_home) as path:
                parts.append(read(path))
        return parts

    return read_parts


def _cropinion_ratings(dataset: Dataset, data_home: DataHome) -> list[Rated]:
    with reading(dataset, "reviews_original", data_home) as folder:
        return [
            [
                (review.findtext("Text", ""), float(review.findtext("Rating", "")))
                for review in xml_files(folder / part)
            ]
            for part in ("Train", "Test")
        ]


def _cropinion(dataset: Dataset, data_home: DataHome) -> list[Labelled]:
    return [
        [(text, POSITIVE if rating > 4 else NEGATIVE) for text, rating in part if not 2.5 <= rating <= 4]
        for part in _cropinion_ratings(dataset, data_home)
    ]


def _klej_parts(path: Path) -> list[list[str]]:
    """The lines of train and dev, without their headers. KLEJ withholds the labels of its test sets."""
    with ZipFile(path) as archive:
        return [split_lines(archive.read(f"{part}.tsv"))[1:] for part in ("train", "dev")]


def _allegro(dataset: Dataset, data_home: DataHome) -> list[Rated]:
    with reading(dataset, "klej_ar.zip", data_home) as path:
        tables = [csv.reader(io.StringIO("\n".join(lines)), delimiter="\t") for lines in _klej_parts(path)]
        return [[(text, float(rating)) for text, rating in table] for table in tables]


def _polemo(dataset: Dataset, data_home: DataHome) -> list[Labelled]:
    labels = {"minus_m": NEGATIVE, "zero": NEUTRAL, "plus_m": POSITIVE, "amb": "ambiguous"}
    with reading(dataset, "klej_polemo2.0-in.zip", data_home) as path:
        # Quotation marks are text here: a CSV reader would merge rows.
        tables = [[line.rsplit("\t", 1) for line in lines] for lines in _klej_parts(path)]
        return [
            [(text, labels[label.removeprefix("__label__meta_")]) for text, label in table]
            for table in tables
        ]


def _facebook(dataset: Dataset, data_home: DataHome) -> list[Labelled]:
    labels = {"n": NEGATIVE, "0": NEUTRAL, "p": POSITIVE}
    with reading(dataset, "gold-posts.txt", data_home) as path:
        posts = split_lines(path.read_bytes())
    with reading(dataset, "gold-labels.txt", data_home) as path:
        rows = zip(posts, split_lines(path.read_bytes()), strict=True)
        return [[(post, labels[label]) for post, label in rows if label != "b"]]


def _romip(path: Path) -> Labelled:
    labels = {"-": NEGATIVE, "0": NEUTRAL, "+": POSITIVE}
    quotes = ElementTree.parse(path).iter("sentence")
    rows = (
        (quote.findtext("speech", "").strip(), quote.findtext("evaluation", "").strip()) for quote in quotes
    )
    return [(text, labels[label]) for text, label in rows if label in labels]


def _senticomments(path: Path) -> Labelled:
    signs = {"-": NEGATIVE, "+": POSITIVE}
    rows = (line.split("\t", 2) for line in split_lines(path.read_bytes()))
    return [(text, signs[label[0]]) for label, _, text in rows if "NS" not in label]


def _ltec(path: Path) -> Labelled:
    labels = {"neg": NEGATIVE, "neu": NEUTRAL, "pos": POSITIVE}
    return [(tweet["tweet_text"], labels[tweet["sentiment"]]) for tweet in json_records(path)]


def _macedonian_tweets(path: Path) -> Labelled:
    labels = {"-1": NEGATIVE, "0": NEUTRAL, "1": POSITIVE}
    rows = (line.rsplit(",", 1) for line in split_lines(path.read_bytes()))
    return [(text, labels[label.strip()]) for text, label in rows]


_LABELLED = {
    "cs_facebook": _facebook,
    "hr_cropinion": _cropinion,
    "lv_ltec": _each_file(_ltec),
    "mk_tweets": _each_file(_macedonian_tweets),
    "pl_polemo2_in": _polemo,
    "ru_romip2012_quotes": _each_file(_romip),
    "sr_senticomments": _each_file(_senticomments),
}
_RATED = {"hr_cropinion": _cropinion_ratings, "pl_allegro_reviews": _allegro}
