# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True, initializedcheck=False
"""The overlay engine: lays each constituent's control points over those beneath (Ogden, sections 4 and 5).

A slot is a constituent to interpret; `slots.py` lists its fields. Parameters whose points fall at the
same times in every statement are laid together, each in a lane of its own.
"""

import cython
from cython.cimports.libc.math import INFINITY, fabs, isnan
from cython.cimports.libc.stdlib import free, malloc
from cython.cimports.sonorant.phonetics.curves import eased, locus_equation

from sonorant.core import phones
from sonorant.core.buffers import zeros

NUCLEUS = cython.declare(cython.int, 0)
CODA = cython.declare(cython.int, 1)
ONSET = cython.declare(cython.int, 3)
OVER = cython.declare(cython.int, 5)
PAUSE = cython.declare(cython.int, -1)
FULL_REACH_S = cython.declare(cython.double, 0.12)  # a reach into a shorter neighbour shrinks with it
MOST_INSIDE = cython.declare(cython.double, 0.4)  # of a closure or a release, for an offset within it
PAUSE_HOLD_S = cython.declare(cython.double, 0.025)
PAUSE_PHONE = cython.declare(cython.int, phones.PAUSE.index)
OPENING_REACH_S = cython.declare(cython.double, 0.06)  # with less room than this, a transition shrinks
PICK_UP_CELL = cython.declare(cython.int, -1)  # for the engine's own points, as in tape.py
SILENT_CELL = cython.declare(cython.int, -2)
HELD_CELL = cython.declare(cython.int, -3)

Place = cython.struct(earlier=cython.int, later=cython.int, share=cython.double)


@cython.cfunc
@cython.exceptval(check=False)
def _place_all(
    times: cython.p_double,
    count: cython.int,
    among: cython.p_double,
    among_count: cython.int,
    out: cython.pointer[Place],
) -> cython.void:
    passed: cython.int = 0
    index: cython.int
    for index in range(count):
        while passed < among_count and among[passed] <= times[index]:
            passed += 1
        out[index] = Place(max(passed - 1, 0), min(passed, among_count - 1), 0)
        if 0 < passed < among_count:
            out[index].share = eased(times[index], among[passed - 1], among[passed])


@cython.final
@cython.cclass
class Tables:
    """A voice's `Rules` and `Index`, taken hold of once for all its utterances."""

    row_of: cython.const[cython.int][:, ::1]
    rows: cython.const[cython.int][:, ::1]
    times: cython.const[cython.double][:, ::1]
    cells: cython.const[cython.float][:, ::1]
    conditions: cython.const[cython.longlong][:, ::1]
    ranked: cython.const[cython.int][:, :, ::1]
    adjusting: cython.const[cython.int][:, :, ::1]
    limits: cython.const[cython.double][:, ::1]  # for each parameter: its resting value, low, high, and 1 for a source
    groups: list
    most_times: cython.int
    most_lanes: cython.int
    stated_bits: cython.longlong  # the parameters that any statement gives

    def __init__(self, rules, index, limits):
        self.row_of, self.rows, self.times, self.cells = rules.row_of, rules.rows, rules.times, rules.cells
        self.conditions, self.ranked, self.adjusting, self.groups, self.most_times = index
        self.limits, self.most_lanes = limits, max(map(len, self.groups))
        statement: cython.Py_ssize_t
        for statement in range(self.conditions.shape[0]):
            self.stated_bits |= self.conditions[statement, 7]


@cython.final
@cython.cclass
class Overlay:
    row_of: cython.const[cython.int][:, ::1]
    rows: cython.const[cython.int][:, ::1]
    rule_times: cython.const[cython.double][:, ::1]
    cells: cython.const[cython.float][:, ::1]
    conditions: cython.const[cython.longlong][:, ::1]
    tables: Tables
    slot_kinds: cython.const[cython.longlong][:, ::1]
    slot_times: cython.const[cython.double][:, ::1]
    winners = cython.declare(cython.int[:, ::1], visibility="readonly")  # slots by parameters: a statement or -1
    adjustments = cython.declare(cython.int[:, ::1], visibility="readonly")  # for each slot, ended by -1
    matched_count: cython.int  # a slot is matched when it is first needed
    nucleus: cython.int  # the last that was matched

    # The parameters last laid, and their points in the order of laying.
    columns: cython.int[64]
    bases: cython.double[64]
    lane_count: cython.int
    column_bits: cython.longlong
    is_source: cython.bint
    capacity: cython.Py_ssize_t
    count: cython.int
    times: cython.p_double
    values: cython.p_double  # by point, then by lane
    visible: cython.p_int  # the points that nothing covers, by time
    visible_count: cython.int

    # What `record` keeps besides.
    keeps_origins: cython.bint
    origins: cython.int[:, ::1]  # slot, cell
    pick_ups: cython.double[:, ::1]  # a Place for the earlier pick-up, and one for the later
    terms: list  # of the adjustments: point, cell, weight

    def __cinit__(self, tables: Tables, slot_kinds, slot_times):
        self.tables, self.row_of, self.rows, self.cells = tables, tables.row_of, tables.rows, tables.cells
        self.rule_times, self.conditions = tables.times, tables.conditions
        self.slot_kinds, self.slot_times = slot_kinds, slot_times
        self.winners = zeros("i", self.slot_kinds.shape[0], self.row_of.shape[1])
        self.adjustments = zeros("i", self.slot_kinds.shape[0], tables.adjusting.shape[2])
        self.capacity = self.slot_kinds.shape[0] * (tables.most_times + 2)
        self.times = cython.cast(
            cython.p_double, malloc(self.capacity * (tables.most_lanes + 2) * cython.sizeof(cython.double))
        )
        if not self.times:
            raise MemoryError
        self.visible, self.values = (
            cython.cast(cython.p_int, self.times + self.capacity),
            self.times + 2 * self.capacity,
        )

    def __dealloc__(self):
        free(self.times)

    def take_matches(self, winners, adjustments):
        """In place of its own matching, which knows only the English phones."""
        self.winners, self.adjustments, self.matched_count = winners, adjustments, self.slot_kinds.shape[0]

    def match_all(self):
        """Fill in `winners` and `adjustments`."""
        while self.matched_count < self.slot_kinds.shape[0]:
            self._match_next()

    @cython.cfunc
    @cython.exceptval(check=False)
    def _match_next(self) -> cython.void:
        slot: cython.int = self.matched_count
        self.matched_count += 1
        self._match(slot)
        if self.slot_kinds[slot, 0] == NUCLEUS:
            self.nucleus = slot
        elif self.slot_kinds[slot, 0] > CODA and self.slot_kinds[slot, 0] != ONSET:
            self._yield_to(self.nucleus, slot)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _is_inherited_by(self, statement: cython.int, other: cython.int) -> cython.bint:
        return self.conditions[statement, 8] < self.conditions[other, 8]

    @cython.cfunc
    @cython.exceptval(check=False)
    def _yield_to(self, nucleus: cython.int, slot: cython.int) -> cython.void:
        """An inherited rime or syllable does not cover what a later voice states for its vowel."""
        column: cython.int
        for column in range(self.winners.shape[1]):
            own: cython.int = self.winners[slot, column]
            beneath: cython.int = self.winners[nucleus, column]
            if own >= 0 and beneath >= 0 and self._is_inherited_by(own, beneath):
                self.winners[slot, column] = -1

    @cython.cfunc
    @cython.exceptval(check=False)
    def _match(self, slot: cython.int) -> cython.void:
        column_count: cython.Py_ssize_t = self.row_of.shape[1]
        winners: cython.p_int = cython.address(self.winners[slot, 0])
        found: cython.p_int = cython.address(self.adjustments[slot, 0])
        column: cython.int
        for column in range(column_count):
            winners[column] = -1
        found[0] = -1
        level: cython.longlong = self.slot_kinds[slot, 0]
        if level == PAUSE:
            return
        statement: cython.int
        candidate: cython.p_const_int = cython.address(self.tables.ranked[level, self.slot_kinds[slot, 1], 0])
        while (statement := candidate[0]) >= 0:
            if self._meets(slot, cython.address(self.conditions[statement, 0])):
                rows: cython.p_const_int = cython.address(self.row_of[statement, 0])
                for column in range(column_count):
                    winners[column] = statement if rows[column] >= 0 else winners[column]
            candidate += 1
        candidate = cython.address(self.tables.adjusting[level, self.slot_kinds[slot, 1], 0])
        while (statement := candidate[0]) >= 0:
            if self._meets(slot, cython.address(self.conditions[statement, 0])):
                found[0], found[1] = statement, -1
                found += 1
            candidate += 1

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _meets(self, slot: cython.int, condition: cython.p_const_longlong) -> cython.bint:
        """`Description.matches`, after the level and the phone itself."""
        kind: cython.p_const_longlong = cython.address(self.slot_kinds[slot, 0])
        return (
            (condition[2] >> kind[2])
            & (condition[3] >> kind[3])
            & (condition[4] >> kind[4])
            & (kind[5] & (condition[5] | condition[6]) == condition[5])
        )

    @cython.cfunc
    @cython.exceptval(check=False)
    def _find_times(self, slot: cython.int, row: cython.int, out: cython.p_double) -> cython.void:
        start: cython.double = self.slot_times[slot, 0]
        release: cython.double = self.slot_times[slot, 1]
        end: cython.double = self.slot_times[slot, 2]
        scale: cython.double = self.slot_times[slot, 6]
        index: cython.int
        for index in range(self.rows[row, 2]):
            position: cython.double = self.rule_times[self.rows[row, 1] + index, 0]
            offset: cython.double = self.rule_times[self.rows[row, 1] + index, 1]
            time: cython.double = end
            if position < 2:
                time = (
                    start + position * (release - start) if position < 1 else release + (position - 1) * (end - release)
                )
            if position == 3:  # from the release, on under any aspiration, to the middle of the next segment at most
                way: cython.double = end - release + self.slot_times[slot, 4] / 2
                time = release + min(offset * min(scale, way / OPENING_REACH_S), way)
            elif position == 0 and offset < 0:
                time += max(offset, -FULL_REACH_S) * min(scale, self.slot_times[slot, 3] / FULL_REACH_S)
            elif position == 2 and offset > 0:
                time += min(offset, FULL_REACH_S) * min(scale, self.slot_times[slot, 4] / FULL_REACH_S)
            elif offset != 0:
                is_in_release: cython.bint = offset > 0 if position == 1 else position == 2 and end > release
                room: cython.double = MOST_INSIDE * (end - release if is_in_release else release - start)
                time += offset * min(scale, room / fabs(offset))
            out[index] = max(time, out[index - 1]) if index else time

    @cython.cfunc
    @cython.exceptval(check=False)
    def _count_before(self, time: cython.double, includes_time: cython.bint) -> cython.int:
        """How many visible points lie before a time. New layers land near the end, so search from there."""
        count: cython.int = self.visible_count
        while count and (
            self.times[self.visible[count - 1]] > time
            or (not includes_time and self.times[self.visible[count - 1]] == time)
        ):
            count -= 1
        return count

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _place(self, time: cython.double, count_before: cython.int) -> Place:
        if not self.visible_count:
            return Place(-1, -1, 0)
        earlier: cython.int = self.visible[max(count_before - 1, 0)]
        later: cython.int = self.visible[min(count_before, self.visible_count - 1)]
        return Place(earlier, later, eased(time, self.times[earlier], self.times[later]) if earlier != later else 0)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _value(self, place: Place, lane: cython.int) -> cython.double:
        if place.earlier < 0:
            return self.bases[lane]
        earlier: cython.double = self.values[place.earlier * self.lane_count + lane]
        return earlier + place.share * (self.values[place.later * self.lane_count + lane] - earlier)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _add(self, time: cython.double, slot: cython.int, cell: cython.int, before: Place, after: Place) -> cython.void:
        point: cython.int = self.count
        self.times[point] = time
        self.count += 1
        if self.keeps_origins:
            self.origins[point, 0], self.origins[point, 1] = slot, cell
            record: cython.p_double = cython.address(self.pick_ups[point, 0])
            record[0], record[1], record[2] = before.earlier, before.later, before.share
            record[3], record[4], record[5] = after.earlier, after.later, after.share

    @cython.cfunc
    @cython.exceptval(check=False)
    def _cover(self, first_point: cython.int, start: cython.double, end: cython.double) -> cython.void:
        """Show the points from `first_point` on, in the place of those between two times."""
        kept_before: cython.int = self._count_before(start, False)
        first_after: cython.int = self._count_before(end, True)
        shift: cython.int = kept_before + self.count - first_point - first_after
        index: cython.int
        if shift > 0:
            for index in range(self.visible_count - 1, first_after - 1, -1):
                self.visible[index + shift] = self.visible[index]
        else:
            for index in range(first_after, self.visible_count):
                self.visible[index + shift] = self.visible[index]
        for index in range(self.count - first_point):
            self.visible[kept_before + index] = first_point + index
        self.visible_count += shift

    @cython.cfunc
    @cython.exceptval(check=False)
    def _add_shifts(
        self, slot: cython.int, winner: cython.int, times: cython.p_double, count: cython.int, loci: cython.p_double
    ) -> cython.void:
        """Add the slot's adjustments to `loci`, which go by lane and then by time. Inherited ones add nothing."""
        own_times = cython.declare(cython.double[32])
        places = cython.declare(Place[32])  # of `times`, among an adjustment's own
        placed_list: cython.int = -1
        lane: cython.int
        index: cython.Py_ssize_t
        found: cython.p_int = cython.address(self.adjustments[slot, 0])
        while found[0] >= 0:
            rows: cython.p_const_int = cython.address(self.row_of[found[0], 0])
            is_wanted: cython.bint = self.conditions[found[0], 7] & self.column_bits != 0
            is_wanted = is_wanted and not self._is_inherited_by(found[0], winner)
            found += 1
            for lane in range(self.lane_count if is_wanted else 0):
                row: cython.int = rows[self.columns[lane]]
                if row < 0:
                    continue
                cells: cython.p_const_float = cython.address(self.cells[self.rows[row, 0], 0])
                own: cython.p_double = loci + lane * count
                if self.rows[row, 2] == 1 and not self.keeps_origins:
                    for index in range(count):
                        own[index] += cells[0]
                    continue
                if placed_list != self.rows[row, 1]:
                    placed_list = self.rows[row, 1]
                    self._find_times(slot, row, own_times)
                    _place_all(times, count, own_times, self.rows[row, 2], places)
                for index in range(count):
                    earlier: cython.float = cells[3 * places[index].earlier]
                    step: cython.double = cells[3 * places[index].later] - earlier
                    own[index] = own[index] + earlier + step * places[index].share
                if self.keeps_origins:
                    self._note_terms(self.count - count, self.rows[row, 0], places, count, winner)

    @cython.cfunc
    def _note_terms(
        self,
        first_point: cython.int,
        first_cell: cython.int,
        places: cython.pointer[Place],
        count: cython.int,
        winner: cython.int,
    ):
        index: cython.int
        for index in range(count):
            if (
                self.is_source
                and self.conditions[winner, 9] > 1
                and not self.cells[self.origins[first_point + index, 1], 0]
            ):
                continue
            for step, weight in (
                (places[index].earlier, 1 - places[index].share),
                (places[index].later, places[index].share),
            ):
                if weight:
                    self.terms.append((first_point + index, first_cell + step, weight))

    @cython.cfunc
    @cython.exceptval(check=False)
    def _lay_statement(self, slot: cython.int, statement: cython.int) -> cython.void:
        times = cython.declare(cython.double[32])
        loci = cython.declare(cython.double[2048])  # for 64 lanes
        steps = cython.declare(cython.int[32])  # which of the row's cells have a point
        row: cython.int = self.row_of[statement, self.columns[0]]
        self._find_times(slot, row, times)
        count: cython.int = 0
        index: cython.int
        for index in range(self.rows[row, 2]):
            times[count], steps[count] = times[index], index
            count += not isnan(self.cells[self.rows[row, 0] + index, 0])
        if not count:
            return

        # A nucleus lies under its whole syllable, if an onset will cover the step that this makes.
        level: cython.longlong = self.slot_kinds[slot, 0]
        first_onset: cython.longlong = self.slot_kinds[slot, 6]
        is_held: cython.bint = first_onset >= 0 and self.winners[first_onset, self.columns[0]] >= 0
        start: cython.double = times[0]
        if is_held or level != NUCLEUS:
            start = min(start, self.slot_times[slot, 5])
        # Since format 2, it reaches back into a pause too, so that nothing is picked up from the last phrase.
        if is_held and not self.is_source and self.conditions[statement, 9] > 1:
            start -= PAUSE_HOLD_S if self.slot_kinds[first_onset, 2] == PAUSE_PHONE else 0
        before: Place = self._place(start, self._count_before(start, False))
        after: Place = self._place(times[count - 1], self._count_before(times[count - 1], True))
        first_point: cython.int = self.count
        has_step: cython.bint = is_held and before.earlier >= 0
        if has_step:
            self._add(start, slot, PICK_UP_CELL, before, after)
        if is_held:
            self._add(start, slot, HELD_CELL, before, after)
        befores = cython.declare(Place[32])
        afters = cython.declare(Place[32])
        follows: cython.bint = self.conditions[statement, 9] > 1 and level != NUCLEUS
        time: cython.double
        before_time: cython.double = start
        after_time: cython.double = times[count - 1]
        for index in range(count):
            befores[index] = befores[index - 1] if index else before
            afters[index] = afters[index - 1] if index else after
            # Since format 2, a pick-up moves with the neighbour, as far as the edge.
            if follows and (time := min(times[index], self.slot_times[slot, 0])) > before_time:
                befores[index], before_time = self._place(time, self._count_before(time, False)), time
            if (
                follows
                and (level == ONSET or level == OVER)  # noqa: SIM109
                and (time := min(max(times[index], self.slot_times[slot, 2]), times[count - 1])) != after_time
            ):
                afters[index], after_time = self._place(time, self._count_before(time, True)), time
            self._add(times[index], slot, self.rows[row, 0] + steps[index], befores[index], afters[index])

        lanes: cython.int = self.lane_count
        lane: cython.int
        lane_cells = cython.declare(cython.p_const_float[64])
        for lane in range(lanes):
            lane_cells[lane] = cython.address(self.cells[self.rows[self.row_of[statement, self.columns[lane]], 0], 0])
            for index in range(count):
                loci[lane * count + index] = lane_cells[lane][3 * steps[index]]
        if self.adjustments[slot, 0] >= 0:
            self._add_shifts(slot, statement, times, count, loci)
        keeps_off: cython.bint = self.is_source and self.conditions[statement, 9] > 1  # whatever is added to it
        values: cython.p_double = cython.address(self.values[(self.count - count) * lanes])
        for lane in range(lanes):
            for index in range(count):
                cell: cython.p_const_float = lane_cells[lane] + 3 * steps[index]
                if keeps_off and not cell[0]:
                    loci[lane * count + index] = 0
                earlier: cython.double = self._value(befores[index], lane) if cell[1] else 0
                later: cython.double = self._value(afters[index], lane) if cell[2] else 0
                values[index * lanes + lane] = locus_equation(
                    loci[lane * count + index], cell[1], earlier, cell[2], later
                )
            if is_held:
                values[lane - lanes] = values[lane]
            if has_step:
                values[lane - 2 * lanes] = self._value(before, lane)
        self._cover(first_point, start, INFINITY if level <= CODA else times[count - 1])

    @cython.cfunc
    @cython.exceptval(check=False)
    def _lay(self, is_source: cython.bint, until: cython.double) -> cython.void:
        """Lay the slots in order, but stop when none that is left could change the track before `until`."""
        self.count = self.visible_count = self.column_bits = 0
        self.is_source = is_source
        nowhere: Place = Place(-1, -1, 0)
        slot: cython.int
        place: cython.int
        for place in range(self.lane_count):
            self.column_bits |= cython.cast(cython.longlong, 1) << self.columns[place]
        for slot in range(self.slot_kinds.shape[0]):
            if self.slot_kinds[slot, 0] == NUCLEUS and self.slot_times[slot, 5] - 2 * FULL_REACH_S > until:
                safe_count: cython.int = self._count_before(self.slot_times[slot, 5] - 2 * FULL_REACH_S, False)
                if safe_count and self.times[self.visible[safe_count - 1]] > until:
                    return
            while self.matched_count < self.slot_kinds.shape[0] and self.matched_count <= max(
                slot, self.slot_kinds[slot, 6]
            ):
                self._match_next()
            if self.winners[slot, self.columns[0]] >= 0:
                self._lay_statement(slot, self.winners[slot, self.columns[0]])
            elif is_source and self.slot_kinds[slot, 0] == PAUSE:
                self._add(self.slot_times[slot, 0], slot, SILENT_CELL, nowhere, nowhere)
                self._add(self.slot_times[slot, 2], slot, SILENT_CELL, nowhere, nowhere)
                for place in range((self.count - 2) * self.lane_count, self.count * self.lane_count):
                    self.values[place] = 0
                self._cover(self.count - 2, self.slot_times[slot, 0], INFINITY)

    def fill(self, row_times: cython.const[cython.double][::1], out: cython.float[:, ::1]):
        """Sample every parameter."""
        limits: cython.const[cython.double][:, ::1] = self.tables.limits
        shares = cython.declare(cython.double[256])
        lane: cython.int
        column: cython.int
        group: list
        width: cython.Py_ssize_t = out.shape[1]
        self.keeps_origins = False
        for group in self.tables.groups if row_times.shape[0] else ():
            for lane, column in enumerate(group):
                self.columns[lane], self.bases[lane] = column, limits[column, 0]
            self.lane_count = len(group)
            is_stated: cython.bint = self.tables.stated_bits >> self.columns[0] & 1
            self.visible_count = 0
            if is_stated:
                self._lay(limits[self.columns[0], 3] != 0, row_times[row_times.shape[0] - 1])
            passed: cython.int = 0
            end: cython.int = 0
            while end < row_times.shape[0]:  # each turn takes the rows between two points
                first: cython.int = end
                while passed < self.visible_count and self.times[self.visible[passed]] <= row_times[first]:
                    passed += 1
                place: Place = self._place(row_times[first], passed)
                until: cython.double = self.times[place.later] if passed < self.visible_count else INFINITY
                shares[0] = place.share
                end += 1
                while end < min(row_times.shape[0], first + 256) and row_times[end] < until:
                    is_level: cython.bint = place.earlier == place.later
                    shares[end - first] = 0 if is_level else eased(row_times[end], self.times[place.earlier], until)
                    end += 1
                for lane in range(self.lane_count):
                    column = self.columns[lane]
                    earlier: cython.double = self.bases[lane]
                    step: cython.double = 0
                    if place.earlier >= 0:
                        earlier = self.values[place.earlier * self.lane_count + lane]
                        step = self.values[place.later * self.lane_count + lane] - earlier
                    low: cython.double = limits[column, 1]
                    high: cython.double = limits[column, 2]
                    values: cython.p_float = cython.address(out[first, column])
                    row: cython.Py_ssize_t
                    if low <= earlier <= high and low <= earlier + step <= high:
                        for row in range(end - first):
                            values[row * width] = earlier + shares[row] * step
                    else:
                        for row in range(end - first):
                            values[row * width] = min(max(earlier + shares[row] * step, low), high)

    def record(self, column: cython.int):
        """How one parameter's points were laid: the arguments of a `Tape`."""
        self.origins, self.pick_ups = zeros("i", self.capacity, 2), zeros("d", self.capacity, 6)
        self.keeps_origins, self.lane_count, self.terms = True, 1, []
        self.columns[0], self.bases[0] = column, self.tables.limits[column, 0]
        self._lay(self.tables.limits[column, 3] != 0, INFINITY)
        times, values = _as_bytes(self.times, 8 * self.count), _as_bytes(self.values, 8 * self.count)
        origins, pick_ups = self.origins.base[: self.count].tobytes(), self.pick_ups.base[: self.count].tobytes()
        return (
            times,
            values,
            origins,
            pick_ups,
            _as_bytes(self.visible, 4 * self.visible_count),
            self.terms,
            self.bases[0],
        )


@cython.cfunc
def _as_bytes(start: cython.p_void, byte_count: cython.Py_ssize_t) -> bytes:
    return cython.cast(cython.p_char, start)[:byte_count]
