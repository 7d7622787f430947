import pytest

from bsnlp.faq import FAQRanker, read_faq
from bsnlp.faq.reading import SAMPLE


@pytest.fixture(scope="session")
def faqs():
    """The sample FAQ. A test may name an entry by a word of its question, through `entry`."""
    return read_faq(SAMPLE)


@pytest.fixture(scope="session")
def entry(faqs):
    def find(words):
        (found,) = (faq["id"] for faq in faqs if words in faq["question"])
        return found

    return find


@pytest.fixture(scope="session")
def cold(faqs):
    return FAQRanker("hr", faqs=faqs).fit()


@pytest.fixture(scope="session")
def labelled(entry):
    pairs = [
        ("Gdje mi je roba?", "pratiti"),
        ("Ne znam gdje je sada moja roba", "pratiti"),
        ("Tracking pošiljke", "pratiti"),
        ("Imate li tracking?", "pratiti"),
        ("Želim stornirati", "otkazati"),
        ("Kako stornirati ono što sam naručio?", "otkazati"),
        ("Može li se stornirati?", "otkazati"),
        ("Sve je razbijeno", "oštećen"),
        ("Vaza je stigla razbijena", "oštećen"),
        ("Koja je cijena?", "košta"),
        ("Pošto je slanje?", "košta"),
        ("Zaboravljena šifra", "Zaboravio"),
    ]
    return [query for query, _ in pairs], [entry(words) for _, words in pairs]
