"""Made-up Croatian reviews."""

import numpy as np

THINGS = ["Pizza", "Juha", "Dostava", "Salata", "Tjestenina", "Usluga", "Porcija", "Torta"]
VERDICTS = {
    "good": ["odlična", "ukusna", "izvrsna", "savršena", "fina"],
    "bad": ["užasna", "grozna", "loša", "odvratna", "očajna"],
    "plain": ["naručena", "plaćena", "jučerašnja", "druga", "zadnja"],
}


def reviews(sizes, noise=0.0, seed=0):
    """Texts and labels; with probability `noise` a text's verdict is drawn from any of the classes."""
    random = np.random.default_rng(seed)
    labels = [label for label, size in sizes.items() for _ in range(size)]
    texts = []
    for label in labels:
        source = random.choice(list(sizes)) if random.random() < noise else label
        verdict = random.choice(VERDICTS[source])
        texts.append(f"{random.choice(THINGS)} broj {random.integers(10_000)} je bila {verdict}.")
    return texts, labels
