# The cells of the chart: merging equal phrases and keeping the best.

cdef struct Candidate:
    Phrase phrase
    int next_in_cell, next_with_state
    bint closed


cdef struct Ranked:
    double merit
    int candidate


cdef int by_merit(const void* first, const void* second) noexcept nogil:
    cdef const Ranked* a = <const Ranked*>first
    cdef const Ranked* b = <const Ranked*>second
    return a.candidate - b.candidate if a.merit == b.merit else -1 if a.merit < b.merit else 1


cdef class Cells:
    """Phrases wait as candidates until their cell is closed; those that survive join `phrases`."""

    cdef Machine machine
    cdef States states
    cdef Weighting weighting
    cdef Phrase* phrases
    cdef Candidate* candidates
    cdef Ranked* ranking
    cdef Py_ssize_t phrase_capacity, candidate_capacity, ranking_capacity
    cdef int n_phrases, n_candidates, row
    cdef int layers, beam, keep, twins
    cdef double width, bound, rule_limit, link_limit, fallback_limit
    # The phrases that start at a token are one run of `phrases`.
    cdef int row_start[MAX_TOKENS]
    cdef int row_end[MAX_TOKENS]
    # For each cell of the current row, by its end: the newest candidate, and the best merit so far.
    cdef int waiting[MAX_TOKENS + 1]
    cdef double best_merit[MAX_TOKENS + 1]

    def __cinit__(self):
        self.states = States()
        self.states.machine = &self.machine

    def __dealloc__(self):
        free(self.phrases)
        free(self.candidates)
        free(self.ranking)

    cdef clear(self, Weighting weighting, pruning):
        self.n_phrases = 0
        self.states.clear()
        self.weighting = weighting
        self.layers, self.beam, self.keep = pruning.layers, max(pruning.beam, 1), max(pruning.keep, 1)
        self.twins = pruning.twins
        self.width, self.bound, self.rule_limit = pruning.width, pruning.bound, pruning.rule_limit
        self.link_limit, self.fallback_limit = pruning.link_limit, pruning.fallback_limit

    @cython.final
    cdef inline int field(self, int phrase, int column) noexcept:
        return self.machine.states[self.phrases[phrase].at.state * self.machine.width + column]

    @cython.final
    cdef int size(self, int phrase) noexcept:
        cdef int place, total = 1
        for place in range(self.phrases[phrase].arity):
            total += self.size(self.phrases[phrase].children[place])
        return total

    @cython.final
    cdef void open_row(self, int start) noexcept:
        cdef int end
        self.row, self.n_candidates = start, 0
        self.row_start[start] = self.n_phrases
        for end in range(start + 1, self.machine.n_tokens + 1):
            self.waiting[end], self.best_merit[end] = -1, INFINITY

    @cython.final
    cdef int offer(self, const Phrase* new) except -1:
        """Add a candidate, unless the cell has the same tree or enough better ones with these properties."""
        cdef StateEntry* entry = &self.states.entries[new.at.state]
        cdef int end = new.at.end, alike = 0, worst = -1
        cdef Candidate* other
        if entry.row != self.row:
            entry.row, entry.candidate = self.row, -1
        cdef int index = entry.candidate
        while index >= 0:
            other = &self.candidates[index]
            if other.phrase.at.end == end and not other.closed:
                if other.phrase.tree == new.tree:
                    alike, worst = self.keep, index
                    break
                alike += 1
                if worst < 0 or other.phrase.merit > self.candidates[worst].phrase.merit:
                    worst = index
            index = other.next_with_state
        self.best_merit[end] = min(self.best_merit[end], new.merit)
        if alike >= self.keep:
            if new.merit < self.candidates[worst].phrase.merit - TIE:
                self.candidates[worst].phrase = new[0]
            return 0
        reserve(&self.candidates, &self.candidate_capacity, self.n_candidates + 1, sizeof(Candidate))
        self.candidates[self.n_candidates] = Candidate(new[0], self.waiting[end], entry.candidate, False)
        self.waiting[end] = entry.candidate = self.n_candidates
        self.n_candidates += 1
        return 0

    @cython.final
    cdef int close_cell(self, int end) except -1:
        """Keep the candidates of the best layers. The readings of a single token all stay."""
        cdef int count = 0, index = self.waiting[end], first = self.n_phrases, rank
        reserve(&self.ranking, &self.ranking_capacity, self.n_candidates, sizeof(Ranked))
        while index >= 0:
            self.candidates[index].closed = True
            self.ranking[count] = Ranked(self.candidates[index].phrase.merit, index)
            count += 1
            index = self.candidates[index].next_in_cell
        self.waiting[end] = -1
        qsort(self.ranking, count, sizeof(Ranked), by_merit)
        reserve(&self.phrases, &self.phrase_capacity, first + count, sizeof(Phrase))
        for rank in range(count):
            self.phrases[self.n_phrases] = self.candidates[self.ranking[rank].candidate].phrase
            if self.phrases[self.n_phrases].arity and rank > 0:
                if self.n_phrases - first >= self.beam:
                    break
                if self.ranking[rank].merit > self.ranking[0].merit + self.width:
                    break
                if self.layer(first, self.n_phrases) >= self.layers:
                    continue
                if self.count_twins(first, self.n_phrases) >= self.twins:
                    continue
            self.phrases[self.n_phrases].rank = 1
            for index in range(first, self.n_phrases):
                if self.phrases[index].at.state == self.phrases[self.n_phrases].at.state:
                    self.phrases[self.n_phrases].rank += 1
            self.n_phrases += 1
        return 0

    @cython.final
    cdef int layer(self, int first, int phrase) noexcept:
        """How many distinct weights beat that of `phrase`, among phrases of its type on the same leaf."""
        cdef int rival, layers = 0
        cdef double last = -INFINITY
        for rival in range(first, phrase + 1):
            if self.field(rival, LEAF) == self.field(phrase, LEAF):
                if self.field(rival, TYPE) == self.field(phrase, TYPE):
                    layers += self.phrases[rival].merit > last + TIE
                    last = self.phrases[rival].merit
        return layers - 1

    @cython.final
    cdef int count_twins(self, int first, int phrase) noexcept:
        """How many better phrases of the cell carry the same tree, with other properties."""
        cdef int rival, twins = 0
        for rival in range(first, phrase):
            twins += self.phrases[rival].tree == self.phrases[phrase].tree
        return twins
