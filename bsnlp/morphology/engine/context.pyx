"""Features of a word's surroundings."""

from bsnlp.morphology.engine.hashing cimport key, mix
from bsnlp.morphology.engine.tags cimport (
    ADJ, ADP, ADV, AUX, CCONJ, DET, NOUN, NUM, PART, PRON, PROPN, PUNCT, SCONJ, VERB,
)
from bsnlp.morphology.engine.weights cimport push

cdef enum:
    REACH = 12
    MODIFIERS = 1 << ADJ | 1 << DET | 1 << NUM | 1 << ADV | 1 << PART
    NOMINALS = 1 << NOUN | 1 << PROPN | 1 << PRON
    VERBS = 1 << VERB | 1 << AUX
    BREAKS = 1 << PUNCT | 1 << CCONJ | 1 << SCONJ


cdef inline const Place* nearest(
    const Place* words, int count, int i, int step, int wanted, int* passed
) noexcept:
    """The first word with one of the wanted parts of speech, or an empty place. Notes those passed."""
    cdef int j = i + step
    passed[0] = 0
    while 0 <= j < count and (j - i) * step <= REACH:
        if wanted >> words[j].upos & 1:
            return &words[j]
        passed[0] |= 1 << words[j].upos
        j += step
    return &words[-1]


cdef inline int clause(const Place* words, int count, int i, int step) noexcept:
    """Whether a verb, an auxiliary and a likely subject stand on one side, before the next punctuation."""
    cdef int j = i + step, found = 0
    while 0 <= j < count and (j - i) * step <= REACH and words[j].upos != PUNCT:
        found |= (words[j].upos == VERB) | (words[j].upos == AUX) << 1
        found |= (words[j].nominative and NOMINALS >> words[j].upos & 1) << 2
        j += step
    return found


cdef inline uint64_t agreement(const Place* word) noexcept:
    return (word.case_ << 8 | word.number) << 8 | word.gender


cdef void context_keys(const Place* words, int count, int i, Keys* keys) noexcept:
    cdef const Place* word = &words[i]
    cdef const Place* near
    cdef const Place* far
    cdef int side, step, passed
    keys.size = 0
    push(keys, key(50, word.name, 0))
    push(keys, key(51, word.suffix2, 0))
    push(keys, key(52, word.shape, i == 0))
    push(keys, key(53, word.upos_class, word.case_class))
    push(keys, key(54, word.lemma, 0))
    push(keys, key(55, word[-1].upos << 8 | word[1].upos, word.upos_class))
    push(keys, key(56, mix(word[-1].shape, word[1].shape), word.shape))
    push(keys, key(57, clause(words, count, i, -1) << 4 | clause(words, count, i, 1), word.upos))
    push(keys, key(58, mix(word[-1].name, word[1].upos), word.upos))
    for side in range(2):
        step = 2 * side - 1
        near, far = word + step, word + 2 * step
        side = 100 + 50 * side
        push(keys, key(side, near.name, 0))
        push(keys, key(side + 1, far.name, 0))
        push(keys, key(side + 2, near.suffix2, 0))
        push(keys, key(side + 3, near.lemma, word.upos))
        push(keys, key(side + 4, near.upos_class, near.case_class))
        push(keys, key(side + 5, near.upos << 8 | far.upos, far.case_))
        push(keys, key(side + 6, word.name, near.name))
        push(keys, key(side + 7, word.name, near.upos << 8 | near.case_))
        push(keys, key(side + 8, word.suffix2, near.suffix2))
        push(keys, key(side + 9, word.upos_class, near.upos_class))
        near = nearest(words, count, i, step, ~MODIFIERS, &passed)
        push(keys, key(side + 10, near.lemma, passed >> NUM & 1))
        push(keys, key(side + 11, near.inflection, 0))
        near = nearest(words, count, i, step, 1 << VERB, &passed)
        push(keys, key(side + 12, near.lemma, passed & (BREAKS | 1 << ADP) != 0))
        push(keys, key(side + 13, mix(near.inflection, passed & BREAKS != 0), word.number << 8 | word.gender))
        near = nearest(words, count, i, step, 1 << AUX, &passed)
        push(keys, key(side + 14, near.name, passed & (BREAKS | 1 << VERB) != 0))
        near = nearest(words, count, i, step, NOMINALS, &passed)
        push(keys, key(side + 15, agreement(near), passed & (BREAKS | VERBS | 1 << ADP)))
        near = nearest(words, count, i, step, 1 << word.upos, &passed)
        push(keys, key(side + 16, mix(near.case_class, word.upos), passed & (BREAKS | VERBS | 1 << ADP)))
    near = nearest(words, count, i, -1, 1 << ADP | VERBS, &passed)
    push(keys, key(59, near.name if near.upos == ADP else 1, passed & (BREAKS | 1 << NOUN)))
    push(keys, key(60, word.name, words[count - 1].name))
