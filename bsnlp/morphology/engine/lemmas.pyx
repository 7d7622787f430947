# cython: cdivision=True
"""Stage three: a ranker of the lemmas that dictionaries and edit scripts propose for a tagged word."""

from libc.math cimport expf, fabsf
from libc.stdint cimport uint32_t, uint64_t
from libc.string cimport memcpy

from bsnlp.morphology.engine.edits cimport Edit, Edits, difference
from bsnlp.morphology.engine.evidence cimport Evidence, Reading, Witness
from bsnlp.morphology.engine.hashing cimport (
    Spelling, address, corpus_key, key, mix, same_start, span, spell, tail,
)
from bsnlp.morphology.engine.lexicon cimport MAX_HITS, Head, Hit, Lexicon
from bsnlp.morphology.engine.tags cimport ADJ, NOUN, PROPN, VERB, Facts
from bsnlp.morphology.engine.weights cimport Keys, Weights, push

from bsnlp.morphology.engine.hashing import word_hash
from bsnlp.morphology.engine.packed import PackedWeights

cdef enum:
    MAX_LEMMAS = 40

# pymorphy3's parts of speech whose lemmas are those of the treebanks too.
cdef dict SAME_CONVENTION = {
    word_hash(name): upos
    for upos, names in ((NOUN, "NOUN"), (ADJ, "ADJF"), (VERB, "VERB INFN PRTF PRTS GRND"))
    for name in names.split()
}


cdef inline void propose(list lemmas, str lemma):
    if lemma and len(lemmas) < MAX_LEMMAS and lemma not in lemmas:
        lemmas.append(lemma)


cdef class LemmaRanker:
    cdef readonly Weights weights
    cdef Lexicon lexicon
    cdef Edits edits
    cdef list analyser_keys, analyser_upos
    cdef object tagset
    cdef const Facts* facts
    cdef int tag_count
    cdef bint trains

    def __init__(self, tagset, Witness witness not None, arrays=None, seed=0):
        self.weights = Weights(1, seed) if arrays is None else PackedWeights(1, arrays=arrays)
        self.lexicon, self.edits, self.analyser_keys = witness.lexicon, witness.edits, witness.analyser_keys
        self.trains = arrays is None
        self.analyser_upos = [SAME_CONVENTION.get(keys[0], -1) for keys in self.analyser_keys]
        self.tagset, self.tag_count, self.facts = tagset, len(tagset.tags), <Facts*>address(tagset.facts)

    cdef list candidates(self, Evidence evidence, int tag):
        cdef list lemmas = [evidence.word]
        cdef Reading reading
        if not 0 <= tag < self.tag_count:
            raise IndexError("unknown tag")
        for reading in evidence.readings:
            propose(lemmas, reading.lemma)
        self.apply_edits(evidence, evidence.word, &self.facts[tag], lemmas)
        if evidence.typed != evidence.word:
            propose(lemmas, evidence.typed)
            self.apply_edits(evidence, evidence.typed, &self.facts[tag], lemmas)
        return lemmas

    cdef int apply_edits(self, Evidence evidence, str text, const Facts* tag, list lemmas) except -1:
        cdef Hit hits[MAX_HITS]
        cdef int classes[4]
        cdef Spelling word
        cdef Edit edit
        cdef uint64_t result
        cdef int i, count
        cdef bint usual, unmarked = text.isascii()
        cdef object inflection = tag.inflection
        # Names decline as nouns do, and the dictionaries lack most of them.
        cdef uint32_t wanted = 1 << tag.upos | (tag.upos == PROPN) << NOUN
        cdef bint unknown = not evidence.readings or (<Reading>evidence.readings[0]).guessed
        spell(text, &word)
        cdef list edits = self.edits.fitting(&word, False, wanted)
        for edit in edits:
            self.lexicon.expect(edit.folded_result(&word))
        for edit in edits:
            usual, result = inflection in edit.inflections, edit.folded_result(&word)
            if evidence.analysed and not usual:
                continue
            count = 0 if evidence.unlisted else self.lexicon.find(result, edit.exact_result(&word), hits)
            for i in range(count):
                if not hits[i].is_form and (hits[i].exact or unmarked or hits[i].head.roles):
                    if hits[i].head.roles or usual or edit.common:
                        propose(lemmas, self.lexicon.text(hits[i].head))
            usual |= edit.common and unknown and edit.back > 0
            # For a listed word, lemmas that nobody has seen only serve as wrong examples.
            usual &= (unknown or self.trains) and not evidence.analysed
            if usual or self.edits.classes(result, 0, classes):
                propose(lemmas, text[edit.front : word.length - edit.back] + edit.ending)
        return 0

    cdef int describe(
        self, Evidence evidence, const Spelling* word, const Facts* tag, str text, Keys* keys
    ) except -1:
        cdef Hit hits[MAX_HITS]
        cdef int classes[4]
        cdef Spelling lemma
        cdef Reading reading
        cdef Head* head = NULL
        cdef int i, shared, upos = tag.upos, source = 0, status = 0, seen = 0, share = 0
        spell(text, &lemma)
        cdef uint64_t name = lemma.exact[lemma.length], edit = difference(word, &lemma, &shared)
        cdef uint64_t folded = lemma.folded[lemma.length]
        cdef int respelt = (lemma.exact[min(shared, lemma.length)] != word.exact[shared]) + 2 * evidence.bare
        keys.size = 0
        for i in range(0 if evidence.unlisted else self.lexicon.find(folded, name, hits)):
            if hits[i].exact and hits[i].is_form:
                status |= 4
            elif hits[i].exact:
                head = hits[i].head
                status |= head.roles
            elif not hits[i].is_form:
                status |= 8
        for reading in evidence.readings:
            source |= 16 << reading.guessed
            if reading.lemma == text:
                source |= (1 + (not reading.exact)) if reading.tag < 0 else 4
                if reading.tag >= 0:
                    features = <tuple>self.analyser_keys[reading.tag]
                    if not source & 8:
                        push(keys, key(1, features[0], upos))
                    push(keys, key(2, features[1], tag.inflection))
                    source, share = source | 8, share + reading.share
        for i in range(0 if evidence.unlisted else self.edits.classes(folded, evidence.name, classes)):
            seen = max(seen, 1 + (classes[i] >> 8 == upos) + (classes[i] == tag.lexeme_class))
        push(keys, key(3, edit, upos))
        push(keys, key(4, edit, tag.inflection))
        for i in range(1, 4):
            push(keys, key(5, mix(edit, upos), span(word.folded, max(0, shared - i), shared)))
        push(keys, key(6, mix(edit, tag.inflection), span(word.folded, max(0, shared - 1), shared)))
        for i in range(1, 6):
            push(keys, key(7, tail(lemma.exact, lemma.length, i), tag.lexeme_class if i < 4 else upos))
        push(keys, key(8, source, upos))
        push(keys, key(9, mix(source, edit), upos))
        push(keys, key(10, status, upos))
        push(keys, key(11, status << 8 | source, seen))
        push(keys, key(12, seen, upos))
        push(keys, key(13, respelt << 8 | status, same_start(evidence.typed, text, shared)))
        push(keys, key(14, name, upos))
        push(keys, key(15, name, evidence.name))
        push(keys, key(16, mix(name, evidence.name), tag.inflection))
        push(keys, key(17, text == evidence.word, tag.inflection))
        push(keys, key(18, text == evidence.word, mix(evidence.shape, upos)))
        push(keys, key(19, (share > 0) + (share > 100000) + (share > 500000), upos))
        i = head.frequency if head else 0
        push(keys, key(20, i, 0))
        push(keys, key(21, max(-3, min(i - evidence.frequency, 3)), 2 * upos + (i > 0)))
        if head and head.roles:
            push(keys, key(22, head.paradigm, tag.lexeme_class))
            push(keys, key(23, head.sketch[0], tag.lexeme_class))
            push(keys, key(24, min(head.forms, 24) // 3, upos))
        return 0

    cdef str undisputed(self, Evidence evidence, int upos):
        """The lemma on which both dictionaries agree, which saves ranking most Russian words."""
        cdef Reading reading
        cdef str lemma = None
        cdef bint confirmed = False
        for reading in evidence.readings:
            if reading.tag < 0 or <int>self.analyser_upos[reading.tag] == upos:
                if lemma is not None and reading.lemma != lemma:
                    return None
                lemma, confirmed = reading.lemma, reading.tag >= 0
        return lemma if confirmed else None

    def lemma(self, Evidence evidence not None, int tag):
        """The best lemma, in lower case."""
        if evidence.analysed and 0 <= tag < self.tag_count:
            lemma = self.undisputed(evidence, self.facts[tag].upos)
            if lemma is not None:
                return lemma
        cdef list lemmas = self.candidates(evidence, tag)
        cdef Spelling word
        cdef Keys keys
        cdef float best_score = -1e30
        cdef str text, best = lemmas[0]
        if len(lemmas) > 1:
            spell(evidence.word, &word)
            for text in lemmas:
                self.describe(evidence, &word, &self.facts[tag], text, &keys)
                self.weights.score(&keys, 1)
                if self.weights.scores[0] > best_score:
                    best, best_score = text, self.weights.scores[0]
        return best

    def example(self, Evidence evidence not None, int tag, str gold not None, int corpus):
        """The packed features of each candidate, the right one first. None if there is nothing to learn."""
        cdef list lemmas = self.candidates(evidence, tag), packed = []
        cdef Spelling word, lemma
        cdef Keys keys
        cdef int shared
        if len(lemmas) == 1 or gold not in lemmas:
            return None
        lemmas.remove(gold)
        cdef int upos = self.facts[tag].upos
        spell(evidence.word, &word)
        for text in [gold, *lemmas]:
            self.describe(evidence, &word, &self.facts[tag], text, &keys)
            if corpus:
                spell(text, &lemma)
                push(&keys, corpus_key(1, corpus, mix(difference(&word, &lemma, &shared), upos)))
                push(&keys, corpus_key(2, corpus, mix(lemma.exact[lemma.length], upos)))
            packed.append((<char*>keys.items)[: keys.size * sizeof(uint32_t)])
        return packed

    def learn(self, list examples, float rate):
        """One step for each example."""
        cdef Keys keys[MAX_LEMMAS]
        cdef float shares[MAX_LEMMAS]
        cdef float best, total, slope
        cdef list example
        cdef bytes packed
        cdef int i, count
        for example in examples:
            best, total, count = -1e30, 0, min(len(example), MAX_LEMMAS)
            for i in range(count):
                packed = example[i]
                keys[i].size = min(<size_t>len(packed), sizeof(keys[i].items)) // sizeof(uint32_t)
                memcpy(keys[i].items, <const char*>packed, keys[i].size * sizeof(uint32_t))
                self.weights.score(&keys[i], 1)
                shares[i] = self.weights.scores[0]
                best = max(best, shares[i])
            for i in range(count):
                shares[i] = expf(shares[i] - best)
                total += shares[i]
            for i in range(count):
                slope = shares[i] / total - (i == 0)
                if fabsf(slope) > 0.002:
                    self.weights.blame(0, slope)
                    self.weights.update(&keys[i], rate, 0.01, 1)
                    self.weights.forgive()
