"""What guests praise and complain of, as a list and as a report page (opinions.html)."""

import subprocess
import sys
from pathlib import Path

from bsnlp.sentiment import AspectExtractor

REVIEWS = [
    "Pizza je odlična, ali konobar nije ljubazan.",
    "Odlicna pizza i jako brza dostava!",
    "Dostava je kasnila, a juha je bila hladna.",
    "Pizza i salata su bile izvrsne. Preporučujem ovaj restoran.",
    "Konobar je bio bezobrazan, a cijene su previsoke.",
    "Ukusna juha, svježa salata i ugodan ambijent.",
    "Spora dostava i zagorena pizza. Nikad više!",
    "Ambijent je prekrasan, pizza ukusna, dostava spora.",
]

for review, opinions in zip(REVIEWS, AspectExtractor("hr").predict(REVIEWS), strict=True):
    print(review)
    for opinion in opinions:
        print(
            f"    {opinion.aspect or '-':10} {'not ' * opinion.negated + opinion.clue:16} {opinion.polarity}"
        )

Path("reviews.txt").write_text("\n".join(REVIEWS), encoding="utf-8")
subprocess.run([sys.executable, "-m", "bsnlp", "aspects", "reviews.txt", "-o", "opinions.csv"], check=True)
