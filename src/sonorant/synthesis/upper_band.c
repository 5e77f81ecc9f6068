#include "upper_band.h"

#include <math.h>

#include "glottis.h"
#include "noise.h"
#include "processors.h"
#include "vectors.h"

#define LOWER_EDGE_HZ 7200.0 /* where the noise bands and the resampler give out */
#define LOWER_EDGE_POLES 24
#define UPPER_EDGE_HZ 9500.0
#define UPPER_EDGE_POLES 5
#define HALF_TAPS 48
#define DESIGN_POINTS 256
#define SPAN (UPPER_TABLE_SAMPLES + 2 * GRAIN_HOP)
#define RUN 256 /* samples that are filtered together; SPAN is a whole number of them */

static double gain_at(double hz) {
    return 1 / sqrt((1 + pow(LOWER_EDGE_HZ / hz, 2 * LOWER_EDGE_POLES)) * (1 + pow(hz / UPPER_EDGE_HZ, 2 * UPPER_EDGE_POLES)));
}

void upper_noise_make(UpperNoise *table, int rate_hz) {
    double taps[HALF_TAPS + 1] = {0};
    for (int point = 0; point < DESIGN_POINTS; point++) {
        double share = (point + 0.5) / DESIGN_POINTS, gain = gain_at(share * rate_hz / 2) / DESIGN_POINTS;
        for (int tap = 0; tap <= HALF_TAPS; tap++) taps[tap] += gain * cos(PI * share * tap);
    }
    for (int tap = 0; tap <= HALF_TAPS; tap++) taps[tap] *= sqrt(rate_hz / CORE_RATE_HZ) * (1 + cos(PI * tap / (HALF_TAPS + 1))) / 2;
    for (int first = 0; first < SPAN; first += RUN) {
        float white[RUN + 2 * HALF_TAPS], *noise = table->noise + first;
        for (int n = 0; n < RUN + 2 * HALF_TAPS; n++) white[n] = noise_of(scrambled(first + n + 1));
        for (int n = 0; n < RUN; n++) noise[n] = (float)taps[0] * white[n + HALF_TAPS];
        for (int tap = 1; tap <= HALF_TAPS; tap++)
            for (int n = 0; n < RUN; n++) noise[n] += (float)taps[tap] * (white[n + HALF_TAPS - tap] + white[n + HALF_TAPS + tap]);
    }
    for (int n = 0; n < 2 * GRAIN_HOP; n++) table->window[n] = (float)sin(PI * (n + 0.5) / (2 * GRAIN_HOP)); /* overlaps keep power */
    table->rate_hz = rate_hz;
}

static inline const float *grain(const UpperNoise *table, uint32_t seed, int64_t number) {
    return table->noise + scrambled(scrambled(seed) + (uint32_t)number) % UPPER_TABLE_SAMPLES;
}

static inline void add_noise(const UpperNoise *table, uint32_t seed, const float *levels, int64_t first_level, int64_t level_count,
                             int64_t first, int64_t count, float *out) {
    double step = CORE_RATE_HZ / table->rate_hz;
    for (int64_t hop = first / GRAIN_HOP; hop * GRAIN_HOP < first + count; hop++) {
        int64_t start = hop * GRAIN_HOP;
        float readings[GRAIN_HOP / LEVEL_STEP + 1], samples[GRAIN_HOP], total = 0;
        for (int i = 0; i <= GRAIN_HOP / LEVEL_STEP; i++) {
            int64_t at = (int64_t)((double)(start + i * LEVEL_STEP) * step) - first_level;
            total += readings[i] = levels[at < 0 ? 0 : at < level_count ? at : level_count - 1];
        }
        if (total == 0) continue;
        const float *rising = grain(table, seed, hop + 1), *falling = grain(table, seed, hop) + GRAIN_HOP;
        for (int i = 0, n = 0; n < GRAIN_HOP; i++, n += LEVEL_STEP)
            KEEP_AS_LOOP for (int k = 0; k < LEVEL_STEP; k++)
                samples[n + k] = (readings[i] + (readings[i + 1] - readings[i]) * (k * (1.0f / LEVEL_STEP))) *
                                 (table->window[n + k] * rising[n + k] + table->window[GRAIN_HOP + n + k] * falling[n + k]);
        int64_t end = start + GRAIN_HOP < first + count ? start + GRAIN_HOP : first + count;
        for (int64_t n = start > first ? start : first; n < end; n++) out[n - first] += samples[n - start];
    }
}

FOR_EACH_PROCESSOR(upper_noise_add, add_noise,
                   (const UpperNoise *table, uint32_t seed, const float *levels, int64_t first_level, int64_t level_count, int64_t first,
                    int64_t count, float *out),
                   (table, seed, levels, first_level, level_count, first, count, out))
