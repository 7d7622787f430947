# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True, initializedcheck=False
"""CYK over rules of any arity, without binarizing them.

Rows are filled from the last token to the first, and each row from left to right. So when a cell is closed,
every phrase to its right is known, and its phrases are tried once as the first of a template.
"""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport uint64_t
from libc.stdlib cimport free, qsort, realloc
from libc.string cimport memcmp, memcpy, memset

import numpy as np

cdef enum:
    MAX_ARITY = 8
    MAX_COMPOUND = 5
    INSISTENCE = 50
    MAX_TOKENS = 256
    # Words of 64 bits in a set of rules.
    MAX_WORDS = 16
    # Columns of a state, as in rules/values.py.
    LEAF = 0
    LAST_CONJUNCT = 1
    TYPE = 6

include "evaluation.pxi"
include "storage.pxi"
include "weighting.pxi"
include "cells.pxi"


cdef struct Rule:
    int arity, main, fallback, weight, first_arc, last_arc, first_action, last_action
    int conditions[MAX_ARITY]
    int places[MAX_ARITY + 1]


cdef int[MAX_ARITY + 1] ALONE
memset(ALONE, 0, sizeof(ALONE))


@cython.final
cdef class Chart(Cells):
    """A reusable chart for one grammar. `fill` it, then ask for its `parses` or `fragments`."""

    cdef object grammar
    cdef const Rule* rules
    cdef const int[:, ::1] tests, test_places, actions, word_rules
    cdef int n_rules, words, root_weight, fragment_weight, last_word
    cdef long long steps
    # For each phrase and each place of a template, the rules that admit it there.
    cdef uint64_t* admitted
    cdef Py_ssize_t admitted_capacity
    cdef uint64_t enabled[MAX_WORDS]
    cdef int chosen[MAX_ARITY]
    cdef int token_states[MAX_TOKENS]

    def __init__(self, grammar):
        cdef const int[:, ::1] nodes = grammar.nodes, rules = grammar.variant_rows
        cdef const unsigned char[:, ::1] word_sets = grammar.word_sets
        if rules.shape[1] * sizeof(int) != sizeof(Rule) or rules.shape[0] > 64 * MAX_WORDS:
            raise ValueError("The grammar was compiled for another chart.")
        self.grammar = grammar
        self.rules = <const Rule*>&rules[0, 0]
        self.n_rules = rules.shape[0]
        self.words = (self.n_rules + 63) // 64
        self.tests, self.test_places = grammar.tests, grammar.test_places
        self.actions, self.word_rules = grammar.actions, grammar.word_rules
        self.root_weight, self.fragment_weight = grammar.root_weight, grammar.fragment_weight
        self.machine.nodes = <const Node*>&nodes[0, 0]
        self.machine.word_sets = &word_sets[0, 0]
        self.machine.n_words, self.machine.n_sets = word_sets.shape[0], word_sets.shape[1]
        self.machine.width = len(grammar.columns)
        self.machine.token_states = self.token_states

    def __dealloc__(self):
        free(self.admitted)

    def fill(self, leaves, Weighting weighting not None, pruning):
        """Build the phrases of a sentence. Returns False, with an empty chart, if it took too many steps."""
        cdef const int[:, ::1] rows = leaves.rows, texts = leaves.texts
        cdef const float[::1] costs = leaves.costs
        cdef int n = weighting.n, start, end, leaf = rows.shape[0] - 2, rule, phrase, first
        self.clear(weighting, pruning)
        if self.grammar is None or weighting.grammar is not self.grammar or n == 0:
            raise ValueError("The weighting belongs to another grammar.")
        shape = rows.shape[1], costs.shape[0], texts.shape[0], texts.shape[1]
        if shape != (self.machine.width, leaf + 1, n, MAX_COMPOUND):
            raise ValueError("The leaves do not fit the sentence.")
        self.machine.n_tokens, self.machine.texts = n, &texts[0, 0]
        self.steps = pruning.steps
        memset(self.enabled, 0, sizeof(self.enabled))
        for rule in range(self.n_rules):
            if self.fallback_limit >= 0 or not self.rules[rule].fallback:
                self.enabled[rule // 64] |= 1ULL << rule % 64
        cdef int[::1] leaf_states = self.read_words(rows)
        for start in range(n - 1, -1, -1):
            self.open_row(start)
            while leaf >= 0 and rows[leaf, LAST_CONJUNCT] == start:
                self.offer_leaf(leaf_states[leaf], start, costs[leaf] * weighting.rule_scale)
                leaf -= 1
            for end in range(start + 1, n + 1):
                # Rules over one phrase refill the cell; the grammar has no cycles of them.
                while self.waiting[end] >= 0:
                    first = self.n_phrases
                    self.close_cell(end)
                    self.admit(first)
                    for phrase in range(first, self.n_phrases):
                        self.extend(0, phrase, self.enabled, 1)
                    if self.steps < 0:
                        self.n_phrases = 0
                        return False
            self.row_end[start] = self.n_phrases
        return True

    cdef read_words(self, const int[:, ::1] rows):
        """The state of each leaf after the `word` rules. The last row is the edge of the sentence."""
        cdef Machine* m = &self.machine
        cdef int count = rows.shape[0] - 1, leaf, token = -1, rule
        cdef int[::1] result = np.empty(count, dtype=np.intc)
        for leaf in range(count + 1):
            memcpy(self.states.draft(), &rows[leaf, 0], m.width * sizeof(int))
            m.edge_state = self.states.intern()
            if leaf < count and rows[leaf, LAST_CONJUNCT] != max(token, 0) or leaf == 0:
                token += 1
                if rows[leaf, LAST_CONJUNCT] != token or token >= m.n_tokens:
                    raise ValueError("The leaves are not in the order of their tokens.")
                self.token_states[token] = m.edge_state
        if token != m.n_tokens - 1 or count < m.n_tokens:
            raise ValueError("A token has no leaf.")
        m.places = ALONE
        for leaf in range(count):
            token = rows[leaf, LAST_CONJUNCT]
            memcpy(self.states.draft(), &rows[leaf, 0], m.width * sizeof(int))
            m.states[self.states.count * m.width + LEAF] = leaf
            m.operands[0] = Operand(self.states.count, token, token + 1, token)
            for rule in range(self.word_rules.shape[0]):
                if holds(m, self.word_rules[rule, 0]):
                    self.act(self.word_rules[rule, 1], self.word_rules[rule, 2])
            result[leaf] = self.states.intern()
        for leaf in range(count - 1, -1, -1):
            self.token_states[rows[leaf, LAST_CONJUNCT]] = result[leaf]
        self.last_word = m.n_tokens - 1
        while self.last_word > 0 and self.weighting.punctuation[self.last_word]:
            self.last_word -= 1
        return result

    cdef void act(self, int first, int last) noexcept:
        cdef int* draft = self.machine.states + self.states.count * self.machine.width
        cdef int action
        for action in range(first, last):
            draft[self.actions[action, 0]] = evaluate(&self.machine, self.actions[action, 1])

    cdef double weigh(self, int expression, Operand phrase) noexcept:
        self.machine.places, self.machine.operands[0] = ALONE, phrase
        return self.weighting.rule_scale * evaluate(&self.machine, expression)

    cdef int offer_leaf(self, int state, int token, double weight) except -1:
        cdef Phrase leaf
        leaf.at = Operand(state, token, token + 1, token)
        leaf.rule, leaf.arity, leaf.tree, leaf.strain, leaf.weight = -1, 0, 0, 0, weight
        leaf.merit = weight + self.weighting.outside(token, token + 1, token)
        if self.machine.n_tokens == 1:
            leaf.merit += self.weigh(self.root_weight, leaf.at)
        return self.offer(&leaf)

    cdef int admit(self, int first) except -1:
        """Run the checks that concern a single phrase, once for each new phrase."""
        cdef int size = MAX_ARITY * self.words, phrase, test, types, index, rule
        cdef uint64_t* places
        reserve(&self.admitted, &self.admitted_capacity, <Py_ssize_t>self.n_phrases * size, sizeof(uint64_t))
        self.machine.places = ALONE
        for phrase in range(first, self.n_phrases):
            places = self.admitted + <Py_ssize_t>phrase * size
            memset(places, 0, size * sizeof(uint64_t))
            self.machine.operands[0] = self.phrases[phrase].at
            types = self.field(phrase, TYPE)
            self.steps -= self.tests.shape[0]
            for test in range(self.tests.shape[0]):
                if not self.tests[test, 0] & types or self.tests[test, 2] and self.phrases[phrase].arity:
                    continue
                if holds(&self.machine, self.tests[test, 1]):
                    for index in range(self.tests[test, 3], self.tests[test, 4]):
                        rule = self.test_places[index, 1]
                        places[self.test_places[index, 0] * self.words + rule // 64] |= 1ULL << rule % 64
        return 0

    cdef int extend(self, int place, int phrase, const uint64_t* live, double ranks) except -1:
        """Put `phrase` at `place` in the rules that are still `live`; finish them, or go on to the right."""
        cdef const uint64_t* admitted = self.admitted + (<Py_ssize_t>phrase * MAX_ARITY + place) * self.words
        cdef uint64_t unfinished[MAX_WORDS]
        cdef uint64_t bits, any_unfinished = 0
        cdef int word, index, end = self.phrases[phrase].at.end
        cdef const Rule* rule
        cdef double limit
        self.chosen[place] = phrase
        self.steps -= 1
        # Second-best parts in too many places cannot make one of the `keep` best wholes.
        ranks *= self.phrases[phrase].rank
        if ranks > self.keep:
            return 0
        for word in range(self.words):
            unfinished[word] = 0
            bits = live[word] & admitted[word]
            while bits:
                index = lowest_bit(bits)
                bits &= bits - 1
                rule = &self.rules[64 * word + index]
                self.steps -= 1
                self.machine.operands[place] = self.phrases[phrase].at
                self.machine.places = <const int*>&rule.places[0]
                limit = self.fallback_limit if rule.fallback else self.link_limit
                if not self.weighting.allows(rule.first_arc, rule.last_arc, place, self.machine.operands, limit):
                    continue
                if not holds(&self.machine, rule.conditions[place]):
                    continue
                if rule.arity == place + 1:
                    self.apply(64 * word + index)
                else:
                    unfinished[word] |= 1ULL << index
            any_unfinished |= unfinished[word]
        if any_unfinished and end < self.machine.n_tokens and self.steps >= 0:
            for index in range(self.row_start[end], self.row_end[end]):
                self.extend(place + 1, index, unfinished, ranks)
        return 0

    cdef int apply(self, int index) except -1:
        """Offer the phrase that a rule makes of the chosen ones."""
        cdef const Rule* rule = &self.rules[index]
        cdef Machine* m = &self.machine
        cdef Phrase new
        cdef const Phrase* child
        cdef int place, last_conjunct = self.field(self.chosen[rule.main], LAST_CONJUNCT)
        new.at = Operand(-1, m.operands[0].start, m.operands[rule.arity - 1].end, m.operands[rule.main].head)
        new.rule, new.arity, new.tree, new.strain, new.weight = index, rule.arity, 0, 0, 0
        for place in range(rule.arity):
            child = &self.phrases[self.chosen[place]]
            new.children[place] = self.chosen[place]
            new.tree += child.tree
            new.strain += child.strain
            new.weight += child.weight
        cdef double outside = self.weighting.outside(new.at.start, new.at.end, new.at.head)
        cdef double penalty = self.weighting.rule_scale * evaluate(m, rule.weight) if rule.weight >= 0 else 0
        # A rule that insists may lead the search away from the likeliest heads.
        if penalty <= -INSISTENCE * self.weighting.rule_scale:
            new.strain += penalty
        if penalty > self.rule_limit or new.strain + outside > self.bound:
            return 0
        new.weight += penalty
        self.weighting.add_links(&new, rule.first_arc, rule.last_arc, m.operands, &last_conjunct)
        if new.strain + outside > self.bound:
            return 0
        new.merit = new.weight + outside
        cdef bint is_sentence = new.at.start == 0 and new.at.end > self.last_word
        if not is_sentence and new.merit > self.best_merit[new.at.end] + self.width:
            return 0
        cdef int* draft = self.states.draft()
        memcpy(draft, m.states + m.operands[rule.main].state * m.width, m.width * sizeof(int))
        draft[LAST_CONJUNCT] = last_conjunct
        new.at.state = self.states.count
        m.operands[MAX_ARITY] = new.at
        self.act(rule.first_action, rule.last_action)
        new.at.state = self.states.intern()
        cdef Operand first = m.operands[0]
        if is_sentence:
            new.merit += self.weigh(self.root_weight, new.at)
            m.operands[0] = first
        self.steps -= 8
        return self.offer(&new)

    def parses(self):
        """(weight, phrase) for each phrase that covers the sentence, best first."""
        cdef int phrase, n = self.machine.n_tokens
        found = []
        for phrase in range(self.row_start[0] if self.n_phrases else 0, self.n_phrases):
            if self.phrases[phrase].at.end == n:
                found.append((self.phrases[phrase].merit, phrase))
        return sorted(found)

    def fragments(self):
        """The cheapest phrases that cover the sentence side by side: (weight, weight as root, phrase)."""
        cdef int n = self.machine.n_tokens if self.n_phrases else 0, start, phrase
        cdef double total[MAX_TOKENS + 1]
        cdef int first[MAX_TOKENS]
        cdef double weight
        cdef Operand at
        total[n] = 0
        for start in range(n - 1, -1, -1):
            first[start] = -1
            for phrase in range(self.row_start[start], self.row_end[start]):
                at = self.phrases[phrase].at
                weight = self.phrases[phrase].weight + self.weigh(self.fragment_weight, at) + total[at.end]
                weight += self.weighting.attachment(at)
                if first[start] < 0 or weight < total[start]:
                    total[start], first[start] = weight, phrase
        found, start = [], 0
        while start < n:
            at = self.phrases[first[start]].at
            found.append((total[start] - total[at.end], self.weigh(self.root_weight, at), first[start]))
            start = at.end
        return found

    def derivation(self, int phrase):
        """How a phrase was built: its steps, children first, and its links.

        A step is (variant or -1, start, end, head, *properties); a link is (dependent, head, arc, relation
        or -1, step).
        """
        if not 0 <= phrase < self.n_phrases:
            raise IndexError(phrase)
        steps = np.empty((self.size(phrase), 4 + self.machine.width), dtype=np.intc)
        links = []
        self.write(phrase, steps, 0, links)
        return steps, links

    cdef int write(self, int index, int[:, ::1] steps, int step, list links) except -1:
        cdef const Phrase* phrase = &self.phrases[index]
        cdef int place, arc, head, dependent, width = self.machine.width
        for place in range(phrase.arity):
            step = self.write(phrase.children[place], steps, step, links)
        steps[step, 0], steps[step, 1] = phrase.rule, phrase.at.start
        steps[step, 2], steps[step, 3] = phrase.at.end, phrase.at.head
        memcpy(&steps[step, 4], self.machine.states + phrase.at.state * width, width * sizeof(int))
        if phrase.arity:
            for arc in range(self.rules[phrase.rule].first_arc, self.rules[phrase.rule].last_arc):
                head = self.phrases[phrase.children[self.weighting.arcs[arc].head]].at.head
                dependent = self.phrases[phrase.children[self.weighting.arcs[arc].dependent]].at.head
                links.append((dependent, head, arc, self.weighting.relation(arc, dependent, head), step))
        return step + 1
