"""Search a small Croatian FAQ, teach it from labelled queries, and draw the scores."""

from matplotlib.figure import Figure

from bsnlp.faq import FAQRanker

FAQS = [
    {"id": "lozinka", "question": "Kako promijeniti lozinku?", "answer": "U postavkama, pod Sigurnost."},
    {"id": "rok", "question": "Koliko traje dostava?", "answer": "Paket stiže za dva radna dana."},
    {"id": "cijena", "question": "Koliko košta dostava?", "answer": "Tri zlatnika po paketu."},
    {"id": "otkaz", "question": "Mogu li otkazati narudžbu?", "answer": "Da, dok zmaj ne poleti."},
]
QUERIES = [
    "promjena sifre",  # a synonym, without diacritics
    "цена доставе",  # the other script
    "otkazivanje naruzdbe",  # a typo
    "stornirao bih",  # no word in common, until it is taught
    "Tko je napisao Hamleta?",  # not about this FAQ
]

cold = FAQRanker("hr", faqs=FAQS).fit()
warm = FAQRanker("hr", faqs=FAQS).fit(["Želim stornirati", "Kako stornirati?"], ["otkaz", "otkaz"])
rankers = {"No labelled queries": cold, "Two labelled queries": warm}

figure = Figure(figsize=(8, 2.8), layout="constrained")
for axes, (name, ranker) in zip(figure.subplots(1, 2, sharey=True), rankers.items(), strict=True):
    print(name)
    for query in QUERIES:
        hits = ranker.search(query, k=1)
        print(f"  {query:<26}", f"{hits[0].question} ({hits[0].score:.2f})" if hits else "no answer")
    image = axes.imshow(ranker.decision_function(QUERIES), vmin=0, vmax=1, cmap="Blues", aspect="auto")
    axes.set_title(name)
    axes.set_xticks(range(len(FAQS)), [faq["id"] for faq in FAQS])
    axes.set_yticks(range(len(QUERIES)), QUERIES)
figure.colorbar(image, label="score")
figure.savefig("faq-scores.png", dpi=90)
