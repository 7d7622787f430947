"""A tiny model-labelled Croatian treebank."""

from bsnlp.text import Feats, Sentence, format_conllu
from bsnlp.text.segment import tokens_from_words

_SUBJECTS = ["žena", "mačka", "sestra", "škola", "država", "firma"]
_OBJECTS = ["kuća", "riba", "čaša", "kava", "cesta", "lopta"]
_VERBS = ["gleda", "čuva", "plaća", "čeka"]


def sentence(*rows):
    """A sentence from rows such as "kuću kuća NOUN Case=Acc"."""
    columns = [[*row.split(), "_"] for row in rows]
    tokens = tokens_from_words([form for form, *_ in columns])
    for token, (_, lemma, upos, feats, *_) in zip(tokens, columns, strict=True):
        token.lemma, token.upos, token.feats = lemma, upos, Feats.parse(feats)
    return Sentence(tokens, " ".join(token.text for token in tokens))


def treebank(verb_tag="VERB"):
    return [
        sentence(
            f"{subject.title()} {subject} NOUN Case=Nom",
            f"{_VERBS[(i + j) % 4]} {_VERBS[(i + j) % 4]}ti {verb_tag} Person=3",
            f"{thing[:-1]}u {thing} NOUN Case=Acc",
            ". . PUNCT",
        )
        for i, subject in enumerate(_SUBJECTS)
        for j, thing in enumerate(_OBJECTS)
    ]


def conllu(sentences):
    return "".join(format_conllu(found, number) for number, found in enumerate(sentences, 1))
