"""FAQ collections with queries, and questions labelled with a type or an intent."""

import csv
import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
from python_calamine import CalamineError, CalamineWorkbook
from sklearn.utils import Bunch

from bsnlp.datasets.catalog import Dataset, catalog, check_name
from bsnlp.datasets.home import DataHome, reading, split_lines
from bsnlp.datasets.splits import folds, grouped_folds, holdout

# The entries, and each query with the position of its entry.
Collection: TypeAlias = tuple[list[dict[str, Any]], list[tuple[str, int]]]

# In the order of the set's class numbers, which start at 1.
QUESTION_TYPES = (
    *("general", "verification", "definition", "example", "comparison", "choice", "concept completion"),
    *("quality", "quantity", "realization", "goal", "reason", "consequence"),
)


def load_faq(name: str, *, data_home: DataHome = None) -> Bunch:
    """Load a FAQ and the queries that it should answer.

    Parameters
    ----------
    name : {"rutube-ru", "upv-cs", "xquad-ru"}
        XQuAD is not a FAQ: its entries are paragraphs, with the title of their article as the question.
    data_home : path, optional
        The folder of the sets; by default BSNLP_DATA, else the user's cache.

    Returns
    -------
    Bunch
        `entries` (mappings with id, question, answer and, in rutube-ru, category; the id is the position),
        `data` (queries), `target` (an array with the id of each query's entry), `splits` (five folds by
        query) and `unseen_splits` (five folds that keep the queries of an entry together).
    """
    check_name("FAQ set", name, _COLLECTIONS)
    dataset = catalog()[f"faq/{name}"]
    entries, queries = _COLLECTIONS[name](dataset, data_home)
    relevant = [entry for _, entry in queries]
    return dataset.bunch(
        entries=[{"id": position, **entry} for position, entry in enumerate(entries)],
        data=[query for query, _ in queries],
        target=np.array(relevant),
        splits=folds(len(queries)),
        unseen_splits=grouped_folds(relevant),
    )


def load_questions(name: str, *, data_home: DataHome = None) -> Bunch:
    """Load questions labelled with a type or an intent. They have no answers.

    Parameters
    ----------
    name : str
        "question-types-ru", or one of Tilde's sets as "<topic>-<lang>": the topic is askubuntu, chatbot or
        webapps, and the language lt, lv or ru.
    data_home : path, optional
        The folder of the sets; by default BSNLP_DATA, else the user's cache.

    Returns
    -------
    Bunch
        `data` (questions), `target` (an array of label names) and `splits` (the official split).
    """
    tilde = catalog()["faq/tilde-nlu-lt-lv-ru"]
    intents = [f"{topic}-{lang}" for topic in ("askubuntu", "chatbot", "webapps") for lang in tilde.langs]
    check_name("set of questions", name, ["question-types-ru", *intents])
    topic, _, lang = name.rpartition("-")
    dataset = tilde if name in intents else catalog()[f"faq/{name}"]
    if name in intents:
        train, test = (_intents(dataset, topic, lang, part, data_home) for part in ("train", "test"))
    else:
        train, test = (_question_types(dataset, file, data_home) for file in dataset.files)
    rows = train + test
    return dataset.bunch(
        name=name,
        lang=lang,
        data=[question for question, _ in rows],
        target=np.array([label for _, label in rows]),
        splits=holdout(len(train), len(rows)),
    )


def _intents(
    dataset: Dataset, topic: str, lang: str, part: str, data_home: DataHome
) -> list[tuple[str, str]]:
    with reading(dataset, f"{topic}/{topic}_{part}_ans.txt", data_home) as path:
        labels = [label.strip() for label in split_lines(path.read_bytes())]
    with reading(dataset, f"{topic}/{lang}/{topic}_{part}_q.txt", data_home) as path:
        return list(zip(split_lines(path.read_bytes()), labels, strict=True))


def _question_types(dataset: Dataset, file: str, data_home: DataHome) -> list[tuple[str, str]]:
    names = dict(enumerate(QUESTION_TYPES, start=1))
    with reading(dataset, file, data_home) as path:
        rows = (line.rsplit("\t", 1) for line in split_lines(path.read_bytes()) if line.strip())
        return [(question, names[int(number)]) for question, number in rows]


def _folded(text: str) -> str:
    return " ".join(text.lower().split())


def _sheet_rows(path: Path) -> list[list[str]]:
    try:
        rows = CalamineWorkbook.from_path(path).get_sheet_by_index(0).to_python()
    except CalamineError as error:
        raise ValueError(error) from error
    return [[str(cell).strip() for cell in row] for row in rows[1:]]


def _rutube(dataset: Dataset, data_home: DataHome) -> Collection:
    knowledge_base, cases = dataset.files
    entries: dict[str, dict[str, Any]] = {}
    with reading(dataset, knowledge_base, data_home) as path:
        for _, question, answer, *categories in _sheet_rows(path):
            entry = {"question": question, "answer": answer, "category": " / ".join(filter(None, categories))}
            entries.setdefault(_folded(question), entry)
    positions = {question: position for position, question in enumerate(entries)}
    with reading(dataset, cases, data_home) as path:
        return list(entries.values()), [(row[0], positions[_folded(row[2])]) for row in _sheet_rows(path)]


def _by_class(path: Path) -> dict[int, list[str]]:
    """The distinct texts of each class, in the order of the file."""
    texts: dict[int, dict[str, None]] = {}
    with path.open(encoding="utf-8-sig", newline="") as lines:
        _header, *rows = csv.reader(lines, delimiter="\t")
    for _, text, number in rows:
        texts.setdefault(int(number), {})[text] = None
    return {number: list(distinct) for number, distinct in texts.items()}


def _upv(dataset: Dataset, data_home: DataHome) -> Collection:
    with reading(dataset, "FAQv5_questions.csv", data_home) as path:
        questions = _by_class(path)
    with reading(dataset, "FAQv5_answers.csv", data_home) as path:
        answers = _by_class(path)
        entries = [
            {"question": texts[0], "answer": answers[number][0]} for number, texts in questions.items()
        ]
    return entries, _numbered(texts[1:] for texts in questions.values())


def _xquad(dataset: Dataset, data_home: DataHome) -> Collection:
    with reading(dataset, "xquad.ru.json", data_home) as path:
        articles = json.loads(path.read_bytes())["data"]
        paragraphs = [(article["title"], each) for article in articles for each in article["paragraphs"]]
        entries = [
            {"question": title.replace("_", " "), "answer": each["context"]} for title, each in paragraphs
        ]
        return entries, _numbered([item["question"] for item in each["qas"]] for _, each in paragraphs)


def _numbered(queries_by_entry: Iterable[list[str]]) -> list[tuple[str, int]]:
    return [(query, position) for position, queries in enumerate(queries_by_entry) for query in queries]


_COLLECTIONS = {"rutube-ru": _rutube, "upv-cs": _upv, "xquad-ru": _xquad}
