"""The few tags that may come near the best one, found without scoring them all.

A group is the tags of one part of speech, and a family those with the same lexical parts. An upper bound on
their scores rules most groups and families out whole.
"""

import numpy as np

cimport cython
from libc.string cimport memcpy

from bsnlp.morphology.engine.hashing cimport address

cdef float ROUNDING = 0.01  # more than the order of a sum can change it
cdef enum:
    FIRST_INFLECTION_PART = 2
    INFLECTION_PARTS = 4
LEXICAL_PARTS = [0, 1, 6]


cdef inline float ceiling(const float* scores, Span labels) noexcept:
    """The largest score, or 0. Positive floats order as integers do, and those are compared many at once."""
    cdef int32_t bits, top = 0
    cdef float value
    cdef Py_ssize_t i
    for i in range(labels.start, labels.stop):
        memcpy(&bits, scores + i, 4)
        top = max(top, bits)
    memcpy(&value, &top, 4)
    return value


def _runs(sorted_keys):
    """Where each run of equal keys starts and stops."""
    _, starts, sizes = np.unique(sorted_keys, return_index=True, return_counts=True)
    return np.column_stack([starts, starts + sizes])


@cython.final
cdef class Shortlist:
    """`parts` has the labels of each tag. A tag further than `reach` behind the best may be left out."""

    def __init__(self, parts, float reach):
        inflection_parts = range(FIRST_INFLECTION_PART, FIRST_INFLECTION_PART + INFLECTION_PARTS)
        lexical, family = np.unique(parts[:, LEXICAL_PARTS], axis=0, return_inverse=True)
        inflections, inflection = np.unique(parts[:, [0, *inflection_parts]], axis=0, return_inverse=True)
        order = np.argsort(family.ravel(), kind="stable")
        tables = (
            np.column_stack([_runs(lexical[:, 0]), _runs(inflections[:, 0])]),
            np.column_stack([lexical, _runs(family.ravel()[order])]),
            np.column_stack([order, inflection.ravel()[order]]),
            inflections[:, 1:],
            np.column_stack([parts.min(axis=0), parts.max(axis=0) + 1]),
            np.zeros(len(parts)),
        )
        arrays = self.arrays = [np.ascontiguousarray(table, np.int32) for table in tables]
        self.groups, self.families = <Group*>address(arrays[0]), <Family*>address(arrays[1])
        self.members, self.inflections = <Member*>address(arrays[2]), <int32_t*>address(arrays[3])
        self.part_labels, self.tags = <Span*>address(arrays[4]), <int32_t*>address(arrays[5])
        arrays.append(np.zeros(len(lexical) + len(inflections), np.float32))
        self.family_scores = <float*>address(arrays[6])
        self.inflection_scores = self.family_scores + len(lexical)
        self.group_count, self.reach = len(arrays[0]), reach + ROUNDING

    def of(self, scores):
        """The tags that `fill` lists."""
        checked = np.array(scores, np.float32).reshape(self.part_labels[GUESSER_PARTS - 1].stop)
        self.fill(<float*>address(checked))
        return [self.tags[i] for i in range(self.size)]

    cdef void fill(self, const float* scores) noexcept:
        """List in `tags` those that may be within reach of the best, given the score of each label."""
        cdef float* lexical = self.group_scores
        cdef float own = ceiling(scores, self.part_labels[GUESSER_PARTS - 1])
        cdef float bonus, top_inflection, any_inflection = 0
        cdef const Group* group
        cdef Py_ssize_t i, family, top = 0
        for i in range(FIRST_INFLECTION_PART, FIRST_INFLECTION_PART + INFLECTION_PARTS):
            any_inflection += ceiling(scores, self.part_labels[i])
        for i in range(self.group_count):
            lexical[i] = self.score_families(&self.groups[i], scores)
            top = i if lexical[i] > lexical[top] else top
        # The likeliest family sets the floor.
        family = self.groups[top].families.start
        while self.family_scores[family] < lexical[top]:
            family += 1
        top_inflection = self.score_inflections(&self.groups[top], scores)
        self.size, self.floor = 0, -1e30
        self.admit(family, scores)
        self.size = 0
        for i in range(self.group_count):
            group = &self.groups[i]
            if lexical[i] + any_inflection + own > self.floor:
                bonus = own + (top_inflection if i == top else self.score_inflections(group, scores))
                for family in range(group.families.start, group.families.stop):
                    if self.family_scores[family] + bonus > self.floor:
                        self.admit(family, scores)

    cdef float score_families(self, const Group* group, const float* scores) noexcept:
        cdef const Family* family
        cdef float total, best = -1e30
        cdef Py_ssize_t i
        for i in range(group.families.start, group.families.stop):
            family = &self.families[i]
            total = scores[family.first] + scores[family.second] + scores[family.third]
            self.family_scores[i], best = total, max(best, total)
        return best

    cdef float score_inflections(self, const Group* group, const float* scores) noexcept:
        cdef const int32_t* labels
        cdef float total, best = -1e30
        cdef Py_ssize_t i
        for i in range(group.inflections.start, group.inflections.stop):
            labels = self.inflections + INFLECTION_PARTS * i
            total = (scores[labels[0]] + scores[labels[1]]) + (scores[labels[2]] + scores[labels[3]])
            self.inflection_scores[i], best = total, max(best, total)
        return best

    cdef void admit(self, Py_ssize_t family, const float* scores) noexcept:
        """List the family's members that are above the floor, then raise it."""
        cdef const float* own = scores + self.part_labels[GUESSER_PARTS - 1].start
        cdef const float* inflections = self.inflection_scores
        cdef const Member* members = self.members
        cdef int32_t* tags = self.tags
        cdef float total, lexical = self.family_scores[family], floor = self.floor, best = -1e30
        cdef Py_ssize_t i, size = self.size
        for i in range(self.families[family].members.start, self.families[family].members.stop):
            total = lexical + inflections[members[i].inflection] + own[members[i].tag]
            tags[size], best = members[i].tag, max(best, total)
            size += total > floor
        self.size, self.floor = size, max(floor, best - self.reach)
