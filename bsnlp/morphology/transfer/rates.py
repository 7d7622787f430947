"""Splits the frequency of each form among its readings, with no tagged text to count them in."""

from collections.abc import Iterator

import numpy as np

from bsnlp.morphology.transfer.lexemes import Evidence, Lexeme
from bsnlp.morphology.transfer.notation import Reading

# The most that a form missing from the frequency list can have.
_RARE = 5e-7
_ROUNDS = 6
# A word's rate is this power mean of what its forms imply. Below 1, no one form can outvote the rest.
_MEAN_POWER = 0.4


def share_out(lexemes: list[Lexeme], evidence: Evidence) -> Iterator[tuple[Reading, float, float]]:
    """Each reading with its share of its form, and the frequency of that form.

    A form's frequency is modelled as the sum, over its readings, of the word's rate times the form's usual
    share of such a word. Shares and rates are estimated in turns, so the unambiguous forms of two words
    decide between them on the forms they have in common.
    """
    readings = [reading for lexeme in lexemes for reading in lexeme]
    words = np.repeat(np.arange(len(lexemes)), [len(lexeme) for lexeme in lexemes])
    forms = np.unique([each.form for each in readings], return_inverse=True)[1]
    usual = np.array([each.weight for each in readings])
    listed = np.array([evidence.frequencies.get(each.form, 0.0) for each in readings])
    observed = np.where(listed > 0, listed, _RARE * usual)
    expected = usual
    for _ in range(_ROUNDS):
        shares = expected / np.bincount(forms, expected)[forms]
        rates = np.bincount(words, usual * (shares * observed / usual) ** _MEAN_POWER) ** (1 / _MEAN_POWER)
        expected = np.maximum(usual * rates[words], 1e-30)
    # The frequency list splits words at hyphens, so its silence says nothing about those.
    ceiling = np.where(["-" in each.form for each in readings], np.inf, _RARE)
    frequencies = np.where(listed > 0, listed, np.minimum(expected, ceiling))
    return zip(readings, shares.tolist(), frequencies.tolist(), strict=True)
