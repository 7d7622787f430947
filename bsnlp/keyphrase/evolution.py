"""The search for a formula."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from bsnlp.keyphrase.breeding import Breeder
from bsnlp.keyphrase.fitness import Example, Examples, Measure, paper_fitness, smooth_f1
from bsnlp.keyphrase.formula import Formula
from bsnlp.keyphrase.formula.render import to_text
from bsnlp.keyphrase.formula.simplify import simplify
from bsnlp.keyphrase.formula.tree import Prefix, flatten, unflatten
from bsnlp.keyphrase.history import History
from bsnlp.keyphrase.presets import Preset

_LEAST_VALIDATION_DOCUMENTS = 5
# The default breeds on this many candidates of each document: the likeliest, and a sample of the rest.
_LIKELY_CANDIDATES, _SAMPLED_CANDIDATES = 64, 24
_FINALISTS_PER_GENERATION = 3


@dataclass(frozen=True)
class Evolution:
    """The settings of a search. Its outcome depends on the examples and the seed, never on `threads`."""

    preset: Preset
    top_k: int = 5
    population_size: int = 500
    generations: int = 50
    threads: int = 1
    scales: tuple[float, ...] = (1.0,)  # see smooth_f1
    ancestor: Prefix = ()

    def run(
        self, examples: Sequence[Example], seed: int, report: Callable[[History], None] | None = None
    ) -> tuple[Formula, History]:
        preset = self.preset
        generator = np.random.default_rng(seed)
        held_out = int(len(examples) * preset.validation_fraction)
        held_out *= held_out >= _LEAST_VALIDATION_DOCUMENTS
        order = generator.permutation(len(examples)) if held_out else range(len(examples))
        shuffled = [examples[index] for index in order]
        validation = Examples(shuffled[:held_out], preset.features) if held_out else None
        rest = shuffled[held_out:]
        training = Examples(
            rest if preset.paper else [self._thin(each, generator) for each in rest], preset.features
        )

        breeder, history = Breeder(preset, seed), History()
        population = breeder.first_generation(self.population_size, self.ancestor)
        known: dict[Prefix, float] = {}
        finalists: dict[Prefix, None] = {}
        for generation in range(self.generations + 1):
            if generation:
                population = breeder.next_generation(population)
            formulas = [individual.prefix() for individual in population]
            if new := [formula for formula in dict.fromkeys(formulas) if formula not in known]:
                known.update(zip(new, self._fitness(training, new).tolist(), strict=True))
            for individual, formula in zip(population, formulas, strict=True):
                individual.fitness = known[formula]
            leaders = sorted(dict.fromkeys(formulas), key=known.__getitem__, reverse=True)
            finalists.update(dict.fromkeys(leaders[:_FINALISTS_PER_GENERATION]))
            best = leaders[0]
            history.best.append(known[best])
            history.mean.append(sum(individual.fitness for individual in population) / len(population))
            history.validation.append(float(self._fitness(validation, [best])[0]) if validation else math.nan)
            history.size.append(len(best))
            if report:
                report(history)
        if validation or not preset.paper:
            # Judged on all their candidates, with the validation documents weighing as much as the others.
            judges = [Examples(rest, preset.features), *([validation] if validation else [])]
            verdicts = sum(self._fitness(judge, list(finalists)) for judge in judges)
            best = list(finalists)[int(np.argmax(verdicts))]
        return Formula(to_text(simplify(unflatten(best)))), history

    def measure(self, formula: Formula, examples: Sequence[Example]) -> float:
        return float(self._fitness(Examples(examples, self.preset.features), [flatten(formula._tree)])[0])

    def _fitness(self, examples: Examples, formulas: Sequence[Prefix]) -> np.ndarray:
        """The measure of each formula under the parsimony pressure of equation (2)."""
        measure: Measure = (
            paper_fitness if self.preset.paper else partial(smooth_f1, top_k=self.top_k, scales=self.scales)
        )
        sizes = np.array([len(formula) for formula in formulas])
        return measure(examples, examples.ranks(formulas, self.threads)) / (1 + sizes / self.preset.alpha)

    def _thin(self, example: Example, generator: np.random.Generator) -> Example:
        """Most candidates occur once, late, and are nobody's keyphrase; a sample of those will do."""
        likely = max(_LIKELY_CANDIDATES, 4 * self.top_k)
        if example.features.shape[1] <= likely + _SAMPLED_CANDIDATES:
            return example
        value = dict(zip(self.preset.features, example.features, strict=True))
        promise = value["prominence"] * (1 + value["capital"] + 2 * value["name"] + value["headline"])
        order = np.argsort(-promise * np.sqrt(value.get("keyness", 1)), kind="stable")
        sample = generator.choice(order[likely:], _SAMPLED_CANDIDATES, replace=False)
        kept = np.unique(np.concatenate([order[:likely], sample, example.chosen, example.rivals]))
        chosen, rivals = np.searchsorted(kept, [example.chosen, example.rivals])
        return replace(example, features=example.features[:, kept], chosen=chosen, rivals=rivals)
