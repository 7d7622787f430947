"""A summary of opinions as one HTML page that needs no other file and no script."""

from html import escape
from pathlib import Path

from bsnlp.sentiment.aspects.summary import Quote, Side, Summary

_CHARTED = 20
_RANKED = 10
_DETAILED = 200
_CLUES_SHOWN = 6
_FIRST = "aspect-1"
_POLICY = "default-src 'none'; style-src 'unsafe-inline'"
_SIDES = {"negative": "Complaints", "positive": "Praise"}


def html_report(summary: Summary, title: str, lang: str) -> str:
    ranked = summary.ranked()
    listed = {polarity: summary.ranked(polarity)[:_RANKED] for polarity in ("positive", "negative")}
    shown = dict.fromkeys([*ranked[:_DETAILED], *listed["positive"], *listed["negative"]])
    anchors = {name: f"aspect-{number}" for number, name in enumerate(shown, 1)}
    body = [
        f"<h1>Opinions in {escape(title)}</h1>",
        f"<p>{summary.opinions:,} opinions about {len(ranked):,} aspects in {summary.reviews:,} reviews. "
        "Figures count reviews. The opinions were found automatically, so read the quotes behind them.</p>",
    ]
    if ranked:
        body += [_chart(summary, ranked[:_CHARTED], anchors), '<div class="sides">']
        for polarity, heading in (("negative", "Most complained of"), ("positive", "Most praised")):
            items = "".join(
                f"<li>{_link(name, anchors)} {summary.aspects[name][polarity].reviews:,}</li>"
                for name in listed[polarity]
            )
            body.append(
                f'<section class="{polarity}"><h2>{heading}</h2><ol lang="{lang}">{items}</ol></section>'
            )
        body += ["</div>", "<h2>Quotes</h2>"]
    body += [_details(escape(name), anchor, summary.aspects[name], lang) for name, anchor in anchors.items()]
    if None in summary.aspects:
        body.append(_details("<i>No aspect named</i>", "implicit", summary.aspects[None], lang))
    if len(shown) < len(ranked):
        body.append(f"<p>{len(ranked) - len(shown):,} rarer aspects are only in the table of opinions.</p>")
    style = Path(__file__).with_name("report.css").read_text(encoding="utf-8")
    return "\n".join(
        [
            '<!doctype html>\n<html lang="en">\n<meta charset="utf-8">',
            f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            f"<title>Opinions in {escape(title)}</title>\n<style>\n{style}</style>\n<main>",
            *body,
            "</main>\n</html>\n",
        ]
    )


def _chart(summary: Summary, names: list[str], anchors: dict[str, str]) -> str:
    """Complaints as bars to the left and praise as bars to the right, on one scale."""
    longest = max(side.reviews for name in names for side in summary.aspects[name].values())
    rows = []
    for name in names:
        negative, positive = (
            f'<td class="{polarity}"><svg width="{85 * count / longest:.1f}%" height="14" aria-hidden="true">'
            f'<rect width="100%" height="14" rx="2"/></svg><span>{count:,}</span></td>'
            for polarity in _SIDES
            for count in [summary.aspects[name][polarity].reviews]
        )
        rows.append(f'<tr>{negative}<th scope="row">{_link(name, anchors)}</th>{positive}</tr>')
    header = '<tr><th class="negative">Complaints</th><th>Aspect</th><th class="positive">Praise</th></tr>'
    return f'<table class="chart">{header}{"".join(rows)}</table>'


def _details(heading: str, anchor: str, sides: dict[str, Side], lang: str) -> str:
    counts = " · ".join(
        f'<span class="{key}">{label} {sides[key].reviews:,}</span>' for key, label in _SIDES.items()
    )
    columns = "".join(_side(polarity, sides[polarity], lang) for polarity in _SIDES)
    # With the anchor inside, following a link opens the folded section.
    body = f'<div class="sides" id="{anchor}">{columns}</div>'
    return (
        f"<details{' open' * (anchor == _FIRST)}><summary><b>{heading}</b> {counts}</summary>{body}</details>"
    )


def _link(name: str, anchors: dict[str, str]) -> str:
    return f'<a href="#{anchors[name]}">{escape(name)}</a>'


def _side(polarity: str, side: Side, lang: str) -> str:
    clues = ", ".join(f"{escape(clue)} ({count:,})" for clue, count in side.clues.most_common(_CLUES_SHOWN))
    quotes = "".join(map(_quote, side.quotes))
    return f'<section class="{polarity}" lang="{lang}"><p class="clues">{clues}</p>{quotes}</section>'


def _quote(quote: Quote) -> str:
    text = "".join(
        f'<mark class="{role}">{escape(piece)}</mark>' if role else escape(piece)
        for piece, role in quote.pieces
    )
    return f"<blockquote>{text} <cite>#{escape(quote.review)}</cite></blockquote>"
