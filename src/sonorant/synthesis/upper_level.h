/* For klatt_blocks.h: how strong the noise is at the top of the filters' band, where the upper band takes it over. */
#ifndef SONORANT_UPPER_LEVEL_H
#define SONORANT_UPPER_LEVEL_H

#include <math.h>

#include "klatt_core.h"
#include "vectors.h"

#define PROBES 8
/* cos(2 pi f / 16000) from 6200 to 7250 Hz: wide enough that no one formant decides the level. */
static const float PROBE_COSINES[PROBES] = {-0.760406f, -0.797321f, -0.831470f, -0.862734f, -0.891007f, -0.916188f, -0.938191f, -0.956940f};

/* |1 - b/z - c/z^2|^2, as a sum of squares, which rounding cannot take below 0. */
static inline float inverse_power(float b, float c, float cosine) {
    float real = (1 - c) * cosine - b, imaginary = 1 + c;
    return real * real + imaginary * imaginary * (1 - cosine * cosine);
}

/* The RMS of white noise with the same density as the frication and aspiration have there. */
static inline float top_noise_rms(const Coefficients *of) {
    float power[PROBES] = {0}, total = 0;
    if (of->aspiration > 0) {
        float above[PROBES], below[PROBES], gain = of->aspiration;
        for (int k = 0; k < PROBES; k++) above[k] = below[k] = 1;
        for (int i = 0; i < POLES; i++) {
            gain *= 1 - of->b[i] - of->c[i];
            KEEP_AS_LOOP for (int k = 0; k < PROBES; k++) below[k] *= inverse_power(of->b[i], of->c[i], PROBE_COSINES[k]);
        }
        for (int i = POLES; i < SECTIONS; i++) {
            gain /= 1 - of->b[i] - of->c[i];
            KEEP_AS_LOOP for (int k = 0; k < PROBES; k++) above[k] *= inverse_power(of->b[i], of->c[i], PROBE_COSINES[k]);
        }
        KEEP_AS_LOOP for (int k = 0; k < PROBES; k++) power[k] = gain * gain * above[k] / (below[k] + 1e-20f);
    }
    for (int i = 0; i < BANDS; i++) {
        if (of->band_gain[i] == 0) continue;
        float b = of->band_b[i], c = of->band_c[i], gain = of->band_gain[i] * (1 + c) * (1 + c);
        KEEP_AS_LOOP for (int k = 0; k < PROBES; k++) {
            float passed = gain * (1 - PROBE_COSINES[k] * PROBE_COSINES[k]) / inverse_power(b, c, PROBE_COSINES[k]);
            power[k] += passed * passed;
        }
    }
    for (int k = 0; k < PROBES; k++) total += power[k];
    return sqrtf(total / PROBES + of->band_gain[BANDS] * of->band_gain[BANDS]);
}

#endif
