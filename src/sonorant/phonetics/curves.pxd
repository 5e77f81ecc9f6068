# The two formulas that make a track.

cdef inline double locus_equation(
    double locus, double earlier_share, double earlier, double later_share, double later
) noexcept nogil:
    # Klatt's, with a pick-up on each side.
    return locus + earlier_share * (earlier - locus) + later_share * (later - locus)


cdef inline double eased(double time, double start, double end) noexcept nogil:
    # The smooth curve that joins two points, from 0 to 1.
    cdef double x = (time - start) / (end - start)
    return x * x * (3 - 2 * x)
