"""Making each generation from the last with DEAP's trees and operators."""

import math
import random
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from deap import gp, tools

from bsnlp.keyphrase.formula.tree import ARITY, Prefix
from bsnlp.keyphrase.presets import Preset

MAX_DEPTH = 17
_PAPER_MUTATION, _PAPER_INNER_MUTATION = 0.05, 0.1
_TOURNAMENT = 7
_RANDOM_IN_USE = threading.Lock()


class Individual(gp.PrimitiveTree):
    """Declared here because `deap.creator` would leave its classes in a global registry."""

    fitness = 0.0

    def prefix(self) -> Prefix:
        return tuple([node.name for node in self])


def _constant(value: float) -> gp.Terminal:
    """Stands in for DEAP's ephemeral constants, whose classes are cached for good."""
    terminal = gp.Terminal(value, False, object)
    terminal.name = float(f"{min(max(value, 1e-4), 1e4):.2g}")
    return terminal


class Breeder:
    """Draws random formulas and offspring from a stream of its own."""

    def __init__(self, preset: Preset, seed: int) -> None:
        self._preset = preset
        self._state = random.Random(seed).getstate()
        self._parts = gp.PrimitiveSet("formula", 0)
        for name in preset.operators:
            # DEAP never runs a tree here, so its nodes need only names.
            self._parts.addPrimitive(None, ARITY.get(name, 1), name)
        for name in preset.features:
            self._parts.addTerminal(name, name)

    @contextmanager
    def _own_stream(self) -> Iterator[None]:
        """DEAP draws from the `random` module, so lend it our state and put the caller's back."""
        with _RANDOM_IN_USE:
            theirs = random.getstate()
            random.setstate(self._state)
            try:
                yield
            finally:
                self._state = random.getstate()
                random.setstate(theirs)

    def first_generation(self, size: int, ancestor: Prefix = ()) -> list[Individual]:
        """Random formulas, after the `ancestor` if there is one."""
        nodes = [self._parts.mapping.get(symbol) or _constant(float(symbol)) for symbol in ancestor]
        population = [Individual(nodes)] if nodes else []
        with self._own_stream():
            while len(population) < size:
                individual = Individual(gp.genHalfAndHalf(self._parts, 0, 4))
                if self._allowed(individual):
                    population.append(individual)
        return population

    def next_generation(self, population: Sequence[Individual]) -> list[Individual]:
        """The fittest individual unchanged, then children. A child past the limits yields to its parent."""
        offspring = tools.selBest(population, 1)
        count = len(population) - 1
        with self._own_stream():
            if self._preset.paper:
                # The same as tools.selRoulette, which takes quadratic time.
                parents = random.choices(population, [each.fitness for each in population], k=2 * count)
                breed = self._paper_child
            else:
                parents = tools.selTournament(population, 2 * count, _TOURNAMENT)
                breed = self._default_child
            for mother, father in zip(parents[::2], parents[1::2], strict=True):
                child = breed(Individual(mother), father)
                offspring.append(child if self._allowed(child) else mother)
        return offspring

    def _allowed(self, individual: Individual) -> bool:
        limit = self._preset.max_nodes
        return (limit is None or len(individual) <= limit) and (
            len(individual) <= MAX_DEPTH or individual.height <= MAX_DEPTH
        )

    def _grow(self, **_: Any) -> list[Any]:
        return gp.genGrow(self._parts, 0, 2)

    def _paper_child(self, child: Individual, father: Individual) -> Individual:
        gp.cxOnePoint(child, Individual(father))
        if random.random() < _PAPER_MUTATION:
            inner = len(child) > 1 and random.random() < _PAPER_INNER_MUTATION
            site = random.choice([index for index, node in enumerate(child) if bool(node.arity) == inner])
            child[child.searchSubtree(site)] = self._grow()
        return child

    def _default_child(self, child: Individual, father: Individual) -> Individual:
        draw = random.random()
        numbers = [index for index, node in enumerate(child) if isinstance(node.name, float)]
        if draw < 0.2:
            gp.cxOnePoint(child, Individual(father))
        elif draw < 0.4 and numbers:
            for site in random.sample(numbers, min(len(numbers), random.randint(1, 3))):
                child[site] = _constant(child[site].name * random.lognormvariate(0, 0.6))
        elif draw < 0.5:
            gp.mutNodeReplacement(child, self._parts)
        elif draw < 0.55:
            gp.mutUniform(child, self._grow, self._parts)
        elif draw < 0.65:
            gp.mutShrink(child)
        else:
            self._extend(child, father)
        return child

    def _extend(self, child: Individual, father: Individual) -> None:
        """Keep a subtree and combine it with something new, which is gentler than replacing it."""
        parts = self._parts.mapping
        feature = parts[random.choice(self._preset.features)]
        number = _constant(10 ** random.uniform(-1, 1.5))
        shifted = [parts["+"], feature, number]
        borrowed = father[father.searchSubtree(random.randrange(len(father)))]
        unary = random.choice([name for name in self._preset.operators if ARITY[name] == 1])
        scale = random.choice("**/")
        shift = random.choice("++-" if "-" in parts else "+")
        operator, operand = random.choice(
            [
                (scale, shifted),
                (scale, shifted),
                (scale, [parts[unary], *shifted]),
                (shift, [parts["*"], feature, number]),
                (random.choice((scale, shift)), [feature]),
                (random.choice("+*"), borrowed),
                ("+", [number]),
                (unary, []),
            ]
        )
        if len(child) + len(operand) >= (self._preset.max_nodes or math.inf):
            gp.mutShrink(child)
        site = child.searchSubtree(0 if random.random() < 0.25 else random.randrange(len(child)))
        child[site] = [parts[operator], *child[site], *operand]
