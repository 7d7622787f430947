"""Small Croatian articles made from templates (model-written), and a way to tag words without the tagger."""

import random

from bsnlp.keyphrase.words import _words
from bsnlp.lang import language
from bsnlp.text import Document, Feats, Sentence
from bsnlp.text.normalize import normalizer
from bsnlp.text.segment import tokens_from_words

# Nominative and genitive.
TOPICS = [
    ("sunčeva energija", "sunčeve energije"),
    ("javna nabava", "javne nabave"),
    ("inflacija", "inflacije"),
    ("nova bolnica", "nove bolnice"),
    ("željeznica", "željeznice"),
    ("poljoprivreda", "poljoprivrede"),
    ("porezna reforma", "porezne reforme"),
    ("knjižnica", "knjižnice"),
]


def articles(count, seed=0):
    """The keyphrase is in the title and late in the text, after a rival that is more frequent."""
    generator = random.Random(seed)
    documents, keyphrases = [], []
    for _ in range(count):
        (topic, of_topic), (rival, of_rival) = generator.sample(TOPICS, 2)
        text = (
            f"Danas je {rival} na redu. Zbog {of_rival} su stigli gosti. Bez {of_rival} nema dogovora. "
            f"Ipak je {rival} stara vijest. Građane više zanima {topic}. Svi pišu zbog {of_topic}."
        )
        documents.append((f"Stiže {topic}", text))
        keyphrases.append([topic])
    return documents, keyphrases


def tagged(lang, *sentences):
    """Words from sentences written as ``form/lemma/UPOS/Feats ...``; the last parts may be left out."""
    analysed = []
    for sentence in sentences:
        parts = [(*word.split("/"), "", "", "")[:4] for word in sentence.split()]
        tokens = tokens_from_words([part[0] for part in parts])
        for token, (form, lemma, upos, feats) in zip(tokens, parts, strict=True):
            token.norm = normalizer(lang)(form)
            token.lemma, token.upos, token.feats = lemma or token.norm, upos, Feats.parse(feats)
        analysed.append(Sentence(tokens))
    return _words(Document("", []), Document("", analysed), language(lang))
