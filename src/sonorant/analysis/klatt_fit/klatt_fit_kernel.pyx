# cython: language_level=3, boundscheck=False, wraparound=False
# distutils: sources = src/sonorant/analysis/klatt_fit/klatt_fit_core.c
"""Python's handle on klatt_fit_core.c. `klatt_fit.py` makes the arrays."""

cdef extern from "klatt_fit_core.h" nogil:
    ctypedef struct Frames:
        int count
        const int *bin_counts
        const float *spacings_hz
        const float *powers
        const float *weights
        const float *floor
        float *values
    ctypedef struct Priors:
        const float *means
        const float *precisions
        const float *stiffness
        const float *largest_steps
        const float *lows
        const float *highs
    void klatt_fit_make_tables()
    double klatt_fit_sweep(const Frames *frames, const Priors *priors, int is_backward)
    void klatt_fit_predict(const Frames *frames, float *powers)

klatt_fit_make_tables()


cdef Frames _frames(spectra, float[:, ::1] values):
    cdef const int[::1] bin_counts = spectra.bin_counts
    cdef const float[::1] spacings_hz = spectra.spacings_hz, weights = spectra.weights, floor = spectra.floor
    cdef const float[:, ::1] powers = spectra.powers
    return Frames(values.shape[0], &bin_counts[0], &spacings_hz[0], &powers[0, 0], &weights[0], &floor[0], &values[0, 0])


def sweep(
    spectra,
    float[:, ::1] values,
    const float[:, ::1] means,
    const float[:, ::1] precisions,
    const float[:, ::1] by_column,
    bint is_backward,
):
    """Take one step in every frame. `by_column` has rows of stiffness, largest step, low and high."""
    cdef Frames frames = _frames(spectra, values)
    cdef Priors priors = Priors(
        &means[0, 0], &precisions[0, 0], &by_column[0, 0], &by_column[1, 0], &by_column[2, 0], &by_column[3, 0]
    )
    cdef double loss
    with nogil:
        loss = klatt_fit_sweep(&frames, &priors, is_backward)
    return loss


def predict(spectra, float[:, ::1] values, float[:, ::1] powers):
    cdef Frames frames = _frames(spectra, values)
    with nogil:
        klatt_fit_predict(&frames, &powers[0, 0])
