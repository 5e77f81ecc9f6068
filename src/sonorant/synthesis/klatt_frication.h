/* The parallel branch, for klatt_blocks.h.

   Each band has its own noise, so the bands add in power and cannot cancel between their peaks.
   A band is two band-passes in series: one alone leaves too much low noise under /s/. */
#ifndef SONORANT_KLATT_FRICATION_H
#define SONORANT_KLATT_FRICATION_H

#include <math.h>

#include "klatt_core.h"
#include "lanes.h"
#include "noise.h"
#include "vectors.h"

static const float IS_BAND[LANES] = {1, 1, 1, 1, 1, 1, 1, 0};

static inline int is_ringing(const Bands *bands) { return !(is_all_zero(bands->y1, LANES) & is_all_zero(bands->y2, LANES)); }

/* Of the bands from `first` on, as many as a vector holds. */
ALWAYS_INLINE void run_bands(Bands *bands, const Coefficients *from, const Coefficients *to, int first, int count,
                             const float *modulation, float *out) {
    /* Noise hides a step in its filter, so the bands hold still through a block. */
    Floats b = (load(from->band_b + first) + load(to->band_b + first)) / 2;
    Floats c = (load(from->band_c + first) + load(to->band_c + first)) / 2;
    Floats is_band = load(IS_BAND + first), scale = 1 - is_band * (1 - c) / 2;
    Floats gain = load(from->band_gain + first) * NOISE_SCALE;
    Floats gain_step = (load(to->band_gain + first) * NOISE_SCALE - gain) / (float)count;
    Floats x1 = load(bands->x1 + first), u1 = load(bands->u1 + first), y1 = load(bands->y1 + first);
    Floats x2 = load(bands->x2 + first), u2 = load(bands->u2 + first), y2 = load(bands->y2 + first);
    Floats of_x2 = -scale * is_band;
    Words random;
    memcpy(&random, bands->random + first, sizeof random);
    TWICE_A_ROUND for (int n = 0; n < count; n++) {
        ADVANCE_RANDOM(random);
        Floats x = AS_FLOATS((Integers)HALVES_APART(random)) * (modulation[n] * gain);
        Floats u = scale * x + of_x2 * x2 + c * u2 + b * u1;
        Floats y = scale * u + of_x2 * u2 + c * y2 + b * y1;
        x2 = x1, x1 = x, u2 = u1, u1 = u, y2 = y1, y1 = y;
        gain += gain_step;
        store(out + n * LANES + first, y);
    }
    memcpy(bands->random + first, &random, sizeof random);
    store(bands->x1 + first, x1), store(bands->u1 + first, u1), store(bands->y1 + first, y1);
    store(bands->x2 + first, x2), store(bands->u2 + first, u2), store(bands->y2 + first, y2);
}

static inline void clear_if_inaudible(float *__restrict newer, float *__restrict older) {
    KEEP_AS_LOOP for (int i = 0; i < LANES; i++) {
        int32_t is_inaudible = -(fabsf(newer[i]) + fabsf(older[i]) < INAUDIBLE);
        newer[i] = chosen(is_inaudible, 0, newer[i]), older[i] = chosen(is_inaudible, 0, older[i]);
    }
}

static inline void make_frication(Bands *bands, const Coefficients *from, const Coefficients *to, int count,
                                  const float *modulation, float *out) {
    VECTOR_ALIGNED float lanes[BLOCK * LANES], sums[BLOCK];
    for (int first = 0; first < LANES; first += WIDTH) run_bands(bands, from, to, first, count, modulation, lanes);
    for (int n = count; n % 4; n++) memset(lanes + n * LANES, 0, LANES * sizeof *lanes);
    for (int n = 0; n < count; n += 4) sum_four_rows(lanes + n * LANES, sums + n);
    memcpy(out, sums, count * sizeof *out);
    clear_if_inaudible(bands->u1, bands->u2);
    clear_if_inaudible(bands->y1, bands->y2);
}

#endif
