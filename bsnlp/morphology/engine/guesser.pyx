# cython: cdivision=True
"""Stage one: the probability of every tag for a word out of context, which leaves a few candidates."""

import numpy as np

cimport cython
from libc.math cimport expf, logf
from libc.stdint cimport uint32_t
from libc.string cimport memcpy

from bsnlp.morphology.engine.hashing cimport address, corpus_key, key, mix
from bsnlp.morphology.engine.tags cimport GUESSER_PARTS
from bsnlp.morphology.engine.weights cimport push

from bsnlp.morphology.engine.packed import PackedWeights

cdef float NEGLIGIBLE = 8  # a tag this far behind the best has probability 0
cdef float UNLIKELY = 0.0015  # of the best tag's probability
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


cdef class Guesser:
    def __init__(self, tagset, arrays=None, seed=0):
        labels = int(tagset.guesser_parts.max()) + 1
        self.weights = Weights(labels, seed) if arrays is None else PackedWeights(labels, arrays=arrays)
        self.tagset, self.tag_count = tagset, len(tagset.tags)
        self.buffer = np.zeros(self.tag_count, np.float32)
        self.shares = <float*>address(self.buffer)
        self.live_array = np.zeros(self.tag_count, np.int32)
        self.live = <int32_t*>address(self.live_array)
        self.parts = <int32_t*>address(tagset.guesser_parts)
        self.facts = <Facts*>address(tagset.facts)

    cdef float score(self, const Keys* keys, float scale) noexcept:
        """Fill `shares` with each tag's probability relative to the best. Returns their sum."""
        cdef const float* scores = self.weights.scores
        cdef const int32_t* parts = self.parts
        cdef float* shares = self.shares
        cdef float total, best = -1e30
        cdef int tag
        self.weights.score(keys, scale)
        for tag in range(self.tag_count):
            total = (scores[parts[0]] + scores[parts[1]]) + (scores[parts[2]] + scores[parts[3]])
            total += (scores[parts[4]] + scores[parts[5]]) + (scores[parts[6]] + scores[parts[7]])
            parts += GUESSER_PARTS
            shares[tag] = total
            if total > best:
                best = total
        total, self.live_count = 0, 0
        for tag in range(self.tag_count):
            if shares[tag] > best - NEGLIGIBLE:
                shares[tag] = expf(shares[tag] - best)
                total += shares[tag]
                self.live[self.live_count] = tag
                self.live_count += 1
            else:
                shares[tag] = 0
        return total

    def guess(self, Evidence evidence not None, int corpus=0):
        cdef Guess guess = Guess.__new__(Guess)
        cdef Keys keys
        cdef int i, tag, place, last
        gather(evidence, &keys)
        add_constant_keys(evidence, corpus, &keys)
        cdef float total = self.score(&keys, 1)
        for i in range(self.live_count):
            tag = self.live[i]
            if self.shares[tag] < UNLIKELY:
                continue
            place, last = guess.size, MAX_CANDIDATES - 1
            while place and self.shares[guess.tags[place - 1]] < self.shares[tag]:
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
        guess.evidence, guess.case_class = evidence, mix(cases, 0)
        return guess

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
