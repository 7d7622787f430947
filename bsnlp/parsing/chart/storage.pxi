# Growing arrays, and the table that gives equal sets of properties one number.

cdef int reserve(void* pointer, Py_ssize_t* capacity, Py_ssize_t needed, size_t size) except -1:
    """Make room for `needed` items in the array that `pointer` is the address of."""
    cdef void* grown
    if needed > capacity[0]:
        grown = realloc((<void**>pointer)[0], 2 * needed * size)
        if grown == NULL:
            raise MemoryError
        (<void**>pointer)[0] = grown
        capacity[0] = 2 * needed
    return 0


cdef inline uint64_t mixed(uint64_t value) noexcept nogil:
    """The finaliser of SplitMix64."""
    value = (value ^ (value >> 30)) * 0xBF58476D1CE4E5B9ULL
    value = (value ^ (value >> 27)) * 0x94D049BB133111EBULL
    return value ^ (value >> 31)


cdef inline int lowest_bit(uint64_t bits) noexcept nogil:
    # The exponent of a power of two, read from its double: portable, and as quick as an intrinsic.
    cdef double power = <double>(bits & (~bits + 1))
    cdef uint64_t pattern = 0
    memcpy(&pattern, &power, 8)
    return <int>(pattern >> 52) - 1023


cdef struct StateEntry:
    int next_in_bucket
    # The newest candidate with this state, valid only while the chart fills `row`.
    int candidate, row


cdef enum:
    BUCKETS = 4096


@cython.final
cdef class States:
    """Rows of properties. The one past the last is a draft, which `intern` keeps if it is new."""

    cdef Machine* machine
    cdef StateEntry* entries
    cdef Py_ssize_t value_capacity, entry_capacity
    cdef int count
    cdef int* values
    cdef int buckets[BUCKETS]

    def __dealloc__(self):
        free(self.entries)
        free(self.values)

    cdef void clear(self) noexcept:
        self.count = 0
        memset(self.buckets, -1, sizeof(self.buckets))

    cdef int* draft(self) except NULL:
        reserve(&self.values, &self.value_capacity, self.count + 1, self.machine.width * sizeof(int))
        reserve(&self.entries, &self.entry_capacity, self.count + 1, sizeof(StateEntry))
        self.machine.states = self.values
        return self.values + self.count * self.machine.width

    cdef int intern(self) noexcept:
        cdef int width = self.machine.width, column, state
        cdef int* row = self.values + self.count * width
        cdef uint64_t digest = 0
        for column in range(width):
            digest = digest * 33 + <unsigned int>row[column]
        cdef int* bucket = &self.buckets[mixed(digest) % BUCKETS]
        state = bucket[0]
        while state >= 0:
            if memcmp(row, self.values + state * width, width * sizeof(int)) == 0:
                return state
            state = self.entries[state].next_in_bucket
        self.entries[self.count] = StateEntry(bucket[0], -1, -1)
        bucket[0] = self.count
        self.count += 1
        return bucket[0]
