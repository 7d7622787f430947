"""Reading words as they were typed: which of their capitals and missing diacritics can be trusted."""

from bsnlp.morphology.engine.evidence cimport Witness
from bsnlp.morphology.engine.hashing cimport Spelling, spell

from bsnlp.morphology.dictionary import dictionary
from bsnlp.morphology.engine.edits import Edits
from bsnlp.morphology.engine.resources import recipe, resources

# A mode is a sum of these.
BARE, CASELESS = 1, 2


def modes(lang, words):
    """The mode of each normalised word of a sentence."""
    text = " ".join(words)
    bare = BARE * dictionary(lang.code).lacks_diacritics(text)
    if text.islower() or text.isupper():
        return [bare + CASELESS] * len(words)
    found = [bare] * len(words)
    for index, word in enumerate(words):
        if word[:1].isalpha():
            if word[1:] == word[1:].lower():
                found[index] += CASELESS
            break
    return found


cdef class Reader:
    """Respells normalised words and gathers the evidence about them."""

    cdef readonly Witness witness
    cdef object respell
    cdef dict initials

    def __init__(self, lang, inventory, tagset):
        lexicon, analyser, analyser_keys = resources(lang)
        self.witness = Witness(lexicon, Edits(inventory, tagset), analyser, analyser_keys)
        self.respell = dictionary(lang.code).respell
        self.initials = recipe(lang).get("initial_letters", {})

    def expect(self, list texts not None):
        """Start fetching from memory what the dictionaries have on a few words that will be read next."""
        cdef list words = [text.lower() for text in texts]
        cdef Spelling spelling
        for word in words:
            spell(word, &spelling)
            self.witness.lexicon.expect(spelling.folded[spelling.length])
        if self.witness.analyser is not None:
            self.witness.analyser.expect(words)

    def read(self, text, int mode, bint unlisted=False):
        """The repaired spelling of a word, and the evidence."""
        cdef bint bare = (mode & BARE) != 0, caseless = (mode & CASELESS) != 0
        cdef str word = str(text), norm = word
        if word and word[0].isalpha() and word[-1] != "." and (bare or not self.witness.knows(word.lower())):
            norm = self.respell(word, bare)
        cdef str plain = norm
        if self.initials and norm[:1] in self.initials:
            plain = word = self.initials[norm[0]] + norm[1:]
        return norm, self.witness.examine(plain, word, bare, caseless, unlisted)
