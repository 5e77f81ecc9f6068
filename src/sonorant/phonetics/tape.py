# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True, initializedcheck=False
"""A record of how the overlay engine made one track, which tells what each stated number has to do with it.

Which point covers or picks up from which depends on times alone. So the engine runs once, and its record then serves
to explain a value, and to fit a voice's numbers.
"""

from array import array

import cython
from cython.cimports.sonorant.phonetics.curves import eased, locus_equation

# A point has a cell of the rules, or it repeats the earlier pick-up, is a pause's silence, or repeats the next point.
PICK_UP_CELL = cython.declare(cython.int, -1)
SILENT_CELL = cython.declare(cython.int, -2)
HELD_CELL = cython.declare(cython.int, -3)


@cython.final
@cython.cclass
class Tape:
    # For each point, in the order of laying:
    times = cython.declare(cython.double[::1], visibility="readonly")
    values = cython.declare(cython.double[::1], visibility="readonly")
    slots = cython.declare(cython.int[::1], visibility="readonly")
    cells = cython.declare(cython.int[::1], visibility="readonly")
    weights = cython.declare(cython.double[::1], visibility="readonly")  # of its locus, after `pull_back`
    loci: cython.double[::1]
    pick_ups: cython.double[::1]  # two places, each of two points and a share

    visible = cython.declare(cython.int[::1], visibility="readonly")
    base: cython.double
    # What the adjustments add: so much of a cell to a point's locus.
    term_points = cython.declare(cython.int[::1], visibility="readonly")
    term_cells = cython.declare(cython.int[::1], visibility="readonly")
    term_weights = cython.declare(cython.double[::1], visibility="readonly")
    frames: cython.double[::1]  # a place for each time that is sampled

    def __init__(self, times, values, origins, pick_ups, visible, terms, base):
        self.times, self.values, self.pick_ups = array("d", times), array("d", values), array("d", pick_ups)
        self.loci, self.weights = array("d", values), array("d", values)
        self.slots, self.cells = array("i", origins)[::2], array("i", origins)[1::2]
        self.visible, self.base, self.frames = array("i", visible), base, array("d")
        self.term_points, self.term_cells = array("i", [t[0] for t in terms]), array("i", [t[1] for t in terms])
        self.term_weights = array("d", [t[2] for t in terms])

    def sample_at(self, times: cython.const[cython.double][::1]):
        """Choose the times, which rise, for `replay` and `pull_back`."""
        self.frames = array("d", [-1, -1, 0]) * times.shape[0]
        count: cython.Py_ssize_t = self.visible.shape[0]
        passed: cython.Py_ssize_t = 0
        frame: cython.Py_ssize_t
        for frame in range(times.shape[0] if count else 0):
            while passed < count and self.times[self.visible[passed]] <= times[frame]:
                passed += 1
            earlier: cython.int = self.visible[max(passed - 1, 0)]
            later: cython.int = self.visible[min(passed, count - 1)]
            self.frames[3 * frame], self.frames[3 * frame + 1] = earlier, later
            if earlier != later:
                self.frames[3 * frame + 2] = eased(times[frame], self.times[earlier], self.times[later])

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _value_at(self, place: cython.p_double) -> cython.double:
        if place[0] < 0:
            return self.base
        earlier: cython.double = self.values[cython.cast(cython.int, place[0])]
        return earlier + place[2] * (self.values[cython.cast(cython.int, place[1])] - earlier)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _spread(self, place: cython.p_double, weight: cython.double) -> cython.void:
        if place[0] >= 0:
            self.weights[cython.cast(cython.int, place[0])] += weight * (1 - place[2])
            self.weights[cython.cast(cython.int, place[1])] += weight * place[2]

    def replay(self, table: cython.const[cython.double][:, ::1], out: cython.double[::1]):
        """The track at the chosen times, if the rules' cells were those of `table`."""
        point: cython.Py_ssize_t
        with cython.nogil:
            for point in range(self.cells.shape[0]):
                self.loci[point] = table[self.cells[point], 0] if self.cells[point] >= 0 else 0
            for point in range(self.term_points.shape[0]):
                self.loci[self.term_points[point]] += self.term_weights[point] * table[self.term_cells[point], 0]
            for point in range(self.cells.shape[0]):
                cell: cython.int = self.cells[point]
                earlier: cython.double = self._value_at(cython.address(self.pick_ups[6 * point]))
                if cell >= 0:
                    later: cython.double = self._value_at(cython.address(self.pick_ups[6 * point + 3]))
                    self.values[point] = locus_equation(
                        self.loci[point], table[cell, 1], earlier, table[cell, 2], later
                    )
                    if point and self.cells[point - 1] == HELD_CELL:
                        self.values[point - 1] = self.values[point]
                else:
                    self.values[point] = earlier if cell == PICK_UP_CELL else 0
            for point in range(out.shape[0]):
                out[point] = self._value_at(cython.address(self.frames[3 * point]))

    def pull_back(
        self,
        table: cython.const[cython.double][:, ::1],
        by_time: cython.const[cython.double][::1],
        by_cell: cython.double[:, ::1],
    ):
        """After `replay`, take a slope by the track at each time back to `weights`, and add it to `by_cell`."""
        point: cython.Py_ssize_t
        with cython.nogil:
            self.weights[:] = 0
            for point in range(by_time.shape[0]):
                self._spread(cython.address(self.frames[3 * point]), by_time[point])
            for point in range(self.cells.shape[0] - 1, -1, -1):
                if point and self.cells[point - 1] == HELD_CELL:
                    self.weights[point] += self.weights[point - 1]
                cell: cython.int = self.cells[point]
                weight: cython.double = self.weights[point]
                places: cython.p_double = cython.address(self.pick_ups[6 * point])
                if cell >= 0:
                    self._spread(places, weight * table[cell, 1])
                    self._spread(places + 3, weight * table[cell, 2])
                    self.weights[point] = weight * (1 - table[cell, 1] - table[cell, 2])
                    by_cell[cell, 0] += self.weights[point]
                    by_cell[cell, 1] += weight * (self._value_at(places) - self.loci[point])
                    by_cell[cell, 2] += weight * (self._value_at(places + 3) - self.loci[point])
                elif cell != SILENT_CELL:
                    self._spread(places, weight if cell == PICK_UP_CELL else 0)
                    self.weights[point] = 0
            for point in range(self.term_points.shape[0]):
                by_cell[self.term_cells[point], 0] += self.term_weights[point] * self.weights[self.term_points[point]]
