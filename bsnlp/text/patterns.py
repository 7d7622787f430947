"""What a token looks like: ordered, named patterns that apply to a run of text without spaces."""

from collections.abc import Iterator
from functools import lru_cache

import regex

# Soft hyphen, zero-width and direction marks, byte-order mark: part of a word, nothing on their own.
INVISIBLE = (
    "\u00ad\u200b\u200c\u200d\u200e\u200f\u202a\u202b\u202c\u202d\u202e\u2060\u2066\u2067\u2068\u2069\ufeff"
)
APOSTROPHES = "'’ʼ‘`´′"
HYPHENS = "-‐‑"

_LETTER = r"[\p{L}--\p{Extended_Pictographic}]"
_PLAIN_LETTER = "[a-zA-ZÀ-ÖØ-öø-ɏЀ-ҁ]"
_ALNUM = rf"[{_LETTER}\p{{Nd}}]"
_RUN = rf"{_ALNUM}(?:[{INVISIBLE}]{{0,8}}+[{_ALNUM}[\p{{M}}--[\ufe0f\u20e3]]])*+"
_EDGE = rf"(?!{_ALNUM})"
_PICTURE = r"\p{Extended_Pictographic}[\ufe0e\ufe0f]?\p{Emoji_Modifier}?[\U000e0020-\U000e007f]*+"
_DOMAINS = "com|org|net|edu|gov|info|biz|io|eu|ba|bg|by|cz|hr|lt|lv|mk|pl|rs|ru|sk|ua|uk|de|tv|рф|бг|укр|срб"
# Brackets belong to an address only in pairs, and closing punctuation never does.
_PATH = r"""(?:[^\s<>"«»“”„()\[\]\p{So}]|\([^\s()]{0,200}\)){1,2000}(?<![.,;:!?'’…*])"""
# Only the tail of a host needs a bound: every retry inside a long dotted run would rescan it.
_HOST = r"(?:[\p{L}\d][\p{L}\d\-]{0,62}+\.){1,8}"

_RULES = (
    # These two are shortcuts to the commonest outcomes. They leave xD and ftp:// to the other rules.
    ("word", rf'(?![xX]){_PLAIN_LETTER}++(?=[,!?;()"…]|:(?!/)|\.?$|\.\.(?![\w.+\-]{{0,63}}+@))'),
    ("punct", r'[,()"]|\.$'),
    ("punct", r"\.{2,}+|[!?]++\.{0,2}+(?<![!?]\.)|[!?]++|-{2,}+|_{2,}+|''|``"),
    ("url", rf"(?i:(?:https?|ftp)://|www\.){_PATH}"),
    ("email", rf"{_ALNUM}[\w.+\-]{{0,63}}+@{_HOST}\p{{L}}{{2,24}}{_EDGE}"),
    ("url", rf"{_HOST}(?:{_DOMAINS})(?![\p{{L}}\d])(?:/(?:{_PATH})?)?"),
    ("emoji", r"\p{Regional_Indicator}{2}|[0-9#*]\ufe0f?\u20e3|[©®™]\ufe0f"),
    ("emoji", rf"(?![©®™]){_PICTURE}(?:\u200d{_PICTURE})*+|\p{{Emoji_Modifier}}"),
    ("mention", rf"(?<!{_ALNUM})@\w++(?:[.\-][a-z\d_]++)*+"),
    ("hashtag", r"#(?=[\d_]{0,20}\p{L})\w++"),
    ("punct", r"&(?:#\d{2,6}|#x[\da-fA-F]{2,5}|quot|amp|apos|nbsp|[lg]t|[lr]aquo|[mn]dash|hellip);"),
    ("emoticon", rf">?[:;=]['’]?[\-^]?(?:\)++|\(++(?!{_ALNUM})|[\]\[|*]++{_EDGE}|[/\\]++(?![\w/]))"),
    ("emoticon", rf"[:;=]-?(?:D++|P++|p++|[OoSsРрДд]){_EDGE}|(?<!\d):3(?![\w.,:])"),
    ("emoticon", rf"(?<!{_ALNUM})(?:[xX]D++|xd++|[oO0]_[oO0]|T_T|[8B]-\)){_EDGE}"),
    ("emoticon", r"</?3++(?![.,]?\d|\p{L})|\^[_\-.]{0,5}\^|-[_.]{1,5}-|>[_.]<|\*[_.]\*"),
    # Dates, times, decimals and versions stay whole, with a case ending if one is attached.
    ("number", r"\d{4}-\d\d-\d\d(?!\d)|\d{1,2}/\d{1,2}/\d{2,4}(?!\d)"),
    ("number", rf"\d++(?:[.,:]\d++)++(?![{HYPHENS}]\p{{L}})|\d++(?![{HYPHENS}]?\p{{L}})"),
    (
        "number",
        r"\d++(?=\p{L}{1,3}+(?![\p{L}\d]))(?=(?i:kn|km|kg|cm|mm|min|eur|zł|kč|din|руб|грн|км|кг|см|мм|гг?)\b)",
    ),
    (
        "word",
        rf"(?:\d++[.,](?=\d))?{_RUN}(?:(?:[{HYPHENS}_]|(?<=\p{{Lu}})&(?=\p{{Lu}})|(?<=[\p{{L}}\p{{M}}])[{APOSTROPHES}](?=\p{{L}})){_RUN})*+[²³]?",
    ),
    ("symbol", r"\*{2,}+|~{2,}+|={2,}+"),
    ("symbol", r"[[%‰§&#@*\p{S}\p{No}\p{Nl}]--\u2800][\ufe0e\ufe0f]?"),
    ("punct", r"\p{P}"),
    ("symbol", rf"[^\s\p{{Cc}}{INVISIBLE}\u2800\ufe0e\ufe0f]"),
)
_KINDS = (None, *(kind for kind, _ in _RULES))
_TOKEN = regex.compile("|".join(f"({pattern})" for _, pattern in _RULES), regex.VERSION1)


def scan(text: str, start: int = 0) -> Iterator[tuple[int, int, str]]:
    """Yield the start, end and kind of each token that the patterns find."""
    for match in _TOKEN.finditer(text, start):
        yield match.start(), match.end(), _KINDS[match.lastindex]


def token_kind(word: str) -> str:
    """The kind of a token that somebody else has cut out."""
    if word.isalpha():
        return "emoticon" if word[:2] in ("xD", "XD", "xd") and not word[1:].strip("Dd") else "word"
    return _mixed_kind(word[:300])


@lru_cache(maxsize=20_000)
def _mixed_kind(word: str) -> str:
    kinds = {kind for _, _, kind in scan(word)}
    order = "url", "email", "mention", "hashtag", "word", "number", "emoji", "emoticon", "symbol", "punct"
    return next((kind for kind in order if kind in kinds), "symbol")
