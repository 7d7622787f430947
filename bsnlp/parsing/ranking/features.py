"""What the link scorer knows of a token, as hashed feature names."""

from functools import lru_cache
from zlib import crc32

from bsnlp.text.document import Feats, Token
from bsnlp.text.normalize import fold, serbian_latin

WORD_SLOTS = 7
TAG_SLOTS = 13

_GRAMMAR = (
    *("Case", "Number", "Gender", "Person", "VerbForm", "Mood", "Tense", "Voice", "PronType"),
    *("Degree", "Polarity", "Poss", "Reflex", "NumType", "Variant", "Animacy"),
)
# A rough common spelling, so that related languages share what they learn about na and на, se and się.
_COMMON_LETTERS = str.maketrans(
    dict(zip("йыэіїґўѓќѕъyw", "jieiigvgkzaiv", strict=True))
    | {"я": "ja", "ю": "ju", "є": "je", "щ": "sc", "ь": ""}
)


def key(name: str) -> int:
    """A feature's hash. Zero is kept for an empty slot."""
    return crc32(name.encode("utf-8", "replace")) or 1


def _common(word: str) -> str:
    return fold(serbian_latin(word.translate(_COMMON_LETTERS)))


@lru_cache(maxsize=50_000)
def _word_keys(lang: str, word: str, lemma: str, kind: str) -> tuple[int, ...]:
    if kind == "number":
        shape = "".join("0" if char.isdigit() else char for char in word[:6])
        names = [f"number {shape}", f"ends {shape[-1:]}"]
    elif kind in ("word", "punct", "symbol"):
        lower, lemma = word.lower(), lemma.lower().rstrip(".") or lemma
        form = _common(lower)
        names = [f"lemma {_common(lemma)}", f"{lang} lemma {fold(lemma)}", f"{lang} form {fold(lower)}"]
        if kind == "word":
            case = "lower" if lower == word else "upper" if word.isupper() else "title"
            names += [f"ends {form[-2:]}", f"ends {form[-4:]}", f"starts {form[:4]}", case]
    else:
        names = [kind]
    return (*map(key, names), *[0] * (WORD_SLOTS - len(names)))


def word_keys(lang: str, token: Token) -> tuple[int, ...]:
    word = (token.norm or token.text)[:40]
    return _word_keys(lang, word, token.lemma[:40] or word, token.kind)


@lru_cache(maxsize=20_000)
def _tag_keys(upos: str, values: Feats) -> tuple[int, ...]:
    names = [f"tag {upos}"]
    if "Case" in values:
        names += [f"Case={values['Case']}", f"tag {upos} {values['Case']}"]
    else:
        names += ["no case", f"tag {upos} {values.get('VerbForm')}"]
    names += [f"{name}={values[name]}" for name in _GRAMMAR[1:] if name in values]
    return (*map(key, names), *[0] * TAG_SLOTS)[:TAG_SLOTS]


def tag_keys(token: Token) -> tuple[int, ...]:
    """The part of speech, then two slots about case, then the other features."""
    return _tag_keys(token.upos, token.feats if type(token.feats) is Feats else Feats(token.feats))
