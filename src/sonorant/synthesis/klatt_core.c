#include "klatt_core.h"

#include <math.h>
#include <string.h>

#include "klatt_blocks.h"
#include "processors.h"
#include "vectors.h"

#define SEED_STEP 0x9E3779B9u
#define LIMITER_KNEE 0.8f
#define LIMITER_CEILING 0.99f
#define LIMITER_RELEASE_S 0.1

void klatt_reset(Klatt *klatt, uint32_t seed) {
    memset(klatt, 0, sizeof *klatt);
    for (int i = 0; i < LANES; i++) klatt->memory.bands.random[i] = scrambled(seed += SEED_STEP) | 1;
    start_words(&klatt->aspiration_noise, scrambled(seed += SEED_STEP) | 1);
    klatt->glottis.random = scrambled(seed + SEED_STEP) | 1;
}

void klatt_render(Klatt *klatt, const double *times, const float *rows, int64_t row_count, float *out, float *upper_levels) {
#ifdef CHOOSES_BY_PROCESSOR
    if (HAS_AVX2) {
        klatt_render_avx2(klatt, times, rows, row_count, out, upper_levels);
        return;
    }
#endif
    render_rows(klatt, times, rows, row_count, out, upper_levels);
}

int klatt_accepts(const double *times, const float *rows, int64_t row_count, const float *lows, const float *highs) {
    int is_wrong = !(times[0] >= 0 && times[row_count - 1] < HUGE_VAL);
    for (int64_t r = 1; r < row_count; r++) is_wrong |= !(times[r] >= times[r - 1]);
    for (const float *row = rows; row < rows + row_count * COLUMNS; row += COLUMNS)
        KEEP_AS_LOOP for (int i = 0; i < COLUMNS; i++) is_wrong |= !((row[i] >= lows[i]) & (row[i] <= highs[i]));
    return !is_wrong;
}

float limit_peaks(float *samples, int64_t count, float envelope, double rate_hz) {
    float release = (float)exp(-1 / (LIMITER_RELEASE_S * rate_hz)), room = LIMITER_CEILING - LIMITER_KNEE;
    int is_loud = envelope > LIMITER_KNEE;
    for (int64_t n = 0; n < count; n++) is_loud |= fabsf(samples[n]) > LIMITER_KNEE;
    for (int64_t n = 0; is_loud && n < count; n++) {
        float size = fabsf(samples[n]);
        if (size <= LIMITER_KNEE && envelope <= LIMITER_KNEE) continue;
        envelope = fmaxf(size, envelope * release);
        float excess = envelope - LIMITER_KNEE;
        if (excess > 0) samples[n] *= (LIMITER_KNEE + room * excess / (room + excess)) / envelope;
    }
    return envelope;
}
