# cython: cdivision=True
"""Everything that can be known of a word without its context, as hashed features."""

from array import array

cimport cython
from libc.stdint cimport uint32_t

from bsnlp.morphology.engine.edits cimport MAX_SIBLINGS, Edit, difference
from bsnlp.morphology.engine.hashing cimport LONGEST, POWERS, key, mix, span, spell, tail
from bsnlp.morphology.engine.lexicon cimport MAX_HITS, Hit
from bsnlp.morphology.engine.weights cimport push

cdef extern from "Python.h":
    void PyObject_GC_UnTrack(void* container)

cdef enum:
    SHORTEST_TAIL = 4  # letters that must be left when an unknown word is read as a compound


@cython.no_gc
cdef class Reading:
    pass


@cython.no_gc
cdef class Evidence:
    pass


cdef uint64_t shape_of(str text, bint caseless) noexcept:
    """A hash of the runs of capitals, small letters, digits and other characters."""
    cdef uint64_t shape = caseless
    cdef uint32_t kind, last = 0
    cdef int run = 0
    cdef Py_UCS4 letter
    for letter in text[:LONGEST]:
        if letter.isalpha():
            kind = 1 + (letter.isupper() and not caseless) + 2 * (0x400 <= <uint32_t>letter < 0x530)
        else:
            kind = 5 if letter.isdigit() else <uint32_t>letter
        run = run + 1 if kind == last else 1
        if run <= (4 if kind == 5 else 2):
            shape = mix(shape, kind)
        last = kind
    return shape


cdef inline void push_once(Keys* keys, int start, uint32_t feature) noexcept:
    cdef Py_ssize_t i
    cdef int seen = 0
    # Without an early exit, the compiler compares several at once.
    for i in range(start, keys.size):
        seen |= keys.items[i] == feature
    if not seen:
        push(keys, feature)


cdef void spelling_keys(Evidence evidence, const Spelling* word, Keys* keys) noexcept:
    cdef int size, length = word.length
    push(keys, key(1, evidence.shape, 0))
    push(keys, key(2, evidence.name, 0))
    push(keys, key(3, word.exact[length], evidence.bare))
    push(keys, key(4, evidence.name, evidence.shape))
    push(keys, key(5, evidence.suffix2, evidence.shape))
    push(keys, key(6, min(length, 9), tail(word.folded, length, 1)))
    push(keys, key(7, evidence.suffix2, word.folded[min(length, 2)]))
    for size in range(1, min(length, 7)):
        push(keys, key(8, tail(word.folded, length, size), 0))
        if size <= 3:
            push(keys, key(9, tail(word.exact, length, size), evidence.bare))
        if size <= 4:
            push(keys, key(10, word.folded[size], 0))
    for size in range(max(3, length - 3), length + 1):
        push(keys, key(11, word.folded[size], 0))


cdef class Witness:
    """Gathers evidence from the spelling, the dictionaries and the relatives that a word has in them."""

    def __init__(self, Lexicon lexicon not None, Edits edits not None, analyser, list analyser_keys):
        self.lexicon, self.edits = lexicon, edits
        self.analyser, self.analyser_keys = analyser, analyser_keys
        self.packed_keys = [array("I", features).tobytes() for features in analyser_keys]

    cdef Evidence examine(self, str norm, str typed, bint bare, bint caseless, bint unlisted):
        """`norm` is `typed` respelt. `bare` and `caseless` say that diacritics and capitals prove nothing.

        With `unlisted`, the word is treated as if no list had it or its relatives.
        """
        cdef Evidence evidence = Evidence.__new__(Evidence)
        cdef Spelling word
        cdef Keys keys
        cdef int front = 0
        keys.size = 0
        evidence.word = norm.lower()[-LONGEST:]
        evidence.typed = evidence.word if typed is norm else typed.lower()[-LONGEST:]
        evidence.bare, evidence.unlisted, evidence.readings = bare, unlisted, []
        # Readings form no cycles, so the collector need not visit every cached word.
        PyObject_GC_UnTrack(<void*>evidence.readings)
        spell(evidence.word, &word)
        self.lexicon.expect(word.folded[word.length])
        evidence.name, evidence.shape = word.folded[word.length], shape_of(norm, caseless)
        evidence.suffix2 = tail(word.exact, word.length, 2)
        evidence.suffix3 = tail(word.folded, word.length, 3)
        evidence.lemma = word.folded[min(word.length, 5)]
        spelling_keys(evidence, &word, &keys)
        if not unlisted:
            self.consult(evidence, &word, 0, &keys)
        while not evidence.readings and front < word.length - SHORTEST_TAIL:
            front += 1
            self.consult(evidence, &word, front, &keys)
        if not evidence.readings:
            front = -1
        elif front:
            push(&keys, key(12, word.folded[front], 0))
        push(&keys, key(13, mix(min(front, 1), evidence.frequency // 2), evidence.shape))
        push(&keys, key(14, mix(min(front, 1), evidence.analysed), evidence.suffix2))
        if not (evidence.analysed or unlisted):
            self.try_edits(evidence, &word, &keys)
            self.try_siblings(&word, &keys)
        evidence.keys = (<char*>keys.items)[: keys.size * sizeof(uint32_t)]
        return evidence

    cdef int consult(self, Evidence evidence, const Spelling* word, int front, Keys* keys) except -1:
        """Look up the word without its first `front` letters."""
        cdef Hit hits[MAX_HITS]
        cdef Spelling lemma
        cdef Reading reading
        cdef Head* head
        cdef uint64_t edit
        cdef int i, size, shared, start = keys.size, guessed = front > 0
        cdef int count = self.lexicon.find(
            span(word.folded, front, word.length), span(word.exact, front, word.length), hits
        )
        cdef bint strict = False
        for i in range(count):
            strict |= hits[i].is_form and hits[i].exact and not evidence.bare
            if not (guessed or hits[i].is_form) and (hits[i].exact or evidence.bare):
                evidence.frequency = max(evidence.frequency, hits[i].head.frequency)
        for i in range(count):
            if not hits[i].is_form or (strict and not hits[i].exact):
                continue
            head, size = hits[i].head, min(hits[i].head.forms, 24) // 3
            reading = Reading.__new__(Reading)
            reading.lemma = evidence.word[:front] + self.lexicon.text(head)
            reading.tag, reading.exact, reading.guessed = -1, hits[i].exact, guessed
            evidence.readings.append(reading)
            spell(reading.lemma, &lemma)
            edit = mix(difference(word, &lemma, &shared), guessed)
            push_once(keys, start, key(20, edit, 0))
            push_once(keys, start, key(21, edit, tail(lemma.exact, lemma.length, 2)))
            push_once(keys, start, key(22, edit, head.paradigm))
            push_once(keys, start, key(23, head.paradigm, guessed))
            push_once(keys, start, key(24, head.sketch[0], mix(guessed, tail(word.folded, word.length, 1))))
            push_once(keys, start, key(25, head.sketch[1], guessed))
            push_once(keys, start, key(26, tail(lemma.exact, lemma.length, 3), guessed))
            push_once(keys, start, key(27, mix(head.roles, 2 * guessed + hits[i].capital), evidence.shape))
            push_once(keys, start, key(28, mix(size, guessed), tail(lemma.exact, lemma.length, 1)))
            push_once(keys, start, key(29, head.exact, 0))
            if not guessed:
                evidence.lemma = head.exact
        if self.analyser is not None:
            self.consult_analyser(evidence, front, keys)
        return 0

    cdef int consult_analyser(self, Evidence evidence, int front, Keys* keys) except -1:
        cdef list found = self.analyser.analyse(evidence.word[front:])
        cdef Reading reading
        cdef Spelling lemma
        cdef bytes packed
        cdef const uint32_t* features
        cdef uint64_t all_tags = 0
        cdef int classes[4]
        cdef int i, number, level, best = -1, start = keys.size
        cdef str text, last = None
        for number, text in enumerate(found):
            reading = Reading.__new__(Reading)
            reading.lemma = evidence.word[:front] + text if front else text
            reading.tag, reading.share = self.analyser.tag_numbers[number], self.analyser.shares[number]
            reading.exact, reading.guessed = True, front > 0
            evidence.readings.append(reading)
            packed = self.packed_keys[reading.tag]
            features = <const uint32_t*><const char*>packed
            all_tags += mix(features[1], 0)
            for i in range(len(packed) // 4):
                push_once(keys, start, key(30, features[i], 0))
            level = (reading.share > 0) + (reading.share > 30000)
            level += (reading.share > 200000) + (reading.share > 700000)
            push_once(keys, start, key(31, features[0], mix(level, front > 0)))
            if level:
                push_once(keys, start, key(32, features[1], level))
            if reading.lemma != last:
                last = reading.lemma
                spell(last, &lemma)
                push_once(keys, start, key(33, lemma.exact[lemma.length], 0))
                for i in range(self.edits.classes(lemma.folded[lemma.length], evidence.name, classes)):
                    push_once(keys, start, key(41, classes[i], 0))
            if reading.share > best:
                best, evidence.lemma = reading.share, lemma.exact[lemma.length]
        if found:
            evidence.analysed = front == 0
            push(keys, key(34, all_tags, 0))
        return 0

    cdef int try_edits(self, Evidence evidence, const Spelling* word, Keys* keys) except -1:
        """Note which edits lead to a known lemma."""
        cdef Hit hits[MAX_HITS]
        cdef int classes[4]
        cdef Edit edit
        cdef Head* head
        cdef uint64_t result
        cdef int i, start = keys.size
        cdef list edits = self.edits.fitting(word, True, 0xFFFFFFFFU)
        for edit in edits:
            self.lexicon.expect(edit.folded_result(word))
        for edit in edits:
            if word.length - edit.front - edit.back < 2:
                continue
            result = edit.folded_result(word)
            for i in range(self.edits.classes(result, evidence.name, classes)):
                push(keys, key(40, classes[i], edit.name))
                push_once(keys, start, key(41, classes[i], 0))
            for i in range(self.lexicon.find(result, edit.exact_result(word), hits)):
                head = hits[i].head
                if hits[i].is_form or not (hits[i].exact or evidence.bare):
                    continue
                if head.roles:
                    push(keys, key(42, edit.name, head.roles))
                    push(keys, key(43, edit.name, head.sketch[0]))
                else:
                    push(keys, key(44, edit.name, head.frequency >= evidence.frequency))
        return 0

    cdef int try_siblings(self, const Spelling* word, Keys* keys) except -1:
        """Note which other endings the stem is known with."""
        cdef uint64_t ending, stem
        cdef uint64_t relatives[MAX_SIBLINGS]
        cdef int back, i
        for back in range(min(4, word.length - 2)):
            ending, stem = tail(word.folded, word.length, back), word.folded[word.length - back]
            if ending not in self.edits.endings:
                continue
            for i in range(self.edits.sibling_count):
                relatives[i] = stem * POWERS[self.edits.sibling_lengths[i]] + self.edits.siblings[i]
                self.lexicon.expect(relatives[i])
            for i in range(self.edits.sibling_count):
                if self.edits.siblings[i] != ending and self.lexicon.holds(relatives[i]):
                    push(keys, key(45, ending, i))
        return 0

    cdef bint knows(self, str word) except -1:
        """Whether a dictionary has this very spelling."""
        cdef Hit hits[MAX_HITS]
        cdef Spelling text
        cdef int i
        if self.analyser is not None and self.analyser.analyse(word):
            return True
        spell(word, &text)
        for i in range(self.lexicon.find(text.folded[text.length], text.exact[text.length], hits)):
            if hits[i].is_form and hits[i].exact:
                return True
        return False
