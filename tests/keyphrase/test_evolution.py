import random
from dataclasses import replace

import numpy as np
import pytest
from deap import creator, gp

from bsnlp.keyphrase import fitness
from bsnlp.keyphrase.breeding import MAX_DEPTH, Breeder
from bsnlp.keyphrase.evolution import Evolution
from bsnlp.keyphrase.fitness import Example, Examples, paper_fitness, smooth_f1
from bsnlp.keyphrase.presets import PRESETS


def ranked(*chosen):
    """Documents of 30 candidates which the formula `tf` ranks in their order."""
    row = np.arange(30, 0, -1, dtype=np.float32)[None]
    return Examples([Example(row, np.array(own), np.array(own), len(own)) for own in chosen], ["tf"])


def puzzle(preset, count=40):
    """The keyphrase is the candidate with the greatest product of the preset's first two features."""
    generator = np.random.default_rng(0)
    matrices = generator.uniform(1, 9, (count, len(PRESETS[preset].features), 120)).astype(np.float32)
    chosen = (matrices[:, 0] * matrices[:, 1]).argmax(axis=1)[:, None]
    return [Example(matrix, own, own, 1) for matrix, own in zip(matrices, chosen, strict=True)]


def test_equation_1():
    examples = ranked([1, 14, 15], [19, 25], [0])
    assert paper_fitness(examples, examples.ranks([("tf",)])) == pytest.approx([(2 / 2 + 1 / 20 + 1) / 3])


@pytest.mark.parametrize(("preset", "divisor"), [("A", 1), ("B", 1.003), ("C", 1.03), ("D", 1)])
def test_equation_2(preset, divisor):
    assert Evolution(PRESETS[preset])._fitness(ranked([0]), [("+", "tf", "tf")]) == pytest.approx(
        [1 / divisor]
    )


def test_the_smooth_fitness_rewards_every_step_up():
    values = [smooth_f1(each, each.ranks([("tf",)]), 5)[0] for each in (ranked([rank]) for rank in range(30))]
    assert (np.diff(values) < 0).all()


def test_the_worst_collection_counts():
    row = np.array([[2, 1]], np.float32)
    both = Examples([Example(row, np.array([n]), np.array([n]), 1, collection=n) for n in (0, 1)], ["tf"])
    # With top_k=1, the first place earns 9/13 and the second 9/25.
    assert smooth_f1(both, both.ranks([("tf",), ("1/", "tf")]), 1, (1, 0.5)) == pytest.approx(
        [9 / 13, 9 / 25]
    )


def test_a_keyphrase_behind_its_near_duplicate_is_far_down():
    example = Example(np.array([[3, 2, 1]], np.float32), np.array([1]), np.array([0]), 1)
    assert Examples([example], ["tf"]).ranks([("tf",), ("1/", "tf")]).tolist() == [[101, 1]]


def test_formulas_run_in_groups_rank_alike(monkeypatch):
    examples, formulas = ranked([1, 14], [19]), [("tf",), ("1/", "tf"), ("log", "tf")]
    monkeypatch.setattr(fitness, "_WORKING_VALUES", 1)
    assert examples.ranks(formulas, threads=2).tolist() == [[1, 28, 1], [14, 15, 14], [19, 10, 19]]


@pytest.mark.parametrize("preset", ["default", "B"])
def test_evolution_finds_a_planted_formula_and_never_loses_its_best(preset):
    formula, history = Evolution(PRESETS[preset], population_size=300, generations=15).run(puzzle(preset), 0)
    assert set(formula.features) >= set(PRESETS[preset].features[:2])
    assert len(history) == 16
    assert history.best == sorted(history.best)
    assert np.isnan(history.validation).all() == PRESETS[preset].paper


@pytest.mark.parametrize("preset", ["default", "A"])
def test_the_seed_alone_decides_and_no_global_state_is_left(preset):
    search = Evolution(PRESETS[preset], population_size=40, generations=4)
    before = random.getstate(), set(vars(creator)), dict(gp.MetaEphemeral.cache)
    formula, history = search.run(puzzle(preset), 1)
    assert before == (random.getstate(), set(vars(creator)), gp.MetaEphemeral.cache)
    again, same = replace(search, threads=3).run(puzzle(preset), 1, report=lambda _: random.random())
    assert (again, same.mean) == (formula, history.mean)
    assert search.run(puzzle(preset), 2)[1].mean != history.mean


@pytest.mark.parametrize("preset", [PRESETS["A"], replace(PRESETS["default"], max_nodes=12)])
def test_limits_hold_even_when_size_is_rewarded(preset):
    breeder = Breeder(preset, 0)
    population = breeder.first_generation(30)
    for _ in range(25):
        for individual in population:
            individual.fitness = float(individual.height if preset.paper else len(individual)) ** 4
        population = breeder.next_generation(population)
    if preset.paper:
        assert max(individual.height for individual in population) == MAX_DEPTH
    else:
        assert max(map(len, population)) == 12
