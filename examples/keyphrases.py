"""Extract keyphrases with the ready formula, then evolve a formula and plot its progress."""

import random

from bsnlp.keyphrase import GPKeyphraseExtractor

title = "Новая железная дорога свяжет два города"
text = (
    "Строительство железной дороги начнётся весной. Губернатор Анна Соколова сказала, что билеты на "
    "электрички не подорожают. По железной дороге пойдут и грузовые поезда. Соколова ждёт, что электрички "
    "разгрузят шоссе, а грузовых поездов хватит для нового порта."
)
ready = GPKeyphraseExtractor.pretrained("ru")
print("Ready formula:", ready.formula_)
for phrase in ready.extract([(title, text)])[0]:
    print(f"{phrase.score:7.2f}  {phrase.text:24} {[text[start:end] for start, end in phrase.spans]}")

# A made-up newsroom. Its editors tag the subjects that an article returns to, but never the weather.
SUBJECTS = ["inflacija", "željeznica", "bolnica", "knjižnica", "turizam", "promet", "stadion", "proračun"]
WEATHER = ["kiša", "magla", "snijeg"]
FRAMES = ["Danas je tema {}.", "Građane zanima {}.", "Sve nas brine {}.", "Na redu je {}."]
generator = random.Random(0)
articles, tags = [], []
for _ in range(80):
    subjects = generator.sample(SUBJECTS, 6)
    mentions = (
        subjects[:2] * 2 + subjects + generator.choices(subjects, k=4) + generator.choices(WEATHER, k=6)
    )
    generator.shuffle(mentions)
    articles.append(" ".join(generator.choice(FRAMES).format(word) for word in mentions))
    tags.append(subjects[:2])

trained = GPKeyphraseExtractor("hr", top_k=2, population_size=100, generations=15, random_state=0)
trained.fit(articles[:60], tags[:60])
print("\nEvolved formula:", trained.formula_)
for name, extractor in [("ready", GPKeyphraseExtractor.pretrained("hr", top_k=2)), ("evolved", trained)]:
    print(f"F1@2 on new articles, {name}: {extractor.score(articles[60:], tags[60:]):.2f}")

trained.history_.plot().figure.savefig("keyphrases.png", dpi=90)
print("Wrote keyphrases.png")
