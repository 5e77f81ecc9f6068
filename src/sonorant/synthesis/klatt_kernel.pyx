# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True
# distutils: sources = src/sonorant/synthesis/klatt_core.c src/sonorant/synthesis/klatt_avx2.c src/sonorant/synthesis/glottis.c src/sonorant/synthesis/room.c src/sonorant/synthesis/upper_band.c
"""Python's handle on the sample loop in klatt_core.c. `klatt.py` checks what goes in."""

from libc.math cimport M_PI, sin, sqrt
from libc.stdint cimport int32_t, int64_t, uint32_t

cdef extern from "klatt_core.h" nogil:
    const int COLUMNS
    ctypedef struct Klatt:
        bint has_upper_band
    void glottis_make_tables()
    double bessel_i0(double x)
    void klatt_reset(Klatt *klatt, uint32_t seed)
    void klatt_render(Klatt *klatt, const double *times, const float *rows, int64_t row_count, float *out, float *upper)
    bint klatt_accepts(const double *times, const float *rows, int64_t row_count, const float *lows, const float *highs)
    float limit_peaks(float *samples, int64_t count, float envelope, double rate_hz)

cdef extern from "resampling.h" nogil:
    const int BATCH_FRAMES, GROUP_SAMPLES
    ctypedef struct Filter:
        const float *weights
        const int32_t *starts
        int tap_count, frame_in, frame_out
    void resample_batch(const Filter *filter, const float *source, float *out)

cdef extern from "upper_band.h" nogil:
    ctypedef struct UpperTable "UpperNoise":
        pass
    void upper_noise_make(UpperTable *table, int rate_hz)
    void upper_noise_add(
        const UpperTable *table, uint32_t seed, const float *levels, int64_t first_level, int64_t level_count,
        int64_t first, int64_t count, float *out
    )

glottis_make_tables()
COLUMN_COUNT, BATCH_FRAME_COUNT, GROUP_SAMPLE_COUNT = COLUMNS, BATCH_FRAMES, GROUP_SAMPLES


def accepts(const double[::1] times, const float[:, ::1] rows, const float[:, ::1] limits):
    """`Tracks.check`, quickly. `limits` has a row of lows and a row of highs."""
    if not 0 < times.shape[0] == rows.shape[0] or not rows.shape[1] == limits.shape[1] == COLUMNS:
        return False
    return klatt_accepts(&times[0], &rows[0, 0], rows.shape[0], &limits[0, 0], &limits[1, 0])


def windowed_sinc(list offsets, double step, int half_taps, float[:, :, ::1] weights):
    """Kaiser's low-pass. A group's first tap lies at its offset from its first output, and outputs are a step apart."""
    cdef double beta = 6.2, band = 15.0 / 16 * min(1 / step, 1), peak = bessel_i0(beta), first, offset, inside, angle
    cdef Py_ssize_t group, tap, lane
    for group, first in enumerate(offsets):
        for tap in range(weights.shape[1]):
            for lane in range(GROUP_SAMPLES):
                offset = first + tap - lane * step
                inside, angle = 1 - (offset / half_taps) ** 2, M_PI * band * offset
                if inside > 1e-12:
                    weights[group, tap, lane] = (
                        band * (sin(angle) / angle if angle else 1) * bessel_i0(beta * sqrt(inside)) / peak
                    )


def resample(
    const float[:, :, ::1] weights, const int32_t[::1] starts, int frame_in, int frame_out, const float[::1] source,
    float[::1] out
):
    """Fill `out`, in whole batches of frames. `resampling.py` gives the sizes."""
    cdef Filter filter = Filter(&weights[0, 0, 0], &starts[0], weights.shape[1], frame_in, frame_out)
    cdef Py_ssize_t frame
    with nogil:
        for frame in range(out.shape[0] // (frame_out * BATCH_FRAMES)):
            resample_batch(&filter, &source[frame * BATCH_FRAMES * frame_in], &out[frame * BATCH_FRAMES * frame_out])


cdef class UpperNoise:
    cdef UpperTable table

    def __init__(self, int rate_hz):
        upper_noise_make(&self.table, rate_hz)

    def add(self, uint32_t seed, const float[::1] levels, int64_t first_level, int64_t first, float[::1] out):
        with nogil:
            upper_noise_add(&self.table, seed, &levels[0], first_level, levels.shape[0], first, out.shape[0], &out[0])


cdef class Kernel:
    cdef Klatt klatt
    cdef float envelope

    def __init__(self, uint32_t seed):
        klatt_reset(&self.klatt, seed)

    def render(self, const double[::1] times, const float[:, ::1] rows, float[::1] out, float[::1] upper_levels=None):
        """`out` and `upper_levels` must be zeros."""
        cdef float *levels = NULL if upper_levels is None else &upper_levels[0]
        with nogil:
            klatt_render(&self.klatt, &times[0], &rows[0, 0], rows.shape[0], &out[0], levels)

    @property
    def has_upper_band(self):
        """Whether any of its levels has been above 0 yet."""
        return self.klatt.has_upper_band

    def limit(self, float[::1] samples, double rate_hz):
        """Returns whether the limiter has acted yet."""
        with nogil:
            self.envelope = limit_peaks(&samples[0], samples.shape[0], self.envelope, rate_hz)
        return self.envelope > 0
