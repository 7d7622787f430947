"""Writes docs/languages.md from the language folders and docs/benchmarks.md: ``python tools/write_languages.py``."""

import re
from pathlib import Path

from bsnlp.datasets import list_treebanks
from bsnlp.lang import LANGUAGES, Language, language
from bsnlp.parsing.ranking.rebuild import SHARES
from bsnlp.sentiment.lexicon.entries import bundled_entries

DOCS = Path(__file__).parents[1] / "docs"
PAGE = DOCS / "languages.md"
TEXT = """\
# Languages

Every component works in every language. The figures are copied from the [benchmarks](benchmarks.md), which give
their method; a dash means that there is no test set. `python tools/write_languages.py` writes this page.

| code | language | test set | lemmas | parts of speech | parsing, LAS | dictionary | sentiment entries | trees learned from | tagger's data |
| --- | --- | --- | --- | --- | --- | --- | --- | --- | --- |
{rows}

- All treebanks that the models learned from are under CC BY-SA, and so are the weights. The cards name their creators,
  and say where a licence is unconfirmed. The non-commercial pl_pdb and bg_btb serve only for testing.
- Dictionaries are simplemma's; Russian and Ukrainian also use pymorphy3. Belarusian has no frequency list either.
- Bulgarian and Macedonian are tagged and parsed from their relatives' treebanks. Bosnian uses Croatian's models.
- The sentiment lexicons are model-labelled. Bosnian, Croatian and Serbian share one.
- `hbs` and `sh` mean `hr`. Serbian, Bosnian and Croatian may be written in either script.
"""


def figure(benchmarks: str, test: str, *labels: str) -> str:
    """The last of our figures in the row with these labels, from the sections whose names start with `test`."""
    sections = "".join(re.findall(rf"<!-- begin {test}.*?<!-- end -->", benchmarks, re.DOTALL))
    for line in sections.splitlines():
        cells = [cell.strip() for cell in line.split("|")[1:]]
        if tuple(cells[: len(labels)]) == labels:
            return cells[len(labels) + 1].split("/")[-1].strip()
    return ""


def row(lang: Language, benchmarks: str) -> str:
    tested = [name for name in list_treebanks(lang.code, split="test") if "agic" not in name]
    scores = ["–"] * 4
    if tested:
        name = tested[0]
        tagging = [figure(benchmarks, "test_tagging.py", name, measure) for measure in ("lemma", "UPOS")]
        parsing = "test_parsing.py::test_(?:accuracy|other_languages)"
        las = figure(benchmarks, parsing, name, "learned", "LAS") or figure(
            benchmarks, parsing, name, "learned"
        )
        scores = [name, *tagging, las]
    trees = ", ".join(name for name in list_treebanks(lang.code) if name in SHARES) or "relatives"
    card = f"[card](../bsnlp/lang/{lang.path('tagger.md').parent.name}/tagger.md)"
    entries = f"{len(bundled_entries(lang)):,}"
    cells = [
        f"`{lang.code}`",
        lang.name,
        *scores,
        "yes" if lang.dictionary_code else "no",
        entries,
        trees,
        card,
    ]
    return f"| {' | '.join(cells)} |"


def page() -> str:
    benchmarks = (DOCS / "benchmarks.md").read_text(encoding="utf-8")
    return TEXT.format(rows="\n".join(row(language(code), benchmarks) for code in LANGUAGES))


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
