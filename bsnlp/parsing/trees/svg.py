"""Pictures of dependency and constituency trees."""

import re
from html import escape
from itertools import accumulate

import numpy as np

from bsnlp.parsing.trees.constituents import Phrase
from bsnlp.parsing.trees.dependencies import Link
from bsnlp.parsing.trees.hybrid import xml_safe
from bsnlp.text import Token

_LETTER, _GAP, _LEVEL, _MARGIN = 9, 22, 26, 20
_MAX_LEVELS = 40
_INK, _FAINT, _LINE, _GLUE = "#1f2328", "#6e7781", "#0b61a4", "#b42318"


def _text(x: float, y: float, text: str, size: int, colour: str, backed: bool = False) -> str:
    width = 0.62 * size * len(text) + 4
    corner = f'x="{x - width / 2:.1f}" y="{y - size:.1f}"'
    back = f'<rect {corner} width="{width:.1f}" height="{size + 3}" fill="#fff"/>'
    label = (
        f'<text x="{x:.1f}" y="{y:.1f}" font-size="{size}" fill="{colour}">{escape(xml_safe(text))}</text>'
    )
    return back + label if backed else label


def _titled(title: str, content: str) -> str:
    return f"<g><title>{escape(xml_safe(title))}</title>{content}</g>"


def _centres(tokens: list[Token], least: int) -> tuple[list[float], float]:
    widths = [max(_LETTER * len(token.text), least) + _GAP for token in tokens]
    edges = list(accumulate(widths, initial=_MARGIN))
    return [edge + width / 2 for edge, width in zip(edges, widths, strict=False)], edges[-1] + _MARGIN


def _picture(shapes: list[str], tokens: list[Token], centres: list[float], width: float, base: float) -> str:
    """Put the words under `shapes`, on a white ground that also suits dark notebooks."""
    words = [
        _titled(f"{token.lemma} {token.feats}", _text(x, base + 18, token.text, 15, _INK))
        + _text(x, base + 34, token.upos, 10, _FAINT)
        for token, x in zip(tokens, centres, strict=True)
    ]
    return _svg("".join([*shapes, *words]), width, base + 46)


def stacked(pictures: list[str]) -> str:
    """Pictures of this module, one under another."""
    parts, widest, top = [], 0, 0
    for picture in pictures:
        width, height = map(int, re.findall(r'(?:width|height)="(\d+)"', picture[: picture.index(">")]))
        parts.append(f'<g transform="translate(0 {top})">{picture}</g>')
        widest, top = max(widest, width), top + height
    return _svg("".join(parts), widest, top)


def _svg(content: str, width: float, height: float) -> str:
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:.0f}" height="{height:.0f}" '
        f'viewBox="0 0 {width:.0f} {height:.0f}" font-family="sans-serif" text-anchor="middle" role="img">'
        f'<rect width="100%" height="100%" fill="#fff"/>{content}</svg>'
    )


def dependency_svg(tokens: list[Token], links: list[Link], rules: bool) -> str:
    """Arcs over the words. Pointing at an arc shows its rule; glue is red."""
    labels = [(link.rule if rules else "") or link.relation for link in links]
    centres, width = _centres(tokens, 6 * max(map(len, labels), default=0))
    spans = {link: sorted((link.head - 1, link.dependent - 1)) for link in links if link.head}
    filled, levels = np.zeros(len(tokens) + 1, dtype=int), {}
    for link, (left, right) in sorted(spans.items(), key=lambda item: item[1][1] - item[1][0]):
        filled[left:right] = levels[link] = min(filled[left:right].max() + 1, _MAX_LEVELS)
    base = _LEVEL * (int(filled.max()) + 1) + _MARGIN
    lines, captions = [], []
    for link, label in zip(links, labels, strict=True):
        if link.head is None:
            captions.append(
                _text(centres[link.dependent - 1], base - 4, " ".join(link.roles), 10, _FAINT, True)
            )
            continue
        x, colour = centres[link.dependent - 1], _GLUE if link.rule == "Glue" else _LINE
        start, top, path = x, _MARGIN, f"M{x:.1f} {_MARGIN}V{base}"
        if link.head:
            top, side = base - _LEVEL * levels[link], 1 if link.dependent > link.head else -1
            start = centres[link.head - 1] + side * max(5, 17 - 3 * levels[link])
            path = f"M{start:.1f} {base}V{top + 8}q0 -8 {8 * side} -8"
            path += f"H{x - 8 * side:.1f}q{8 * side} 0 {8 * side} 8V{base}"
        lines.append(f'<path d="{path}" fill="none" stroke="{colour}"/>')
        lines.append(f'<path d="M{x:.1f} {base}l-3.5 -7h7z" fill="{colour}"/>')
        captions.append(_titled(link.rule or label, _text((start + x) / 2, top + 3, label, 10, colour, True)))
    return _picture(lines + captions, tokens, centres, width, base)


def constituency_svg(tokens: list[Token], root: Phrase, rules: bool) -> str:
    centres, width = _centres(tokens, 80 if rules else 24)
    phrases = list(root.walk())
    places: dict[int, tuple[float, int]] = {}
    for phrase in reversed(phrases):
        below = [places[id(child)] for child in phrase.children]
        if below:
            places[id(phrase)] = (below[0][0] + below[-1][0]) / 2, max(level for _, level in below) + 1
        else:
            places[id(phrase)] = centres[phrase.head] if tokens else width / 2, 0
    step = _LEVEL + 8
    base = step * places[id(root)][1] + _MARGIN
    lines, captions = [], []
    for phrase in phrases:
        x, level = places[id(phrase)]
        y = base - step * level
        for child_x, child_level in (places[id(child)] for child in phrase.children):
            path = f"M{x:.1f} {y}L{child_x:.1f} {y + step - 10}V{base - step * child_level}"
            lines.append(f'<path d="{path}" fill="none" stroke="{_FAINT}"/>')
        if phrase.children:
            label = phrase.rule if rules else phrase.label
            captions.append(_titled(phrase.rule, _text(x, y + 3, label, 11, _LINE, True)))
    return _picture(lines + captions, tokens, centres, width, base)
