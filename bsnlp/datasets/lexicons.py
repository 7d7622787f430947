"""Other people's sentiment lexicons."""

from collections import defaultdict
from collections.abc import Iterator
from statistics import fmean

from sklearn.utils import Bunch

from bsnlp.datasets.catalog import catalog, check_name
from bsnlp.datasets.home import DataHome, locate, reading, split_lines
from bsnlp.errors import InputError
from bsnlp.lang import language


def load_lexicon(name: str, *, lang: str | None = None, data_home: DataHome = None) -> Bunch:
    """Load a published sentiment lexicon.

    Parameters
    ----------
    name : {"hr_cropinion", "multi_chen_skiena", "ru_rusentilex", "sl_job"}
    lang : str, optional
        Needed for multi_chen_skiena, which has all 14 languages.
    data_home : path, optional
        The folder of the sets; by default BSNLP_DATA, else the user's cache.

    Returns
    -------
    Bunch
        `scores` (word or phrase -> signed score on the lexicon's own scale, averaged over its senses) and
        `paths` (file name -> path of each published file, Cropinion's list of aspects included).
    """
    check_name("lexicon", name, _READERS)
    dataset = catalog()[f"lexicon/{name}"]
    multilingual = len(dataset.langs) > 1
    if lang is None and multilingual:
        raise InputError(f"{name} has several languages. Pass lang as one of: {', '.join(dataset.langs)}.")
    code = dataset.langs[0] if lang is None else language(lang).code
    check_name(f"{name} language", code, dataset.langs)
    files = [file for file in dataset.files if not multilingual or file.startswith(f"{code}_")]
    senses = defaultdict(list)
    for file in files:
        with reading(dataset, file, data_home) as path:
            for word, score in _READERS[name](
                file, [line for line in split_lines(path.read_bytes()) if line.strip()]
            ):
                senses[word].append(score)
    return dataset.bunch(
        lang=code,
        scores={word: fmean(scores) for word, scores in senses.items()},
        paths={file: locate(dataset, file, data_home) for file in files},
    )


def _cropinion(file: str, lines: list[str]) -> Iterator[tuple[str, float]]:
    sign = {"positive_clues.txt": 1, "negative_clues.txt": -1}.get(file)
    if sign is not None:
        for word, weight in (line.rsplit(maxsplit=1) for line in lines):
            yield word, sign * float(weight)


def _chen_skiena(_file: str, lines: list[str]) -> Iterator[tuple[str, float]]:
    for word, score in (line.split("\t") for line in lines):
        yield word, float(score)


def _rusentilex(_file: str, lines: list[str]) -> Iterator[tuple[str, float]]:
    for _, _, lemma, polarity, *_ in (line.split(", ") for line in lines):
        # A few labels are misspelt, but never in their first three letters.
        yield lemma, 0.0 if "/" in polarity else {"pos": 1.0, "neg": -1.0}.get(polarity.strip()[:3], 0.0)


def _job(_file: str, lines: list[str]) -> Iterator[tuple[str, float]]:
    for word, score, *_ in (line.split("\t") for line in lines[1:]):
        yield word, float(score)


_READERS = {
    "hr_cropinion": _cropinion,
    "multi_chen_skiena": _chen_skiena,
    "ru_rusentilex": _rusentilex,
    "sl_job": _job,
}
