cimport cython


cdef inline cython.floating locus_equation(
    cython.floating locus,
    cython.floating earlier_share, cython.floating earlier,
    cython.floating later_share, cython.floating later,
) noexcept nogil:
    # Klatt's, with a pick-up on each side.
    return locus + earlier_share * (earlier - locus) + later_share * (later - locus)
