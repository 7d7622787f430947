import pickle

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from bsnlp import InputError
from bsnlp.keyphrase import Formula
from bsnlp.keyphrase.formula.parser import MAX_DEPTH, MAX_LENGTH
from bsnlp.keyphrase.formula.program import compile_formulas
from bsnlp.keyphrase.formula.render import to_text
from bsnlp.keyphrase.formula.simplify import simplify
from bsnlp.keyphrase.formula.tree import flatten, unflatten

NAMES = ("count", "first", "title")
COLUMNS = {"count": [1, 2, 3, 5, 8, 1], "first": [0, 7, 2, 4, 9, 3], "title": [1, 0, 0, 1, 0, 0]}


def trees(numbers, unary=("log", "sqrt")):
    return st.recursive(
        st.sampled_from(NAMES) | numbers,
        lambda inner: (
            st.tuples(st.sampled_from("+-*/"), inner, inner) | st.tuples(st.sampled_from(unary), inner)
        ),
        max_leaves=10,
    )


EXTREME = trees(st.sampled_from([0.0, -2.5, 1e-18, 1e18, 0.1]))
# Powers of two keep the arithmetic exact enough to compare formulas by value.
TAME = trees(st.sampled_from([0.0, 0.5, 1.0, 2.0, -4.0]))


def reference(tree):
    """The documented meaning of a formula, in double precision."""
    if not isinstance(tree, tuple):
        return np.array(COLUMNS[tree], float) if isinstance(tree, str) else np.full(6, tree)
    a, b = reference(tree[1]), reference(tree[-1])
    safe = np.where(b == 0, 1, b)
    return {
        "+": a + b,
        "-": a - b,
        "*": a * b,
        "/": np.where(b == 0, 0, a / safe),
        "log": np.log(np.abs(safe)),
        "sqrt": np.sqrt(np.abs(a)),
    }[tree[0]]


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("2 + 3 * 4", 14),
        ("(2 + 3) * 4", 20),
        ("8 - 3 - 1", 4),
        ("8 / 4 / 2", 1),
        ("-COUNT × 2 − -1", -1),
        ("sqrt(-16) + 1e1 + .5", 14.5),
        ("count / first + log(first)", 0),
    ],
)
def test_arithmetic(text, value):
    assert Formula(text).evaluate(COLUMNS)[0] == value


def test_logarithm_is_accurate_over_the_whole_range():
    values = np.geomspace(1e-17, 1e17, 5001).astype(np.float32)
    assert Formula("log(tf)").evaluate({"tf": values}) == pytest.approx(np.log(values), rel=1e-6, abs=1e-6)


@given(TAME)
def test_the_kernel_computes_the_documented_meaning(tree):
    assert Formula(to_text(tree)).evaluate(COLUMNS) == pytest.approx(reference(tree), rel=1e-4, abs=1e-4)


@given(EXTREME, st.lists(st.floats(), min_size=3, max_size=3))
def test_scores_are_always_finite(tree, values):
    columns = {name: [value, 0.0] for name, value in zip(NAMES, values, strict=True)}
    assert np.isfinite(Formula(to_text(tree)).evaluate(columns)).all()


@given(EXTREME)
def test_text_reads_back_as_the_same_tree(tree):
    formula = Formula(to_text(tree))
    assert formula._tree == tree == unflatten(flatten(tree))
    assert pickle.loads(pickle.dumps(formula)) == formula
    assert formula.to_latex().count("{") == formula.to_latex().count("}")


@given(EXTREME)
@example(("+", ("*", 1e18, "count"), ("+", ("*", 1e-18, "first"), ("*", 1e-18, "title"))))
def test_a_simplified_formula_is_valid_and_no_larger(tree):
    assert Formula(to_text(simplify(tree))).size <= len(flatten(tree))


@given(TAME)
def test_simplifying_keeps_the_ranking(tree):
    before, after = reference(tree), reference(simplify(tree))
    clearly_ahead = before[:, None] > before + 0.01 * (1 + np.abs(before).max())
    assert (after[:, None] > after)[clearly_ahead].all()


@pytest.mark.parametrize(
    ("text", "simple"),
    [
        ("count + first - count", "first"),
        ("1 / (1 / count) * 10 + 3", "count"),
        ("count * (1 / first) / title", "count / (first * title)"),
        ("count * 10 / 10 + first * 10 + log(1)", "count + 10 * first"),
        ("count * count / count", "count"),
        ("title / title + first", "title / title + first"),
        ("first * count + title + count * first", "title + 2 * count * first"),
    ],
)
def test_simplifications(text, simple):
    assert to_text(simplify(Formula(text)._tree)) == simple


@given(st.lists(TAME, min_size=1, max_size=8))
def test_formulas_compiled_together_rank_as_each_does_alone(forest):
    features = np.array(list(COLUMNS.values()), np.float32)
    program = compile_formulas([flatten(tree) for tree in forest], NAMES)
    ranks = program.ranks(features, np.array([0, 4, 6]), np.arange(6))
    for column, tree in enumerate(forest):
        scores = Formula(to_text(tree)).evaluate(COLUMNS)
        expected = [np.argsort(np.argsort(-part, kind="stable")) for part in (scores[:4], scores[4:])]
        assert ranks[:, column].tolist() == np.concatenate(expected).tolist()


def test_the_papers_unary_operators_and_shared_subtrees():
    prefix = ("+", "*10", "count", "/10", "1/", "first")
    assert to_text(unflatten(prefix)) == "count * 10 + 1 / first / 10"
    once, twice = compile_formulas([prefix], NAMES), compile_formulas([prefix, ("log", *prefix)], NAMES)
    assert len(twice.steps) == len(once.steps) + 2
    assert once.scores(np.array([[2], [4], [0]])) == pytest.approx([20.025])


def test_the_kernel_refuses_documents_outside_the_features():
    with pytest.raises(ValueError, match="outside"):
        compile_formulas([("count",)], NAMES).ranks(
            np.ones((3, 2), np.float32), np.array([0, 9]), np.array([0])
        )


def test_notebooks_get_latex():
    assert Formula("(tf + 1) * 2 / sqrt(idf)")._repr_latex_() == (
        r"$\displaystyle \frac{\left(\mathrm{tf} + 1\right) \cdot 2}{\sqrt{\mathrm{idf}}}$"
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "ends where it needs a feature"),
        ("cuont + 1", "perhaps count"),
        ("tf idf", "'idf' at character 4 where it needs an operator"),
        ("(tf + 1", "closing bracket"),
        ("log tf", "opening bracket"),
        ("tf ** 2", "character 5"),
        ("1e999", "number from"),
        ("nan", "needs"),
        ("__import__('os')", "one of tf"),
        ("(" * 5000 + "tf" + ")" * 5000, f"{MAX_DEPTH} levels"),
        ("-" * 5000 + "tf", f"{MAX_DEPTH} levels"),
        ("tf" + "+1" * 20_000, f"{MAX_DEPTH} levels"),
        (" " * MAX_LENGTH + "tf", "characters"),
        (3, "is text"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_bad_formulas_are_explained(text, message):
    with pytest.raises(InputError, match=message):
        Formula(text)


@given(st.lists(st.sampled_from([*"+-*/() .e19İ²", "tf", "log", "sqrt"]) | st.characters()).map("".join))
def test_any_text_is_a_formula_or_an_input_error(text):
    try:
        formula = Formula(text)
    except InputError:
        return
    assert Formula(str(formula)) == formula


@pytest.mark.parametrize("columns", [{"tf": [1]}, {"tf": [1], "idf": [1, 2]}])
def test_evaluate_needs_whole_columns(columns):
    with pytest.raises(InputError, match="column"):
        Formula("tf * idf").evaluate(columns)
