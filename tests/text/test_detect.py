import pytest

from bsnlp import InputError
from bsnlp.text.detect import detect_language


@pytest.mark.parametrize(
    ("lang", "text"),
    [
        ("be", "Як я магу змяніць пароль, калі ўжо забыў яго?"),
        ("bg", "Как мога да сменя паролата си, ако съм я забравил?"),
        ("cs", "Jak si mohu změnit heslo, když jsem ho zapomněl?"),
        ("hr", "Kako mogu promijeniti lozinku ako sam je zaboravio?"),
        ("lt", "Kaip galiu pakeisti slaptažodį, jei jį pamiršau?"),
        ("lv", "Kā es varu nomainīt paroli, ja to esmu aizmirsis?"),
        ("mk", "Како можам да ја сменам лозинката ако сум ја заборавил?"),
        ("pl", "Jak mogę zmienić hasło, jeśli go zapomniałem?"),
        ("ru", "Как я могу сменить пароль, если я его забыл?"),
        ("sk", "Ako si môžem zmeniť heslo, keď som ho zabudol?"),
        ("sl", "Kako lahko spremenim geslo, če sem ga pozabil?"),
        ("sr", "Gde mogu da promenim lozinku i šta posle toga?"),
        ("sr", "Где могу да променим лозинку и шта ћу после тога?"),
        ("uk", "Як я можу змінити пароль, якщо я його забув?"),
    ],
)
def test_detects(lang, text):
    assert detect_language([text]) == lang


@pytest.mark.parametrize("texts", [[], ["12345"], ["How do I change my password?"], ["你好世界"]])
def test_asks_for_the_language_when_none_fits(texts):
    with pytest.raises(InputError, match="--lang"):
        detect_language(texts)
