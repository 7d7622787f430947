"""Sentences, tokens and lemmas of text as people type it."""

from bsnlp import LemmaTokenizer

SAMPLES = {
    "hr": "Narucili smo 2 racunala 20. prosinca. Nisu radila :(",
    "sr": "Љубазно особље и одлична храна!",
    "ru": "Оооочень плoхoй сервис))) Нож сделан из стали.",
    "lt": "Filmas nepatiko, bet aktoriai saunus.",
}

for lang, text in SAMPLES.items():
    tokenizer = LemmaTokenizer(lang)
    print(f"{lang}: {tokenizer(text)}")
    for sentence in tokenizer.analyze(text).sentences:
        for token in sentence:
            print(f"{token.start:4} {token.text:12} {token.lemma:12} {token.upos:6} {token.feats}")
        print()
