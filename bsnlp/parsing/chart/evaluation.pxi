# Evaluating the compiled expressions of a grammar.

# rules/expressions.py lists these in the same order.
cdef enum:
    CONST, FIELD, HAS, LACKS, FIRST, LAST, HEAD, START, END, POSITION, TEXT
    NOT, AND, OR, CHOOSE, SHARE, AGREE, EQUAL, LESS, LISTED, UNION, ADD, MULTIPLY


cdef struct Node:
    int op, a, b, c


cdef struct Operand:
    int state, start, end, head


cdef struct Machine:
    const Node* nodes
    const unsigned char* word_sets
    int n_words, n_sets
    # The properties of phrases, `width` numbers for each state.
    int* states
    int width
    int n_tokens
    # The state of the best reading of each token, and of the edge of the sentence.
    int* token_states
    int edge_state
    const int* texts
    # The place in `operands` of PH, PH1, PH2...
    const int* places
    Operand operands[MAX_ARITY + 1]


cdef inline int token_field(const Machine* m, int token, int column) noexcept nogil:
    cdef int state = m.token_states[token] if 0 <= token < m.n_tokens else m.edge_state
    return m.states[state * m.width + column]


cdef inline int saturated(long long value) noexcept nogil:
    return <int>max(min(value, 1000000000), -1000000000)


cdef inline int evaluate(const Machine* m, int index) noexcept nogil:
    # Most nodes only look at one property, which is not worth a call.
    cdef const Node* node = &m.nodes[index]
    cdef int value
    if node.op > LACKS:
        return operate(m, node)
    if node.op == CONST:
        return node.a
    value = m.states[m.operands[m.places[node.a]].state * m.width + node.b]
    return value if node.op == FIELD else ((value & node.c) != 0) == (node.op == HAS)


cdef inline bint holds(const Machine* m, int condition) noexcept nogil:
    return condition < 0 or evaluate(m, condition) != 0


cdef int operate(const Machine* m, const Node* node) noexcept nogil:
    cdef int op = node.op, left, right
    cdef const Operand* phrase
    if op <= TEXT:
        phrase = &m.operands[m.places[node.a]]
        if op == FIRST:
            return token_field(m, phrase.start + node.c, node.b)
        if op == LAST:
            return token_field(m, phrase.end - 1 + node.c, node.b)
        if op == HEAD:
            return token_field(m, phrase.head + node.c, node.b)
        if op == START:
            return phrase.start
        if op == END:
            return phrase.end
        if op == POSITION:
            return phrase.head
        right = m.operands[m.places[node.b]].end - phrase.start
        return m.texts[phrase.start * MAX_COMPOUND + right - 1] if 0 < right <= MAX_COMPOUND else 0
    left = evaluate(m, node.a)
    if op == AND:
        return left != 0 and evaluate(m, node.b) != 0
    elif op == NOT:
        return left == 0
    elif op == OR:
        return left != 0 or evaluate(m, node.b) != 0
    elif op == CHOOSE:
        return evaluate(m, node.b if left else node.c)
    elif op == LISTED:
        return 0 < left < m.n_words and m.word_sets[left * m.n_sets + node.b] != 0
    right = evaluate(m, node.b)
    if op == SHARE:
        return (left & right) != 0 or left == right
    elif op == AGREE:
        return (left & right) != 0 or left == 0 or right == 0
    elif op == EQUAL:
        return left == right
    elif op == LESS:
        return left < right
    elif op == UNION:
        return left | right
    elif op == ADD:
        return saturated(<long long>left + right)
    return saturated(<long long>left * right)
