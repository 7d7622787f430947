"""Tag a review typed without diacritics, then see how context settles an ambiguous word."""

import math

from bsnlp import LemmaTokenizer
from bsnlp.morphology import MorphTagger

for token in LemmaTokenizer("hr").analyze("Narucili smo pizze, ali nisu bile tople :(").tokens:
    print(f"{token.text:10}{token.lemma:10}{token.upos:7}{token.feats}")

sentences = [text.split() for text in ("Мы стали друзьями", "Из стали делают ножи")]
for words, candidates in zip(
    sentences, MorphTagger.pretrained("ru").predict_candidates(sentences, k=3), strict=True
):
    print("\n" + " ".join(words))
    for analysis in candidates[1]:
        print(f"  {math.exp(analysis.score):6.1%}  {analysis.lemma} {analysis.upos} {analysis.feats}")
