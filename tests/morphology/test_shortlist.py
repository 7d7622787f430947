import numpy as np
import pytest

from bsnlp.io.models import load
from bsnlp.lang import language
from bsnlp.morphology.engine.shortlist import Shortlist
from bsnlp.morphology.engine.tagset import Tagset

REACH = 5


@pytest.mark.parametrize("shift", [-3, 0, 3])
def test_every_tag_near_the_best_is_listed_and_most_others_are_not(shift):
    parts = Tagset(load(language("lt").path("tagger.bsnlp")).weights_["tags"]).guesser_parts
    shortlist, sizes = Shortlist(parts, REACH), []
    for scores in np.random.default_rng(0).normal(shift, 2, (200, parts.max() + 1)):
        totals = scores[parts].sum(axis=1)
        listed = shortlist.of(scores)
        assert len(set(listed)) == len(listed)
        assert set(np.flatnonzero(totals > totals.max() - REACH)) <= set(listed)
        sizes.append(len(listed))
    assert np.mean(sizes) < len(parts) / 5
