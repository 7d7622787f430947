# cython: cdivision=True
"""Edit scripts, which turn a form into its lemma, and the hashed classes of the lemmas met in training."""

import numpy as np

from bsnlp.morphology.engine.hashing cimport POWERS, address, mix, span, spell, tail

MAX_CUT = LONGEST_CUT


cdef class Edit:
    """Remove `front` and `back` letters, then add `ending`."""

    cdef uint64_t folded_result(self, const Spelling* word) noexcept:
        cdef uint64_t stem = span(word.folded, self.front, word.length - self.back)
        return stem * POWERS[self.ending_length] + self.ending_folded

    cdef uint64_t exact_result(self, const Spelling* word) noexcept:
        cdef uint64_t stem = span(word.exact, self.front, word.length - self.back)
        return stem * POWERS[self.ending_length] + self.ending_exact


cdef class Edits:
    """The run-time form of what ``training.inventory`` collects."""

    def __init__(self, inventory, tagset):
        cdef Spelling text
        cdef Edit edit
        self.by_cut, self.common_by_cut, self.endings = {}, {}, set()
        upos_of = dict(zip(tagset.inflections.tolist(), tagset.facts[:, 0].tolist()))
        for prefix, cut, ending, common, inflections in inventory["edits"]:
            edit = Edit()
            edit.common, edit.inflections = common, frozenset(inflections)
            edit.parts_of_speech = sum({1 << upos_of[inflection] for inflection in inflections})
            spell(<str?>prefix, &text)
            edit.front, edit.front_hash = text.length, text.folded[text.length]
            spell(<str?>ending, &text)
            edit.ending, edit.ending_length = ending, text.length
            edit.ending_folded, edit.ending_exact = text.folded[text.length], text.exact[text.length]
            spell(<str?>cut, &text)
            edit.back = text.length
            edit.name = mix(mix(edit.front_hash, text.folded[text.length]), edit.ending_exact)
            self.by_cut.setdefault(text.folded[text.length], []).append(edit)
            if common:
                self.common_by_cut.setdefault(text.folded[text.length], []).append(edit)
        for ending in inventory["endings"]:
            spell(<str?>ending, &text)
            self.endings.add(text.folded[text.length])
            if self.sibling_count < MAX_SIBLINGS:
                self.siblings[self.sibling_count] = text.folded[text.length]
                self.sibling_lengths[self.sibling_count] = text.length
                self.sibling_count += 1
        self.lexeme_array = np.sort(np.asarray(inventory["lexemes"], np.uint64), axis=None)
        first_bits = (self.lexeme_array >> np.uint64(64 - INDEX_BITS)).astype(np.int64)
        self.start_array = np.searchsorted(first_bits, np.arange((1 << INDEX_BITS) + 1)).astype(np.uint32)
        self.lexemes = <uint64_t*>address(self.lexeme_array)
        self.starts = <uint32_t*>address(self.start_array)

    cdef list fitting(self, const Spelling* word, bint only_common, uint32_t parts_of_speech):
        """The edits that can be made to a word, diacritics aside."""
        cdef dict by_cut = self.common_by_cut if only_common else self.by_cut
        cdef list found = []
        cdef Edit edit
        cdef int back
        for back in range(min(word.length, LONGEST_CUT) + 1):
            edits = by_cut.get(tail(word.folded, word.length, back))
            if edits is not None:
                for edit in <list>edits:
                    if edit.parts_of_speech & parts_of_speech and edit.front + edit.back <= word.length:
                        if word.folded[edit.front] == edit.front_hash:
                            found.append(edit)
        return found

    cdef int classes(self, uint64_t lemma, uint64_t form, int* found) noexcept:
        """Up to four classes that a lemma had in training, in forms other than this one.

        Leaving the form out makes the evidence as reliable for new words as it was in training.
        """
        cdef uint64_t wanted = <uint32_t>mix(0, lemma), entry
        cdef uint32_t place, bucket = wanted >> (32 - INDEX_BITS)
        cdef int count = 0
        for place in range(self.starts[bucket], self.starts[bucket + 1]):
            entry = self.lexemes[place]
            if entry >> 32 == wanted and entry & 0xFFFF != mix(0, form) & 0xFFFF and count < 4:
                found[count] = entry >> 16 & 0xFFFF
                count += 1
        return count


cdef uint64_t difference(const Spelling* word, const Spelling* lemma, int* shared) noexcept:
    """A hash of the edit between two words. `shared` receives where in `word` their common stem ends."""
    cdef int front, length, best_front = 0, best_length = 0
    for front in range(min(word.length, 6)):
        length = 0
        while (
            length < min(word.length - front, lemma.length)
            and span(word.folded, front, front + length + 1) == lemma.folded[length + 1]
        ):
            length += 1
        if length > best_length + (front > 0):
            best_front, best_length = front, length
    shared[0] = best_front + best_length
    return mix(
        mix(word.folded[best_front], span(word.folded, shared[0], word.length)),
        span(lemma.exact, best_length, lemma.length),
    )
