# cython: cdivision=True
"""Stage one: the probability of every tag for a word out of context, which leaves a few candidates."""

import numpy as np

cimport cython
from libc.math cimport expf, logf
from libc.stdint cimport uint32_t
from libc.string cimport memcpy, memset

from bsnlp.morphology.engine.hashing cimport address, corpus_key, key, mix
from bsnlp.morphology.engine.tags cimport GUESSER_PARTS
from bsnlp.morphology.engine.weights cimport push

from bsnlp.morphology.engine.packed import PackedWeights

cdef float NEGLIGIBLE = 8  # in training, a tag this far behind the best has probability 0
cdef float ROUNDING = 0.01  # more than the order of a sum can change it
# A candidate needs this much of the best tag's probability. The chain learns from more rivals than it is
# later given: on held-out sentences, that halves its work and costs under 0.05 points.
cdef float UNLIKELY_IN_TRAINING = 0.0015, UNLIKELY = 0.006
cdef float LIKELY = 0.1
cdef float ENTRY = 0.05


@cython.no_gc
cdef class Guess:
    pass


cdef void gather(Evidence evidence, Keys* keys) noexcept:
    keys.size = len(evidence.keys) // sizeof(uint32_t)
    memcpy(keys.items, <const char*>evidence.keys, len(evidence.keys))


cdef void add_constant_keys(Evidence evidence, int corpus, Keys* keys) noexcept:
    push(keys, key(0, 0, 0))
    if corpus:
        push(keys, corpus_key(1, corpus, 0))
        push(keys, corpus_key(2, corpus, evidence.name))
        push(keys, corpus_key(3, corpus, evidence.suffix2))
        push(keys, corpus_key(4, corpus, evidence.shape))


@cython.final
cdef class Guesser:
    def __init__(self, tagset, arrays=None, seed=0):
        labels = int(tagset.guesser_parts.max()) + 1
        if arrays is None:
            self.weights = Weights(labels, seed)
        else:
            self.weights = PackedWeights(labels, arrays=arrays, first_rare=labels - len(tagset.tags))
        self.tagset, self.tag_count = tagset, len(tagset.tags)
        self.buffer = np.zeros(self.tag_count, np.float32)
        self.shares = <float*>address(self.buffer)
        self.parts = <int32_t*>address(tagset.guesser_parts)
        self.facts = <Facts*>address(tagset.facts)
        self.unlikely = UNLIKELY_IN_TRAINING if arrays is None else UNLIKELY
        # Tags that cannot be candidates shift all candidates' scores alike, which only training notices.
        self.reach = NEGLIGIBLE if arrays is None else ROUNDING - logf(UNLIKELY)
        self.live = Shortlist(tagset.guesser_parts, self.reach)

    cdef float score(self, const Keys* keys, float scale) noexcept:
        """Give the `live` tags their probabilities relative to the best in `shares`. Returns their sum."""
        cdef const float* scores = self.weights.scores
        cdef const int32_t* parts
        cdef float* shares = self.shares
        cdef float total, best = -1e30
        cdef int i, tag
        self.weights.score(keys, scale)
        self.live.fill(scores)
        for i in range(self.live.size):
            parts = self.parts + self.live.tags[i] * GUESSER_PARTS
            total = (scores[parts[0]] + scores[parts[1]]) + (scores[parts[2]] + scores[parts[3]])
            total += (scores[parts[4]] + scores[parts[5]]) + (scores[parts[6]] + scores[parts[7]])
            shares[self.live.tags[i]], best = total, max(best, total)
        total = 0
        for i in range(self.live.size):
            tag = self.live.tags[i]
            shares[tag] = expf(shares[tag] - best) if shares[tag] > best - self.reach else 0
            total += shares[tag]
        return total

    def guess(self, Evidence evidence not None, int corpus=0):
        cdef Guess guess = Guess.__new__(Guess)
        guess.evidence = evidence
        self.fill(guess, corpus)
        return guess

    cdef inline bint outranks(self, int tag, int other) noexcept:
        cdef float first = self.shares[tag], second = self.shares[other]
        return first > second if first != second else tag < other

    cdef void fill(self, Guess guess, int corpus) noexcept:
        """Give candidates to a guess that has only its evidence."""
        cdef Keys keys
        cdef int i, tag, place, last
        gather(guess.evidence, &keys)
        add_constant_keys(guess.evidence, corpus, &keys)
        cdef float total = self.score(&keys, 1)
        for i in range(self.live.size):
            tag = self.live.tags[i]
            if self.shares[tag] < self.unlikely:
                continue
            place, last = guess.size, MAX_CANDIDATES - 1
            while place and self.outranks(tag, guess.tags[place - 1]):
                if place <= last:
                    guess.tags[place] = guess.tags[place - 1]
                place -= 1
            if place <= last:
                guess.tags[place] = tag
                guess.size = min(guess.size + 1, MAX_CANDIDATES)
        cdef uint64_t cases = 0
        cdef const Facts* facts
        for place in range(guess.size):
            tag = guess.tags[place]
            guess.scores[place] = logf(self.shares[tag] / total)
            if self.shares[tag] > LIKELY:
                facts = &self.facts[tag]
                guess.upos_class |= 1 << facts.upos
                cases |= 1ULL << (facts.case_ * 4 + facts.number) % 64
        guess.case_class = mix(cases, 0)

    cdef void clear_others(self) noexcept:
        """Set the shares of all but the `live` tags to 0."""
        cdef float* kept = self.weights.scores  # no longer needed, and there are more labels than tags
        cdef int i
        memcpy(kept, self.shares, self.tag_count * sizeof(float))
        memset(self.shares, 0, self.tag_count * sizeof(float))
        for i in range(self.live.size):
            self.shares[self.live.tags[i]] = kept[self.live.tags[i]]

    def learn(self, list examples, float rate, float dropout):
        """One step for each (evidence, corpus, ((tag, share), ...))."""
        cdef Evidence evidence
        cdef Keys keys
        cdef int corpus, tag, part
        cdef float share, total, scale
        for evidence, corpus, targets in examples:
            gather(evidence, &keys)
            scale = self.weights.drop_out(&keys, dropout)
            add_constant_keys(evidence, corpus, &keys)
            total = self.score(&keys, scale)
            self.clear_others()
            for tag, share in <tuple>targets:
                if not 0 <= tag < self.tag_count:
                    raise IndexError("unknown tag")
                self.shares[tag] -= share * total
            share = 0
            for tag in range(self.tag_count):
                if self.shares[tag] != 0:
                    share = max(share, -self.shares[tag] / total)
                    for part in range(GUESSER_PARTS):
                        self.weights.blame(self.parts[tag * GUESSER_PARTS + part], self.shares[tag] / total)
            if share > 0.01:
                self.weights.update(&keys, rate, ENTRY, self.parts[GUESSER_PARTS - 1])
            self.weights.forgive()
