"""Lemmas for unlisted words, by analogy with the listed words that end alike."""

from operator import itemgetter

cimport cython

from bsnlp.morphology.forms import skeleton

cdef enum:
    SAMPLE = 20000
    LONGEST_ENDING = 5
    SHORTEST_STEM = 3
    RULES_PER_ENDING = 8
    # With no listed lemma to confirm it, a rule must hold for this many sampled words, and for half of them.
    TRUSTED_COUNT = 4

cdef double LEAST_SHARE = 0.03


@cython.no_gc
@cython.final
cdef class Ending:
    """What the sampled words with one ending say. An edit is how many letters to cut, and which to add."""

    cdef list samples  # (reversed skeleton, edit)
    cdef dict longer  # by the letter in front
    cdef list edits  # those worth trying, the most specific first; None until counted
    cdef tuple trusted

    cdef Ending extended(self, Py_ssize_t length, Py_UCS4 letter):
        """The ending that has one more letter than this one's `length`, or None if no word has it."""
        cdef Ending ending
        cdef tuple sample
        cdef dict longer
        if self.longer is None:
            longer = {}
            for sample in self.samples:
                if len(<str>sample[0]) > length:
                    ending = longer.get(<int>(<str>sample[0])[length])
                    if ending is None:
                        ending = longer[<int>(<str>sample[0])[length]] = Ending.__new__(Ending)
                        ending.samples = []
                    ending.samples.append(sample)
            self.longer = longer
        ending = self.longer.get(<int>letter)
        if ending is not None and ending.edits is None:
            ending.count(length + 1, self)
        return ending

    cdef int count(self, Py_ssize_t length, Ending shorter) except -1:
        cdef dict counts = {}
        cdef Py_ssize_t total = 0
        for _, edit in self.samples:
            if (<tuple>edit)[0] <= length:
                counts[edit] = counts.get(edit, 0) + 1
                total += 1
        ranked = sorted(counts.items(), key=itemgetter(1), reverse=True)[:RULES_PER_ENDING]
        convincing = ranked and ranked[0][1] >= max(TRUSTED_COUNT, total / 2)
        self.trusted = ranked[0][0] if convincing else shorter.trusted
        own = [edit for edit, count in ranked if count >= LEAST_SHARE * total]
        self.edits = own + [edit for edit in shorter.edits if edit not in own]
        return 0


@cython.final
cdef class EndingRules:
    """Rewrites of word endings, counted on an even sample of the dictionary as they are needed."""

    cdef object forms
    cdef Ending empty

    def __init__(self, forms):
        sample = forms.table.sample_edits(SAMPLE, SHORTEST_STEM)
        self.forms, self.empty = forms, Ending.__new__(Ending)
        rows = [(skeleton(form[: -LONGEST_ENDING - 1 : -1]), (cut, added)) for form, cut, added in sample]
        # The order decides between edits that are equally common.
        self.empty.samples, self.empty.edits = sorted(rows, key=itemgetter(0)), []

    def listed_lemma(self, word):
        """A lemma of the dictionary that some rule leads to."""
        edits = self.longest_ending(word).edits
        lemma = self.forms.table.first_lemma(word.lower(), edits, SHORTEST_STEM, word[0].isupper())
        return lemma and self.forms.standard(lemma)

    def likely_lemma(self, word):
        """The outcome of the most specific trusted rule, or the word itself."""
        trusted = self.longest_ending(word).trusted
        if trusted is None or len(word) - trusted[0] < SHORTEST_STEM:
            return word
        return self.forms.standard(word[: len(word) - trusted[0]].lower() + trusted[1])

    cdef Ending longest_ending(self, word):
        cdef str letters = skeleton(word[1:][-LONGEST_ENDING:])
        cdef Ending longer, ending = self.empty
        cdef Py_ssize_t length
        for length in range(len(letters)):
            longer = ending.extended(length, letters[len(letters) - 1 - length])
            if longer is None:
                break
            ending = longer
        return ending
