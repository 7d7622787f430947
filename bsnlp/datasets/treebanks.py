"""Universal Dependencies treebanks."""

import gzip

from sklearn.utils import Bunch

from bsnlp.datasets.catalog import catalog, check_name, names_in
from bsnlp.datasets.home import DataHome, reading, split_lines
from bsnlp.lang import language
from bsnlp.text import read_conllu

SPLITS = ("train", "dev", "test")


def list_treebanks(
    lang: str | None = None, *, split: str | None = None, commercial: bool = False
) -> list[str]:
    """Name the treebanks that `load_treebank` knows, whether or not they are on disk.

    Parameters
    ----------
    lang : str, optional
        Keep those of one language.
    split : {"train", "dev", "test"}, optional
        Keep those that have this split.
    commercial : bool, default=False
        Leave out those under a non-commercial licence, as the shipped models do.

    Examples
    --------
    >>> list_treebanks("pl", split="train")
    ['pl_pdb', 'pl_pud']
    >>> list_treebanks("pl", split="train", commercial=True)
    ['pl_pud']
    """
    if split is not None:
        check_name("split", split, SPLITS)
    code = None if lang is None else language(lang).code
    return [
        treebank.name
        for treebank in (catalog()[f"ud/{name}"] for name in names_in("ud"))
        if code in (None, *treebank.langs)
        and (split is None or f"{split}.conllu.gz" in treebank.files)
        and not (commercial and "-NC" in treebank.licence)
    ]


def load_treebank(name: str, split: str, *, data_home: DataHome = None) -> Bunch:
    """Load one split of a treebank.

    Parameters
    ----------
    name : str
        One of `list_treebanks()`, such as "hr_set".
    split : {"train", "dev", "test"}
        The official dev and test files can be downloaded. The train files are compilations and cannot.
    data_home : path, optional
        The folder of the sets; by default BSNLP_DATA, else the user's cache.

    Returns
    -------
    Bunch
        `sentences` (a list of Sentence) and `path` (the gzipped CoNLL-U file).
    """
    check_name("treebank", name, names_in("ud"))
    treebank = catalog()[f"ud/{name}"]
    check_name(f"{name} split", split, [each for each in SPLITS if f"{each}.conllu.gz" in treebank.files])
    with reading(treebank, f"{split}.conllu.gz", data_home) as path:
        lines = split_lines(gzip.decompress(path.read_bytes()))
        return treebank.bunch(sentences=list(read_conllu(lines, name=str(path))), path=path)
