"""The words met so far, each with its candidate tags and the lemmas that were asked of it."""

cimport cython

from bsnlp.morphology.engine.guesser cimport Guess, Guesser
from bsnlp.morphology.engine.hashing cimport LONGEST, same_start
from bsnlp.morphology.engine.opencorpora cimport GROUP

from bsnlp.morphology.engine.reader import BARE, CASELESS, modes
from bsnlp.morphology.negation import drops_negation
from bsnlp.text.document import NO_FEATS, Feats
from bsnlp.text.normalize import normalizer

cdef enum:
    CACHED_WORDS = 80000  # about 1 kB each
    LONGEST_ACRONYM = 5

# For kinds of token that treebanks barely cover: the parts of speech allowed, the default first.
cdef dict ALLOWED = {
    "punct": ("PUNCT", "SYM"),
    "symbol": ("SYM", "PUNCT", "NOUN", "X", "CCONJ"),
    "number": ("NUM", "ADJ"),
    "mention": ("PROPN",),
    "hashtag": ("X",),
}


@cython.no_gc
cdef class Word(Guess):
    cdef str norm
    # (lemma, upos, feats) by tag. Most words are only ever asked for one, which needs no dict.
    cdef int first_tag
    cdef tuple first_reading
    cdef dict readings


cdef class Vocabulary:
    cdef object language, normalize, expect, read, rank
    cdef Guesser guesser
    cdef list upos, feats
    cdef dict normalized
    cdef list by_mode

    def __init__(self, lang, tagset, reader, Guesser guesser not None, ranker):
        self.language, self.normalize = lang, normalizer(lang.code).__call__
        self.read, self.guesser, self.rank = reader.read, guesser, ranker.lemma
        self.expect, self.upos, self.feats = reader.expect, tagset.upos, tagset.feats
        self.forget()

    def forget(self):
        self.normalized, self.by_mode = {}, [{} for _ in range(BARE + CASELESS + 1)]

    def look_up(self, list sentences not None):
        """The words of lists of tokens."""
        cdef list found = [], new = [], row, texts
        cdef dict known
        cdef Word word
        if max(len(self.normalized), sum(map(len, self.by_mode))) > CACHED_WORDS:
            self.forget()
        try:
            for tokens in sentences:
                texts, row = [self.spelling(token) for token in tokens], []
                for text, mode in zip(texts, modes(self.language, texts)):
                    known = self.by_mode[mode]
                    word = known.get(text)
                    if word is None:
                        word = known[text] = Word.__new__(Word)
                        new.append((word, text, mode))
                    row.append(word)
                found.append(row)
            self.study(new)
        except BaseException:
            # An interruption must not leave half-made words behind.
            self.forget()
            raise
        return found

    cdef object spelling(self, token):
        text = token.text
        if token.kind != "word":
            return text
        normal = self.normalized.get(text)
        if normal is None:
            normal = self.normalize(text)
            if len(text) <= LONGEST:
                self.normalized[text] = normal
        return normal

    cdef int study(self, list new) except -1:
        """One stage at a time, which keeps its tables in the processor's cache."""
        cdef Word word
        cdef Py_ssize_t i
        for i, (word, text, mode) in enumerate(new):
            if i % GROUP == 0:
                self.expect([entry[1] for entry in new[i : i + GROUP]])
            word.norm, word.evidence = self.read(text, mode)
            if len(text) > LONGEST:
                del self.by_mode[mode][text]
        for word, _, _ in new:
            self.guesser.fill(word, 0)
        return 0

    def annotate(self, tokens, list words not None, list tags not None):
        """Write the chosen readings into a sentence's tokens."""
        cdef Py_ssize_t i
        cdef Word word
        for i, token in enumerate(tokens):
            word = words[i]
            token.lemma, token.upos, token.feats = self.reading(token, word, tags[i])
            token.norm = word.norm

    cpdef tuple reading(self, token, Word word, tag):
        """The lemma, part of speech and features of a token with this tag."""
        cdef tuple allowed, found
        kind = token.kind
        if kind != "word":
            upos, allowed = self.upos[tag], ALLOWED.get(kind, ("SYM",))
            if len(allowed) > 1 and upos in allowed:
                return token.text, upos, self.feats[tag]
            return token.text, allowed[0], NO_FEATS
        if word.first_reading is None:
            word.first_reading, word.first_tag = self.lemmatize(word, tag), tag
        if word.first_tag == <int>tag:
            return word.first_reading
        if word.readings is None:
            word.readings = {}
        found = word.readings.get(tag)
        if found is None:
            found = word.readings[tag] = self.lemmatize(word, tag)
        return found

    cdef tuple lemmatize(self, Word word, tag):
        cdef str norm = word.norm, upos = self.upos[tag]
        feats = self.feats[tag]
        if len(norm) >= LONGEST:
            return norm, upos, feats
        cdef str lower = norm.lower(), lemma = self.rank(word.evidence, tag)
        if not same_start(lemma, lower, 3) and upos in ("VERB", "AUX", "ADJ", "ADV", "NOUN"):
            if drops_negation(self.language, lower, lemma):
                feats = Feats.parse(str(Feats({**feats, "Polarity": "Neg"})))
        if upos == "PROPN" or lower != norm:
            lemma = with_capitals(lemma, norm, upos, feats)
        return lemma, upos, feats


cdef str with_capitals(str lemma, str word, str upos, feats):
    """Names, acronyms and foreign words keep their capitals."""
    if upos == "PROPN" and (word.islower() or (word.isupper() and len(word) > LONGEST_ACRONYM)):
        return lemma.title()
    if upos in ("PROPN", "X", "SYM") or (upos == "ADJ" and "Poss" in feats):
        return copy_capitals(lemma, word)
    if upos in ("NOUN", "NUM", "ADJ") and len(lemma) <= LONGEST_ACRONYM and word[:2].isupper():
        # An acronym or a Roman numeral, rather than a shouted word.
        if "Abbr" in feats or not word.isupper() or not word.strip("IVXLCDM."):
            return copy_capitals(lemma, word)
    return lemma


cdef str copy_capitals(str lemma, str word):
    cdef Py_ssize_t i, last = len(word) - 1
    if last > 0 and word[1:].islower():
        return lemma[:1].upper() + lemma[1:] if word[0].isupper() else lemma
    return "".join([
        lemma[i : i + 1].upper() if word[min(i, last)].isupper() else lemma[i : i + 1]
        for i in range(len(lemma))
    ])
