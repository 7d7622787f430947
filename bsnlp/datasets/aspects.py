"""Sentences whose aspects are paired with opinion clues."""

import json
from collections import Counter
from itertools import product
from typing import NamedTuple, TypeAlias
from xml.etree.ElementTree import Element

from sklearn.utils import Bunch

from bsnlp.datasets.catalog import catalog, check_name
from bsnlp.datasets.home import DataHome, reading, split_lines, xml_files
from bsnlp.datasets.splits import folds, holdout

Span: TypeAlias = tuple[int, int]

_SIGNS = {"+": "positive", "-": "negative"}
_OPPOSITE_SIGNS = {"+": "negative", "-": "positive"}
_ASTE_LABELS = {"POS": "positive", "NEG": "negative", "NEU": "neutral"}
_TUPLES_AS_JSON = str.maketrans("()'", '[]"')


class _Sentence(NamedTuple):
    words: list[str]
    aspects: list[Span]
    clues: list[Span]
    pairs: dict[tuple[int, int], str | None]  # (aspect index, clue index) -> polarity
    group: str


def load_aspect_pairs(name: str, *, data_home: DataHome = None) -> Bunch:
    """Load sentences with their aspects, their clues and the pairs among them.

    Parameters
    ----------
    name : {"hr_cropinion_pairs", "pl_aste"}
        In both, every aspect of a sentence with every clue is a candidate. Half of Cropinion's sentences have
        none.
    data_home : path, optional
        The folder of the sets; by default BSNLP_DATA, else the user's cache.

    Returns
    -------
    Bunch
        Per sentence: `data` (words, aspect spans, clue spans; spans are half-open), `target` (a list of
        (aspect index, clue index)), `polarity` (one per pair, None where the set gives none) and `groups`
        (the review in Cropinion, "hotels" or "products" in pl_aste). `splits` is Cropinion's official split,
        or five folds by sentence.
    """
    check_name("set of aspect pairs", name, ("hr_cropinion_pairs", "pl_aste"))
    dataset = catalog()[f"aspect/{name}"]
    if name == "pl_aste":
        sentences = []
        for domain in ("hotels", "products"):
            with reading(dataset, f"polish_{domain}_list.txt", data_home) as path:
                sentences += [_aste_sentence(line, domain) for line in split_lines(path.read_bytes())]
        splits = folds(len(sentences))
    else:
        with reading(dataset, "annotated_pairs", data_home) as folder:
            train, test = (
                [
                    _cropinion_sentence(sentence, f"{part}-{number}")
                    for number, review in enumerate(xml_files(folder / part))
                    for sentence in review.iter("sentence")
                ]
                for part in ("train", "test")
            )
        sentences = train + test
        splits = holdout(len(train), len(sentences))
    return dataset.bunch(
        data=[(sentence.words, sentence.aspects, sentence.clues) for sentence in sentences],
        target=[list(sentence.pairs) for sentence in sentences],
        polarity=[list(sentence.pairs.values()) for sentence in sentences],
        groups=[sentence.group for sentence in sentences],
        splits=splits,
    )


def _cropinion_sentence(sentence: Element, review: str) -> _Sentence:
    """Candidates name words, not positions: a repeated word is listed once per occurrence, clue by clue."""
    words = sentence.findtext("text", "").split()
    candidates = [pair.attrib for pair in sentence.iter("pair")]
    aspect_forms, clue_forms = (
        {candidate[role] for candidate in candidates} for role in ("aspect", "anchor")
    )
    aspects = [i for i, word in enumerate(words) if word in aspect_forms]
    clues = [i for i, word in enumerate(words) if word in clue_forms]
    occurrences: dict[tuple[str, str], list[tuple[int, int]]] = {}
    for (c, clue), (a, aspect) in product(enumerate(clues), enumerate(aspects)):
        occurrences.setdefault((words[aspect], words[clue]), []).append((a, c))
    seen: Counter[tuple[str, str]] = Counter()
    pairs = {}
    for candidate in candidates:
        forms = candidate["aspect"], candidate["anchor"]
        pair = occurrences[forms][seen[forms]]
        seen[forms] += 1
        if candidate["link"]:
            # `sent` is the clue's own sign, and the link "-" reverses it.
            signs = _OPPOSITE_SIGNS if candidate["link"] == "-" else _SIGNS
            pairs[pair] = signs.get(candidate.get("sent", ""))
    aspect_spans, clue_spans = ([(i, i + 1) for i in positions] for positions in (aspects, clues))
    return _Sentence(words, aspect_spans, clue_spans, dict(sorted(pairs.items())), review)


def _aste_sentence(line: str, domain: str) -> _Sentence:
    text, *_, listed = line.split("####")
    words = text.split()
    triplets = [
        ((aspect[0], aspect[-1] + 1), (clue[0], clue[-1] + 1), _ASTE_LABELS[label])
        for aspect, clue, label in json.loads(listed.translate(_TUPLES_AS_JSON))
    ]
    aspects = sorted({aspect for aspect, _, _ in triplets})
    clues = sorted({clue for _, clue, _ in triplets})
    if not all(0 <= start < end <= len(words) for start, end in aspects + clues):
        raise ValueError(f"a span lies outside {text.strip()!r}")
    pairs = {(aspects.index(aspect), clues.index(clue)): label for aspect, clue, label in triplets}
    return _Sentence(words, aspects, clues, dict(sorted(pairs.items())), domain)
