# cython: language_level=3, boundscheck=False, wraparound=False, initializedcheck=False
"""Finds which of a voice's hundreds of timing or pitch rules match each context, and combines their numbers."""

from array import array

import cython
from cython.cimports.sonorant.core.placing import Context
from cython.cimports.sonorant.prosody.facts import Contexts

from sonorant.core.phones import PAUSE

Description = cython.struct(
    own=cython.longlong,
    prev=cython.longlong,
    next=cython.longlong,
    voc=cython.longlong,
    required=cython.longlong,
    forbidden=cython.longlong,
)


@cython.final
@cython.cclass
class Matcher:
    arrays: tuple
    rule_count: cython.int
    masks: cython.longlong[::1]
    numbers: cython.double[::1]
    candidates: cython.int[::1]  # a row for each phone: the rules that allow it as their own, ended by -1

    def __cinit__(self, masks, numbers):
        """Rule after rule: the fields of its `Description`, and its factor or its four pitch steps."""
        self.arrays = array("q", masks), array("d", numbers)
        self.masks, self.numbers = self.arrays
        self.rule_count = len(self.masks) // 6
        self.candidates = array("i", [-1]) * ((PAUSE.index + 1) * (self.rule_count + 1))
        phone: cython.int
        rule: cython.int
        for phone in range(PAUSE.index + 1):
            place: cython.int = phone * (self.rule_count + 1)
            for rule in range(self.rule_count):
                if self.masks[6 * rule] >> phone & 1:
                    self.candidates[place] = rule
                    place += 1

    def __reduce__(self):
        return Matcher, tuple([each.tobytes() for each in self.arrays])

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _candidates(self, context: Context) -> cython.p_int:
        return cython.address(self.candidates[context.own * (self.rule_count + 1)])

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _matches(self, number: cython.int, context: Context) -> cython.bint:
        """`Description.matches`, for a candidate."""
        rule: Description = cython.cast(cython.pointer[Description], cython.address(self.masks[0]))[number]
        return (
            (rule.prev >> context.prev)
            & (rule.next >> context.next)
            & (rule.voc >> context.voc)
            & (context.structure & (rule.required | rule.forbidden) == rule.required)
        )

    def match(self, contexts: Contexts, place: cython.int) -> list:
        """The numbers of the rules that match one of the contexts."""
        if not 0 <= place < contexts.count:
            raise IndexError(place)
        matched: list = []
        rule: cython.p_int = self._candidates(contexts.rows[place])
        while rule[0] >= 0:
            if self._matches(rule[0], contexts.rows[place]):
                matched.append(rule[0])
            rule += 1
        return matched

    def product(self, contexts: Contexts, place: cython.int):
        """Of the factors of the rules that match one of the contexts."""
        if not 0 <= place < contexts.count:
            raise IndexError(place)
        return self._product(contexts.rows[place])

    def products(self, contexts: Contexts) -> list:
        products: list = []
        place: cython.int
        for place in range(contexts.count):
            products.append(self._product(contexts.rows[place]))
        return products

    @cython.cfunc
    def _product(self, context: Context) -> cython.double:
        if len(self.numbers) != self.rule_count:
            raise ValueError("these rules have no factors")
        product: cython.double = 1
        rule: cython.p_int = self._candidates(context)
        while rule[0] >= 0:
            if self._matches(rule[0], context):
                product *= self.numbers[rule[0]]
            rule += 1
        return product

    def shape_sums(self, contexts: Contexts) -> list:
        """For each context, the four pitch steps of all the rules that match, added up."""
        if len(self.numbers) != 4 * self.rule_count:
            raise ValueError("these rules have no shapes")
        sums: list = []
        total = cython.declare(cython.double[4])
        place: cython.int
        target: cython.int
        for place in range(contexts.count):
            context: Context = contexts.rows[place]
            total[0] = total[1] = total[2] = total[3] = 0
            rule: cython.p_int = self._candidates(context)
            while rule[0] >= 0:
                if self._matches(rule[0], context):
                    for target in range(4):
                        total[target] += self.numbers[4 * rule[0] + target]
                rule += 1
            sums.append((total[0], total[1], total[2], total[3]))
        return sums
