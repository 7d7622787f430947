"""Learn from eight Lithuanian comments, and draw the words behind a prediction into sentiment.png."""

from matplotlib.figure import Figure

from bsnlp.sentiment import LexiconClassifier, SentimentClassifier

LABELLED = {
    "Puikus filmas, labai patiko!": "liked",
    "Aktoriai vaidina nuostabiai :)": "liked",
    "Gera istorija ir graži muzika.": "liked",
    "Rekomenduoju visiems, verta pamatyti.": "liked",
    "Nuobodus ir per ilgas filmas.": "disliked",
    "Visai nepatiko, gaila pinigų.": "disliked",
    "Siužetas kvailas, vaidyba prasta.": "disliked",
    "Nerekomenduoju, užmigau salėje :(": "disliked",
}
COMMENTS = ["Pradžia nuobodi, bet pabaiga žiauriai gera ir muzika puiki!", "Siuzetas visai neidomus"]

print("With no training:")
for explanation in LexiconClassifier("lt").explain(COMMENTS):
    print(f"  {explanation.text}\n    {explanation}")

model = SentimentClassifier("lt").fit(list(LABELLED), list(LABELLED.values()))
explanations = model.explain(COMMENTS)
print("Trained:")
for explanation, chances in zip(explanations, model.predict_proba(COMMENTS), strict=True):
    print(f"  {explanation.text}\n    {chances.max():.0%} {explanation}")

words = explanations[0].words
figure = Figure(figsize=(8.5, 2.6), layout="constrained")
axes = figure.subplots()
colours = ["#0072b2" if word.weight > 0 else "#d55e00" for word in words]
axes.bar(
    range(len(words)), [word.weight for word in words], color=colours, tick_label=[w.text for w in words]
)
axes.axhline(0, color="black", linewidth=0.6)
axes.set_ylabel(f"weight for “{explanations[0].label}”")
axes.spines[["top", "right"]].set_visible(False)
figure.savefig("sentiment.png", dpi=90)
