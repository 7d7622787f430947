"""Compiling rules into tables, with every check placed as early as it can run."""

import os
from collections.abc import Iterator
from itertools import product
from pathlib import Path

import numpy as np

from bsnlp.errors import InputError
from bsnlp.parsing.rules.checks import check_shape, least_value, refuse_unary_cycles
from bsnlp.parsing.rules.expressions import NEW_PHRASE, Expressions, Op, Scope, bind, phrase_of
from bsnlp.parsing.rules.grammar import MAX_ARITY, Arc, Grammar, Variant
from bsnlp.parsing.rules.reader import grammar_of, read_grammar
from bsnlp.parsing.rules.syntax import Expr, GrammarSyntax, Junction, RuleSyntax
from bsnlp.parsing.rules.values import BUILT_IN, NUMBER, TYPES, WORD
from bsnlp.text.normalize import normalizer

MAX_VARIANTS = 1024
MAX_PROPERTIES = 200
MAX_WORD_TABLE = 50_000_000
_CACHED_GRAMMARS = 16
_ANY_TYPE = (1 << len(TYPES)) - 1
_TYPE, _FORM = (list(BUILT_IN).index(name) for name in ("Type", "Form"))

# (types, condition, whether it must be a bare token)
_Test = tuple[int, int, bool]
_compiled: dict[tuple[Path, str], tuple[dict[Path, bytes], Grammar]] = {}


def load_grammar(lang: str, path: str | os.PathLike[str] | None = None) -> Grammar:
    """Compile a grammar, or reuse the last compilation if none of its files has changed."""
    if path is not None and not (isinstance(path, str | os.PathLike) and os.path.isfile(path)):
        raise InputError(
            f"There is no grammar file {str(path)[:200]!r}. Give the path of a text file of rules."
        )
    file = grammar_of(lang) if path is None else Path(path)
    key = (file.absolute(), lang)
    sources, grammar = _compiled.get(key, ({}, None))
    if grammar is None or not all(
        name.is_file() and name.read_bytes() == text for name, text in sources.items()
    ):
        syntax = read_grammar(file, lang)
        if not syntax.rules:
            raise InputError(f"{file} has no rules. Write some, or start it with: include {lang};")
        if len(syntax.properties) > MAX_PROPERTIES:
            raise InputError(f"{file} declares more than {MAX_PROPERTIES} properties. Remove some.")
        grammar = _Compiler(syntax, lang).compile()
        if len(_compiled) >= _CACHED_GRAMMARS:
            _compiled.clear()
        _compiled[key] = {name: name.read_bytes() for name in syntax.files}, grammar
    return grammar


def _table(rows: list, width: int) -> np.ndarray:
    return np.array(rows, dtype=np.int32).reshape(-1, width)


class _Compiler:
    def __init__(self, syntax: GrammarSyntax, lang: str) -> None:
        self.syntax, self.lang = syntax, lang
        self.code = Expressions(syntax, normalizer(lang))
        self.variants: list[Variant] = []
        self.variant_rows: list[list[int]] = []
        self.weights: list[int] = []
        self.arcs: list[Arc] = []
        self.actions: list[tuple[int, int]] = []
        self.tests: dict[_Test, list[tuple[int, int]]] = {}
        self.type_changes: list[tuple[RuleSyntax, int, int]] = []

    def compile(self) -> Grammar:
        word_rules = [self.word_rule(rule) for rule in self.syntax.word_rules.values()]
        for rule in self.syntax.rules.values():
            self.rule(rule)
        refuse_unary_cycles(self.type_changes)
        root_weight, fragment_weight = map(self.phrase_weight, ("RootWeight", "FragmentWeight"))
        tests = []
        places: list[tuple[int, int]] = []
        for test, admitted in self.tests.items():
            tests.append((*test, len(places), len(places) + len(admitted)))
            places += admitted
        sets = self.code.word_sets
        words = {word: number for number, word in enumerate(sorted(set().union(*sets)), 1)}
        if len(words) * len(sets) > MAX_WORD_TABLE:
            raise InputError(f"{self.syntax.files[1]} has too many word lists for so many words. Join some.")
        word_sets = np.zeros((len(words) + 1, len(sets)), dtype=np.uint8)
        for members, index in sets.items():
            word_sets[[words[word] for word in members], index] = 1
        return Grammar(
            lang=self.lang,
            columns=self.code.domains,
            variants=tuple(self.variants),
            arcs=tuple(self.arcs),
            words=words,
            compounds=frozenset(word.split()[0] for word in words if " " in word),
            word_sets=word_sets,
            nodes=_table(self.code.nodes, 4),
            tests=_table(tests, 5),
            test_places=_table(places, 2),
            variant_rows=_table(self.variant_rows, len(self.variant_rows[0])),
            arc_rows=_table(
                [(arc.head, arc.dependent, arc.type == "Coord", arc.type == "Junction") for arc in self.arcs],
                4,
            ),
            actions=_table(self.actions, 2),
            word_rules=_table(word_rules, 3),
            root_weight=root_weight,
            fragment_weight=fragment_weight,
            least_weight=least_value(self.code.nodes, self.weights),
        )

    def phrase_weight(self, name: str) -> int:
        place = self.syntax.definitions[name].body[0].place
        call = Expr("call", place, (Expr("name", place, text="PH"),), name)
        return self.code.typed(call, {"PH": NEW_PHRASE}, NUMBER)

    def word_rule(self, rule: RuleSyntax) -> tuple[int, int, int]:
        scope = {"PH": NEW_PHRASE}
        condition = self.code.truth(rule.condition, scope) if rule.condition else -1
        first = len(self.actions)
        self.actions += self.assignments(rule.actions, scope)
        return condition, first, len(self.actions)

    def assignments(self, actions: tuple[Expr, ...], scope: Scope) -> Iterator[tuple[int, int]]:
        for action in actions:
            self.code.descend(action)
            if action.op == "call":
                if action.text not in self.syntax.actions:
                    raise action.place.unknown(action.text, "an action", self.syntax.actions)
                macro = self.syntax.actions[action.text]
                yield from self.assignments(macro.body, bind(macro, action, scope))
            else:
                target, value = action.args
                if target.op != "field" or phrase_of(target.args[0], scope) != NEW_PHRASE:
                    raise action.place.fault("only the new phrase can be changed, as in PH.Number = Plur;")
                column, domain = self.code.column(target)
                if domain == WORD:
                    raise action.place.fault(f"{target.text} belongs to the word and cannot be changed.")
                yield column, self.code.typed(value, scope, domain)
            self.code.ascend()

    def types(self, expr: Expr) -> int:
        op, types, _, _ = self.code.nodes[self.code.typed(expr, {}, "Type")]
        if op != Op.CONST:
            raise expr.place.fault("a template takes types and classes joined by |. Put conditions in C.")
        return types

    def junction_test(self, junction: Junction) -> _Test:
        code, words, types = self.code, set[str](), 0
        for choice in junction.choices:
            name = choice[1:]
            if not (choice.startswith("$") and name):
                words.add(choice)
            elif name in self.syntax.words:
                words |= self.syntax.words[name]
            else:
                types |= self.types(Expr("name", junction.place, text=name))
        # A junction named by its type may be a compound, such as "as well as".
        if types and not words:
            return types, -1, False
        listed = code.listed(code.node(Op.FIELD, NEW_PHRASE, _FORM), frozenset(words))
        typed = code.node(Op.SHARE, code.node(Op.FIELD, NEW_PHRASE, _TYPE), code.node(Op.CONST, types))
        return _ANY_TYPE, code.node(Op.OR, listed, typed) if types else listed, True

    def all_of(self, nodes: list[int]) -> int:
        return self.code.chain(Op.AND, nodes) if nodes else -1

    def rule(self, rule: RuleSyntax) -> None:
        phrases = [index for index, item in enumerate(rule.template) if not isinstance(item, Junction)]
        if len(phrases) == 1 and not rule.main:
            rule.main = 1
        check_shape(rule)
        code = self.code
        scope = {f"PH{number}": number for number in range(1, len(phrases) + 1)}
        checks = code.conjuncts(code.truth(rule.condition, scope)) if rule.condition else []
        weight = code.typed(rule.weight, scope, NUMBER) if rule.weight else -1
        self.weights += [weight] * (weight >= 0)
        actions = list(self.assignments(rule.actions, {"PH": NEW_PHRASE, **scope}))
        action_range = len(self.actions), len(self.actions) + len(actions)
        self.actions += actions

        # A check on one phrase runs once for that phrase; any other as soon as its last phrase is found.
        tests: list[_Test] = []
        joint = [check for check in checks if code.phrases[check].bit_count() != 1]
        joint_at = {}
        for index, item in enumerate(rule.template):
            if isinstance(item, Junction):
                tests.append(self.junction_test(item))
                continue
            number = phrases.index(index) + 1
            own = [check for check in checks if code.phrases[check] == 1 << number]
            tests.append((self.types(item), self.all_of(own), False))
            due = [check for check in joint if max(code.phrases[check].bit_length() - 1, 1) == number]
            joint_at[index] = self.all_of(due)

        choices = [(1, 0) if isinstance(item, Junction) and item.optional else (1,) for item in rule.template]
        for present in product(*choices):
            kept = [index for index, here in enumerate(present) if here]
            if len(self.variants) == MAX_VARIANTS:
                raise rule.place.fault(
                    f"the grammar exceeds {MAX_VARIANTS} rules, counting optional junctions."
                )
            if len(kept) == 1:
                self.note_type_change(rule, tests[kept[0]][0], actions)
            for place, index in enumerate(kept):
                self.tests.setdefault(tests[index], []).append((place, len(self.variants)))
            places = [kept.index(index) for index in phrases]
            first_arc = len(self.arcs)
            self.arcs += _arcs(rule, kept, places)
            main = places[rule.main - 1]
            self.variants.append(Variant(rule.name, len(kept)))
            row = [len(kept), main, rule.fallback, weight, first_arc, len(self.arcs), *action_range]
            row += _padded([joint_at.get(index, -1) for index in kept], -1)
            self.variant_rows.append([*row, MAX_ARITY, *_padded(places, 0)])

    def note_type_change(self, rule: RuleSyntax, taken: int, actions: list[tuple[int, int]]) -> None:
        given = taken
        for column, node in actions:
            if column == _TYPE:
                op, types, _, _ = self.code.nodes[node]
                given = types if op == Op.CONST else _ANY_TYPE
        self.type_changes.append((rule, taken, given))


def _padded(values: list[int], filler: int) -> list[int]:
    return values + [filler] * (MAX_ARITY - len(values))


def _arcs(rule: RuleSyntax, kept: list[int], places: list[int]) -> Iterator[Arc]:
    """The links of a rule, and those that give its junctions a head as Universal Dependencies does."""
    for link in rule.links:
        yield Arc(rule.name, places[link.head - 1], places[link.dependent - 1], link.type, link.relations)
    junctions = [index for index, item in enumerate(rule.template) if isinstance(item, Junction)]
    main = places[rule.main - 1]
    for place, index in enumerate(kept):
        if index in junctions:
            role = rule.roles.get(junctions.index(index) + 1, "")
            neighbours = [at for at in places if at > place][:1] + [at for at in places if at < place][-1:]
            dependents = [at for at in neighbours if at != main or role == "Sepr"]
            yield Arc(rule.name, (dependents or neighbours)[0], place, "Junction", (), role)
