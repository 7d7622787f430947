import pickle

import numpy as np
import pytest

from bsnlp import InputError, LemmaTokenizer, load, save
from bsnlp.parsing.ranking import LinkScorer
from bsnlp.parsing.ranking.network import Pass, initial_weights
from bsnlp.text import Token


def tree(*rows):
    return [
        Token(word, lemma=word, upos=upos, head=head, deprel=relation) for word, upos, head, relation in rows
    ]


# Unlike in UD, the preposition is the head here.
TREES = [
    tree(("spava", "VERB", 0, "root"), ("u", "ADP", 1, "prep"), ("kući", "NOUN", 2, "pobj")),
    tree(("pas", "NOUN", 2, "nsubj"), ("laje", "VERB", 0, "root")),
] * 10


def best_links(scorer, tokens):
    [links] = scorer.score_links([tokens])
    heads = links.heads.argmax(axis=1)
    relations = links.relations(np.arange(len(tokens)), heads).argmax(axis=1)
    return [(head, scorer.relations_[relation]) for head, relation in zip(heads, relations, strict=True)]


def test_gradients_match_finite_differences():
    rng = np.random.default_rng(0)
    weights = initial_weights(8, 12, 3, rng)
    for values in weights.values():
        values += rng.normal(0, 0.2, values.shape).astype(np.float32)
    rows, lengths = rng.integers(12, size=(5, 2, 3)), np.array([5, 3])
    heads = np.array([[-1, 2, 0, 2, 3], [-1, 0, 1, -1, -1]])
    relations = rng.integers(3, size=heads.shape)

    def run(weights):
        return Pass(weights, rows, lengths, lambda shape: np.full(shape, 0.9, np.float32)).gradients(
            heads, relations
        )

    _, gradients, used = run(weights)
    for name, gradient in gradients.items():
        step = np.zeros_like(weights[name])
        step[used if name == "embeddings" else ...] = 0.003 * gradient / np.linalg.norm(gradient)
        above, below = (run({**weights, name: weights[name] + sign * step})[0] for sign in (1, -1))
        assert (above - below) / 0.006 == pytest.approx(np.linalg.norm(gradient), rel=0.05), name


@pytest.mark.parametrize(("network_size", "epochs"), [(16, 60), (None, 12)])
def test_learns_a_treebank_s_own_conventions(network_size, epochs):
    scorer = LinkScorer("hr", network_size=network_size, epochs=epochs).fit(TREES)
    assert best_links(scorer, TREES[0]) == [(0, "root"), (1, "prep"), (2, "pobj")]


def test_pretrained_scores_do_not_depend_on_the_batch():
    scorer = LinkScorer.pretrained("hr")
    short, long = (
        LemmaTokenizer("hr").analyze("Pas laje. Mala djevojčica čita staru knjigu u vrtu.").sentences
    )
    assert best_links(scorer, short.tokens) == [(2, "nsubj"), (0, "root"), (2, "punct")]
    [alone], [_, together] = scorer.score_links([short]), scorer.score_links([long, short])
    np.testing.assert_allclose(alone.heads, together.heads, atol=1e-3)
    np.testing.assert_allclose(np.exp(alone.heads).sum(axis=1), 1, atol=1e-4)
    assert len(pickle.dumps(scorer)) < 1000


def test_weights_that_do_not_fit_together_are_refused(tmp_path):
    scorer = LinkScorer("hr", network_size=8, epochs=1).fit(TREES)
    for arrays in (scorer.model_.levels, scorer.model_.scales):
        arrays["lstm1"] = arrays["lstm1"][:, 1:]
    save(scorer, tmp_path / "scorer.bsnlp")
    with pytest.raises(InputError, match="damaged"):
        load(tmp_path / "scorer.bsnlp")


def test_a_head_outside_the_sentence_is_named():
    with pytest.raises(InputError, match="Row 1 has a head outside"):
        LinkScorer("hr").fit([TREES[0], tree(("pas", "NOUN", 5, "nsubj"))])
