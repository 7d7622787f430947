"""Quick tests that spare most words a regular expression."""


def is_plain_word(str run not None):
    """Whether the run is letters alone, as most are, and so needs no pattern. ``xD`` is a smiley."""
    cdef Py_UCS4 letter
    for letter in run:
        if letter > 0x4FF or not letter.isalpha():
            return False
    return len(run) > 0 and run[0] not in "xX"


def may_be_stretched(str word not None):
    """False if no letter comes three times in a row, even with hyphens between."""
    cdef Py_UCS4 letter, last = 0
    cdef int run = 0
    for letter in word:
        if letter != "-":
            run, last = run + 1 if letter == last else 1, letter
            if run == 3:
                return True
    return False
