"""The search page, in the language of the FAQ."""

from functools import cache
from html import escape
from pathlib import Path
from string import Template
from urllib.parse import quote

from bsnlp.faq.ranker import FAQRanker
from bsnlp.faq.server.schema import MAX_QUERY_CHARACTERS
from bsnlp.faq.words import wording

_EXAMPLES = 6


@cache
def static(name: str) -> str:
    return (Path(__file__).with_name("static") / name).read_text(encoding="utf-8")


def render(ranker: FAQRanker, title: str | None, with_examples: bool) -> str:
    lang = ranker._tokenizer.lang
    texts = wording(lang).page | {"lang": lang, "longest": str(MAX_QUERY_CHARACTERS)}
    entries = ranker._entries if with_examples else []
    questions = [entry.question[:200] for entry in entries[:: max(1, len(entries) // _EXAMPLES)][:_EXAMPLES]]
    links = (
        f'<li><a href="?q={quote(text, errors="replace")}">{escape(text)}</a></li>' for text in questions
    )
    values = {name: escape(text) for name, text in (texts | {"title": title or texts["title"]}).items()}
    return Template(static("page.html")).substitute(values, examples="".join(links))
