# cython: cdivision=True
"""Stage two: a conditional random field that chooses among each word's candidate tags."""

import numpy as np

cimport cython
from libc.math cimport expf, fabsf, logf, sqrtf
from libc.stdint cimport int8_t, int32_t
from libc.string cimport memset

from bsnlp.morphology.engine.context cimport MARGIN, Place, context_keys
from bsnlp.morphology.engine.guesser cimport MAX_CANDIDATES, Guess
from bsnlp.morphology.engine.hashing cimport address, corpus_key, key
from bsnlp.morphology.engine.tags cimport CONTEXT_PARTS, TRANSITION_PARTS, UPOS_COUNT, Facts
from bsnlp.morphology.engine.weights cimport Keys, Weights, push

from bsnlp.morphology.engine.packed import STEP, PackedWeights, pack, to_steps

cdef enum:
    LONGEST_SENTENCE = 400
    WIDTH = MAX_CANDIDATES + 1  # training adds the right tag where the guesser missed it
    AGREEMENTS = UPOS_COUNT * UPOS_COUNT * 27
    STRONGEST = 128 * (TRANSITION_PARTS + 1)  # no sum of a transition's steps goes beyond this

MAX_WORDS = LONGEST_SENTENCE
cdef float ENTRY = 0.1
cdef float MISSED = -8  # the guesser's score for a tag it did not propose
cdef float FACTORS[2 * STRONGEST + 1]
FACTORS[:] = np.exp(np.arange(-STRONGEST, STRONGEST + 1) * STEP).tolist()

ctypedef struct Column:
    int size, gold
    int tags[WIDTH]
    float guessed[WIDTH]
    float emission[WIDTH]
    float forward[WIDTH]
    float backward[WIDTH]
    float share[WIDTH]
    float edges[WIDTH * WIDTH]  # from the previous column
    Keys keys


cdef inline int compare(int a, int b) noexcept:
    return ((a != 0) & (b != 0)) * (1 + (a == b))


cdef inline void transition_places(const Facts* a, const Facts* b, int* places) noexcept:
    cdef int part
    for part in range(TRANSITION_PARTS):
        places[part] = AGREEMENTS + a.leaving[part] + b.entering[part]
    places[TRANSITION_PARTS] = (a.upos * UPOS_COUNT + b.upos) * 27 + (
        9 * compare(a.case_, b.case_) + 3 * compare(a.number, b.number) + compare(a.gender, b.gender)
    )


cdef inline void normalize(float* values, int size) noexcept:
    cdef float total = 0
    cdef int i
    for i in range(size):
        total += values[i]
    for i in range(size):
        values[i] = values[i] / total + 1e-12


@cython.final
cdef class Chain:
    cdef Weights weights
    cdef object tagset, transition_array, square_array, step_array
    cdef const int32_t* parts
    cdef const Facts* facts
    cdef float* transitions
    cdef float* squares
    cdef float trust, trust_squares  # the weight of the guesser's score
    cdef int count, tag_count
    cdef const int8_t* steps  # saved transitions, or NULL in training
    cdef Column columns[LONGEST_SENTENCE]
    cdef Place places[LONGEST_SENTENCE + 2 * MARGIN]

    def __init__(self, tagset, arrays=None, seed=0):
        labels, size = int(tagset.context_parts.max()) + 1, AGREEMENTS + tagset.transition_count
        self.transition_array = np.zeros(size, np.float32)
        if arrays is None:
            self.weights, self.trust = Weights(labels, seed), 0.8
        else:
            self.weights, self.trust = PackedWeights(labels, arrays=arrays), arrays["trust"]
            self.step_array = np.array(arrays["transitions"], np.int8).reshape(size)
            self.steps = <int8_t*>address(self.step_array)
            if not 0 <= self.trust <= 4:
                raise ValueError("a weight is out of range")
        self.tagset, self.tag_count, self.square_array = tagset, len(tagset.tags), np.zeros(size, np.float32)
        self.parts, self.facts = <int32_t*>address(tagset.context_parts), <Facts*>address(tagset.facts)
        self.transitions = <float*>address(self.transition_array)
        self.squares = <float*>address(self.square_array)

    def to_arrays(self, limit):
        transitions = to_steps(self.transition_array)
        return {**pack(self.weights, limit), "transitions": transitions, "trust": self.trust}

    cdef int lay_out(self, list guesses) except -1:
        cdef Guess guess
        cdef Column* column
        cdef const Facts* top
        cdef int i, j
        if not 0 < len(guesses) <= LONGEST_SENTENCE:
            raise ValueError("the sentence must be cut into pieces")
        self.count = len(guesses)
        memset(self.places, 0, (self.count + 2 * MARGIN) * sizeof(Place))
        for i in range(self.count + 2 * MARGIN):
            self.places[i].upos, self.places[i].inflection = UPOS_COUNT, -1
        for i in range(self.count):
            guess, column = guesses[i], &self.columns[i]
            column.size, top = guess.size, &self.facts[guess.tags[0]]
            for j in range(guess.size):
                column.tags[j], column.guessed[j] = guess.tags[j], guess.scores[j]
            self.places[MARGIN + i] = Place(
                guess.evidence.name, guess.evidence.lemma, guess.evidence.shape, guess.evidence.suffix2,
                guess.evidence.suffix3, guess.upos_class, guess.case_class,
                top.upos, top.inflection, top.case_, top.number, top.gender, top.nominative,
            )
        return 0

    cdef void emit(self, int i, int corpus, float dropout) noexcept:
        cdef Column* column = &self.columns[i]
        cdef float best = -1e30, scale = 1
        cdef int j, part
        if column.size == 1:
            column.emission[0] = 1
            return
        context_keys(self.places + MARGIN, self.count, i, &column.keys)
        if dropout:
            scale = self.weights.drop_out(&column.keys, dropout)
        push(&column.keys, key(0, 0, 0))
        if corpus:
            push(&column.keys, corpus_key(1, corpus, 0))
            push(&column.keys, corpus_key(2, corpus, self.places[MARGIN + i].name))
        self.weights.score(&column.keys, scale)
        for j in range(column.size):
            column.emission[j] = self.trust * column.guessed[j]
            for part in range(CONTEXT_PARTS):
                column.emission[j] += self.weights.scores[self.parts[column.tags[j] * CONTEXT_PARTS + part]]
            best = max(best, column.emission[j])
        for j in range(column.size):
            column.emission[j] = expf(max(column.emission[j] - best, -30))

    cdef inline float link(self, int first, int second) noexcept:
        """How well one tag follows another, as a factor."""
        cdef int places[TRANSITION_PARTS + 1]
        cdef int part, steps = STRONGEST
        cdef float total = 0
        transition_places(&self.facts[first], &self.facts[second], places)
        if self.steps:
            for part in range(TRANSITION_PARTS + 1):
                steps += self.steps[places[part]]
            return FACTORS[steps]
        for part in range(TRANSITION_PARTS + 1):
            total += self.transitions[places[part]]
        return expf(total)

    cdef void infer(self, int corpus, float dropout) noexcept:
        """The forward-backward algorithm, which leaves each candidate's probability in `share`."""
        cdef Column* column
        cdef Column* before
        cdef int i, a, b
        cdef float edge
        for i in range(self.count):
            self.emit(i, corpus, dropout)
            column, before = &self.columns[i], &self.columns[max(i - 1, 0)]
            for b in range(column.size):
                column.forward[b], column.backward[b] = i == 0, 1
                for a in range(before.size if i else 0):
                    edge = self.link(before.tags[a], column.tags[b]) * column.emission[b]
                    column.edges[b * before.size + a] = edge
                    column.forward[b] += before.forward[a] * edge
                if i == 0:
                    column.forward[b] = column.emission[b]
            normalize(column.forward, column.size)
        for i in range(self.count - 1, -1, -1):
            column, before = &self.columns[i], &self.columns[max(i - 1, 0)]
            for a in range(before.size if i else 0):
                before.backward[a] = 0
                for b in range(column.size):
                    before.backward[a] += column.edges[b * before.size + a] * column.backward[b]
            normalize(before.backward, before.size)
            for b in range(column.size):
                column.share[b] = column.forward[b] * column.backward[b]
            normalize(column.share, column.size)

    def best(self, list guesses not None):
        """The likeliest tag of each word."""
        cdef list tags = []
        cdef Column* column
        cdef int i, j, best
        self.lay_out(guesses)
        self.infer(0, 0)
        for i in range(self.count):
            column, best = &self.columns[i], 0
            for j in range(1, column.size):
                if column.share[j] > column.share[best]:
                    best = j
            tags.append(column.tags[best])
        return tags

    def scored(self, list guesses not None):
        """The (tag, log-probability) of each candidate of each word."""
        cdef list words = []
        cdef Column* column
        cdef int i, j
        self.lay_out(guesses)
        self.infer(0, 0)
        for i in range(self.count):
            column = &self.columns[i]
            words.append([(column.tags[j], min(0, logf(column.share[j]))) for j in range(column.size)])
        return words

    def learn(self, list guesses not None, list gold not None, int corpus, float rate, float dropout):
        """One step for a sentence."""
        cdef Column* column
        cdef int i, j, part, tag
        cdef float slope, trust_slope = 0
        self.lay_out(guesses)
        for i in range(self.count):
            column, tag = &self.columns[i], gold[i]
            if not 0 <= tag < self.tag_count:
                raise IndexError("unknown tag")
            column.gold = 0
            while column.gold < column.size and column.tags[column.gold] != tag:
                column.gold += 1
            if column.gold == column.size:
                column.tags[column.size], column.guessed[column.size] = tag, MISSED
                column.size += 1
        self.infer(corpus, dropout)
        for i in range(self.count):
            column = &self.columns[i]
            if i:
                self.learn_transitions(column - 1, column, rate)
            if column.share[column.gold] > 0.99:
                continue
            for j in range(column.size):
                slope = column.share[j] - (j == column.gold)
                trust_slope += slope * column.guessed[j]
                for part in range(CONTEXT_PARTS):
                    self.weights.blame(self.parts[column.tags[j] * CONTEXT_PARTS + part], slope)
            self.weights.update(&column.keys, rate, ENTRY, self.weights.labels)
            self.weights.forgive()
        self.trust_squares += trust_slope * trust_slope
        self.trust = min(max(self.trust - rate * trust_slope / sqrtf(1 + self.trust_squares), 0), 4)

    cdef void learn_transitions(self, const Column* before, const Column* column, float rate) noexcept:
        cdef float shares[WIDTH * WIDTH]
        cdef int places[TRANSITION_PARTS + 1]
        cdef int a, b, part, place
        cdef float slope
        for b in range(column.size):
            for a in range(before.size):
                place = b * before.size + a
                shares[place] = before.forward[a] * column.edges[place] * column.backward[b]
        normalize(shares, before.size * column.size)
        for b in range(column.size):
            for a in range(before.size):
                slope = shares[b * before.size + a] - (a == before.gold and b == column.gold)
                if fabsf(slope) < 0.002:
                    continue
                transition_places(&self.facts[before.tags[a]], &self.facts[column.tags[b]], places)
                for part in range(TRANSITION_PARTS + 1):
                    place = places[part]
                    self.squares[place] += slope * slope
                    self.transitions[place] -= 2 * rate * slope / sqrtf(1 + self.squares[place])
