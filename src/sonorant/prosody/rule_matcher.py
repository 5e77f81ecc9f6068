# cython: language_level=3, boundscheck=False, wraparound=False, initializedcheck=False
"""Finds which of a voice's hundreds of timing or pitch rules match a context."""

import cython
import numpy as np

from sonorant.core.phones import PAUSE


@cython.final
@cython.cclass
class Matcher:
    descriptions: cython.const[cython.longlong][:, ::1]
    candidates: cython.int[:, ::1]  # for each phone, the rules that allow it as their own; ended by -1

    def __init__(self, descriptions):
        self.descriptions = np.array(descriptions, np.int64).reshape(-1, 6)
        self.candidates = np.full((PAUSE.index + 1, self.descriptions.shape[0] + 1), -1, np.int32)
        phone: cython.int
        rule: cython.int
        for phone in range(self.candidates.shape[0]):
            found: cython.int = 0
            for rule in range(self.descriptions.shape[0]):
                if self.descriptions[rule, 0] >> phone & 1:
                    self.candidates[phone, found] = rule
                    found += 1

    def __reduce__(self):
        return Matcher, (np.array(self.descriptions),)

    def match(self, context) -> list:
        """The numbers of the rules of which `Description.matches` is true."""
        own: cython.int
        before: cython.int
        after: cython.int
        voc: cython.int
        structure: cython.longlong
        own, before, after, voc, structure = context
        matched: list = []
        candidate: cython.p_int = cython.address(self.candidates[own, 0])
        while candidate[0] >= 0:
            rule: cython.p_const_longlong = cython.address(self.descriptions[candidate[0], 0])
            if (
                (rule[1] >> before)
                & (rule[2] >> after)
                & (rule[3] >> voc)
                & (structure & (rule[4] | rule[5]) == rule[4])
            ):
                matched.append(candidate[0])
            candidate += 1
        return matched

    def product(self, context, factors: tuple) -> cython.double:
        """Of the factors of the rules that match."""
        product: cython.double = 1
        for rule in self.match(context):
            product *= cython.cast(cython.double, factors[rule])
        return product

    def add_shapes(
        self, context, shapes: tuple, a: cython.double, b: cython.double, c: cython.double, d: cython.double
    ):
        """Four pitch targets, with the shape of each rule that matches added to them."""
        steps = cython.declare(cython.double[4])
        for rule in self.match(context):
            steps[0], steps[1], steps[2], steps[3] = shapes[rule]
            a, b, c, d = a + steps[0], b + steps[1], c + steps[2], d + steps[3]
        return a, b, c, d
