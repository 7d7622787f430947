# What the links of a sentence cost.

# Weights closer than this are equal: they differ only by the order of their sums.
cdef double TIE = 1e-7
cdef float MAX_RELATION_COST = 50


cdef struct Phrase:
    Operand at
    int rule, arity
    # Its place, from 1, among the phrases of its cell that have the same properties.
    int rank
    int children[MAX_ARITY]
    # The sum of the hashes of its links: equal for equal dependency trees.
    uint64_t tree
    # `strain` counts the choice of heads alone, `weight` everything, `merit` also the rest of the sentence.
    double strain, weight, merit


cdef struct Arc:
    int head, dependent, coordinates, is_junction


@cython.final
cdef class Weighting:
    """The costs of the links of one sentence at a time. `start` it, then fill a chart with it.

    Parameters
    ----------
    grammar : Grammar
    choices : list of (list of int or None)
        For each arc of the grammar, the relations that it may carry; None for any.
    rule_scale : float
        What one unit of a rule's weight costs.
    chained : bool
        Whether a conjunct pays for a link from the previous conjunct rather than from the first.
    """

    cdef object grammar
    cdef const Arc* arcs
    cdef int[::1] choices, first_choice
    cdef double rule_scale
    cdef bint chained, ranked
    cdef int n, highest_choice
    cdef const float[:, ::1] costs
    # Scores of relations, a row for each link that is cheap enough to be tried.
    cdef const float[:, ::1] relations
    cdef const unsigned char[::1] punctuation
    # The cheapest head of each token before, and from, each position; the root counts as before.
    cdef float[:, ::1] before, after
    # The cheapest word, from each position on, that could depend on each token.
    cdef float[:, ::1] offers
    cdef const Py_ssize_t[::1] likeliest
    cdef int[:, ::1] relation_row
    # The estimates of `outside`, each with the row of the chart that it was made for.
    cdef int[:, ::1] estimated_row
    cdef double[:, ::1] estimates

    def __init__(self, grammar, choices, double rule_scale, bint chained):
        cdef const int[:, ::1] arcs = grammar.arc_rows
        flat = [relation for allowed in choices for relation in allowed or ()]
        if len(choices) != arcs.shape[0] or min(flat, default=0) < 0:
            raise ValueError("The choices do not fit the grammar.")
        self.arcs = <const Arc*>&arcs[0, 0]
        self.choices = np.array(flat, dtype=np.intc)
        self.first_choice = np.cumsum([0] + [len(allowed or ()) for allowed in choices], dtype=np.intc)
        self.highest_choice = max(flat, default=0)
        self.rule_scale, self.chained = rule_scale, chained
        shape = MAX_TOKENS + 1, MAX_TOKENS + 1
        self.before, self.after, self.offers = np.empty((3, *shape), dtype=np.single)
        self.relation_row, self.estimated_row = np.empty((2, *shape), dtype=np.intc)
        self.estimates = np.empty(shape)
        self.grammar = grammar

    def start(self, const float[:, ::1] costs, const unsigned char[::1] punctuation):
        """Take the costs of a sentence's links, as (dependent, head + 1)."""
        cdef int n = costs.shape[0], token, other
        self.n, self.ranked = 0, False
        if self.grammar is None or n > MAX_TOKENS or costs.shape[1] != n + 1 or punctuation.shape[0] != n:
            raise ValueError("The costs do not fit the sentence.")
        for token in range(n):
            self.before[token, 0] = costs[token, 0]
            self.after[token, n] = self.offers[token, n] = INFINITY
            for other in range(n + 1):
                if not -1e30 < costs[token, other] < 1e30:
                    raise ValueError("A cost is not finite.")
                self.relation_row[token, other] = self.estimated_row[token, other] = -1
            for other in range(n):
                self.before[token, other + 1] = min(self.before[token, other], costs[token, other + 1])
            for other in range(n - 1, -1, -1):
                self.after[token, other] = min(self.after[token, other + 1], costs[token, other + 1])
                self.offers[token, other] = self.offers[token, other + 1]
                if not punctuation[other]:
                    self.offers[token, other] = min(self.offers[token, other], costs[other, token + 1])
        self.n, self.costs, self.punctuation = n, costs, punctuation

    def rank_relations(self, score, double limit):
        """Call `score(dependents, heads + 1)` for the scores of relations on links that cost up to `limit`."""
        cdef int token, column, count = 0
        pairs = np.empty((2, self.n * self.n), dtype=np.intp)
        cdef Py_ssize_t[:, ::1] found = pairs
        self.ranked = False
        for token in range(self.n):
            for column in range(1, self.n + 1):
                self.relation_row[token, column] = -1
                if self.costs[token, column] <= limit and not self.punctuation[token]:
                    found[0, count], found[1, count], self.relation_row[token, column] = token, column, count
                    count += 1
        if count:
            scores = np.asarray(score(pairs[0, :count], pairs[1, :count]))
            self.relations, self.likeliest = scores, scores.argmax(axis=1)
            if self.relations.shape[0] != count or self.relations.shape[1] <= self.highest_choice:
                raise ValueError("The scores of relations do not fit the links.")
            self.ranked = True

    cdef inline bint allows(self, int first, int last, int place, const Operand* found, double limit) noexcept:
        """Whether every link can cost at most `limit`, given the phrases up to `place`."""
        cdef const Arc* arc
        cdef int end = found[place].end
        cdef float cost
        if limit == INFINITY:
            return True
        for arc in self.arcs[first:last]:
            if arc.dependent <= place and arc.head <= place:
                cost = self.costs[found[arc.dependent].head, found[arc.head].head + 1]
            elif arc.dependent <= place:
                cost = self.after[found[arc.dependent].head, end]
            elif arc.head <= place and not arc.is_junction:
                cost = self.offers[found[arc.head].head, end]
            else:
                continue
            if cost > limit:
                return False
        return True

    cdef void add_links(
        self, Phrase* phrase, int first, int last, const Operand* operands, int* last_conjunct
    ) noexcept:
        cdef int arc, head, dependent, relation
        cdef float cost
        cdef const float* scores
        for arc in range(first, last):
            head, dependent = operands[self.arcs[arc].head].head, operands[self.arcs[arc].dependent].head
            cost = self.costs[dependent, head + 1]
            if self.chained and self.arcs[arc].coordinates and head == phrase.at.head:
                cost = self.costs[dependent, last_conjunct[0] + 1]
                last_conjunct[0] = dependent
            phrase.strain += cost
            phrase.weight += cost
            # Where a mark hangs makes no different tree.
            if self.punctuation[dependent]:
                continue
            relation = self.relation(arc, dependent, head)
            phrase.tree += mixed(((<uint64_t>(relation + 2) << 16) + dependent << 16) + head)
            scores = self.scores(dependent, head)
            if scores != NULL:
                cost = scores[self.likeliest[self.relation_row[dependent, head + 1]]] - scores[relation]
                phrase.weight += cost if 0 <= cost < MAX_RELATION_COST else MAX_RELATION_COST

    cdef inline const float* scores(self, int dependent, int head) noexcept:
        cdef int row = self.relation_row[dependent, head + 1]
        return &self.relations[row, 0] if self.ranked and row >= 0 else NULL

    cdef int relation(self, int arc, int dependent, int head) noexcept:
        """The likeliest relation that an arc may carry; without scores its first, or -1 if it names none."""
        cdef int first = self.first_choice[arc], last = self.first_choice[arc + 1], index, best
        cdef const float* scores = self.scores(dependent, head)
        if first == last:
            return -1 if scores == NULL else self.likeliest[self.relation_row[dependent, head + 1]]
        best = self.choices[first]
        if scores != NULL:
            for index in range(first + 1, last):
                if scores[self.choices[index]] > scores[best]:
                    best = self.choices[index]
        return best

    cdef inline double attachment(self, Operand phrase) noexcept:
        """The least that it can cost to give a phrase its head."""
        return min(self.before[phrase.head, phrase.start], self.after[phrase.head, phrase.end])

    cdef double outside(self, int start, int end, int head) noexcept:
        """The least that the remaining links can cost, since a phrase shows them only its head."""
        cdef double total
        cdef int token
        if self.estimated_row[head, end] != start:
            total = self.attachment(Operand(0, start, end, head))
            for token in range(self.n):
                if not start <= token < end:
                    total += min(self.before[token, start], self.after[token, end], self.costs[token, head + 1])
            self.estimated_row[head, end], self.estimates[head, end] = start, total
        return self.estimates[head, end]
