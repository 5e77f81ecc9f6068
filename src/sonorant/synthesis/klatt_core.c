#include "klatt_core.h"

#include <math.h>
#include <string.h>

#include "klatt_cascade.h"
#include "upper_level.h"
#include "vectors.h"

#define INAUDIBLE 1e-9f /* filter memory below this is cleared, long before it turns denormal */
#define SEED_STEP 0x9E3779B9u
#define LIMITER_KNEE 0.8f
#define LIMITER_CEILING 0.99f
#define LIMITER_RELEASE_S 0.1
#define NEPERS_PER_DB 0.115129255f
#define NEPERS_PER_HZ ((float)(-PI / CORE_RATE_HZ)) /* from a bandwidth to the logarithm of a pole's radius */
#define WIDE_SECTIONS 16                            /* whole vectors; what the row holds past SECTIONS does no harm */

static const float IS_BAND[LANES] = {1, 1, 1, 1, 1, 1, 1, 0};

static inline float amplitude(float db) { return (db > 0 ? 1.0f : 0.0f) * exponential((db - 60) * NEPERS_PER_DB); }

/* Tilt is two equal one-pole low-passes, so that a large tilt spares the first harmonic. */
static inline float tilt_pole(float loss_db) {
    if (loss_db < 0.001f) return 0;
    double loss = exp(loss_db * log(10) / 20), q = (loss - cos(2 * PI * TILT_REFERENCE_HZ / CORE_RATE_HZ)) / (loss - 1);
    return (float)(q - sqrt(q * q - 1));
}

static inline void find_coefficients(const float *row, Coefficients *to) {
    float cosines[WIDE_SECTIONS], radii[WIDE_SECTIONS];
    float voicing = row[COLUMN_F0] > 0 ? amplitude(row[COLUMN_AV]) : 0, frication = FRICATION_RMS * amplitude(row[COLUMN_AF]);
    KEEP_AS_LOOP for (int i = 0; i < WIDE_SECTIONS; i++) {
        radii[i] = exponential(row[COLUMN_B1 + i] * NEPERS_PER_HZ);
        cosines[i] = half_turn_cosine(row[COLUMN_F1 + i] * (float)(2 / CORE_RATE_HZ));
    }
    for (int i = 0; i < SECTIONS; i++) to->b[i] = 2 * radii[i] * cosines[i], to->c[i] = -radii[i] * radii[i];
    KEEP_AS_LOOP for (int i = 0; i < LANES; i++) { /* band-passes whose peak gain is 1 at any frequency */
        float radius = IS_BAND[i] * exponential(row[COLUMN_B2F + i] * BAND_WIDENING * NEPERS_PER_HZ);
        to->band_b[i] = 2 * radius * cosines[i + 1];
        to->band_c[i] = -radius * radius;
        to->band_gain[i] = frication * amplitude(row[COLUMN_A2 + i]);
    }
    to->voicing = VOICING_PEAK * voicing;
    to->aspiration = ASPIRATION_RMS * amplitude(row[COLUMN_AH]);
    to->echo = amplitude(row[COLUMN_RM]);
    to->tilt_pole = tilt_pole(row[COLUMN_TL]);
    to->modulation_depth = voicing < 0.1f ? 5 * voicing : 0.5f; /* Klatt's 50%, fading out below AV 40 */
}

/* F0 of 0 means no voicing, not a low pitch to glide from. */
static float between(const float *from, const float *to, int column, float share) {
    if (column == COLUMN_F0 && !(from[column] > 0 && to[column] > 0)) return fmaxf(from[column], to[column]);
    return from[column] + share * (to[column] - from[column]);
}

/* Opens the glottis wherever this block calls for it. The noise is turned down in the second half of each period. */
static inline void make_pulses(Klatt *klatt, const float *row, const Coefficients *to, int count, float *voice, float *modulation) {
    const Coefficients *from = &klatt->coefficients;
    Glottis *glottis = &klatt->glottis;
    float step = 1.0f / count, depth = from->modulation_depth, depth_change = to->modulation_depth - depth;
    int is_voiced = from->voicing > 0 || to->voicing > 0;
    for (int n = 0, until; n < count; n = until) {
        int is_due = klatt->sample + n >= glottis->next_opening;
        if (is_due && is_voiced) {
            float share = n * step;
            PulseShape shape = {
                (int)(row[COLUMN_SS] + 0.5f),               between(klatt->row, row, COLUMN_F0, share),
                between(klatt->row, row, COLUMN_OQ, share), between(klatt->row, row, COLUMN_SQ, share),
                between(klatt->row, row, COLUMN_FL, share), between(klatt->row, row, COLUMN_DI, share),
                between(klatt->row, row, COLUMN_JT, share),
            };
            glottis_open(glottis, &shape);
        } else if (is_due) { /* ready to open the moment that voicing starts, which makes VOT exact */
            glottis->next_opening = (double)(klatt->sample + count);
            glottis->is_alternate = 0;
        }
        double opening = ceil(glottis->next_opening) - klatt->sample, closing = ceil(glottis->half_period_end) - klatt->sample;
        until = opening < count ? (int)opening : count;
        int closed_from = closing < n ? n : closing < until ? (int)closing : until;
        for (int i = n; i < closed_from; i++) modulation[i] = 1;
        for (int i = closed_from; i < until; i++) modulation[i] = 1 - depth - i * step * depth_change;
    }
    glottis_take(glottis, klatt->sample, count, voice);
    float voicing = from->voicing, voicing_change = to->voicing - voicing;
    for (int n = 0; n < count; n++) voice[n] *= voicing + n * step * voicing_change;
}

static inline void sound_cascade(Klatt *klatt, const Coefficients *to, int count, const float *modulation, float *samples) {
    const Coefficients *from = &klatt->coefficients;
    SourceLevels levels;
    float step = 1.0f / count;
    for (int n = 0; n < count; n++) {
        levels.tilt_pole[n] = from->tilt_pole + n * step * (to->tilt_pole - from->tilt_pole);
        levels.voice[n] = (1 - levels.tilt_pole[n]) * samples[n];
        levels.aspiration[n] = modulation[n] * (from->aspiration + n * step * (to->aspiration - from->aspiration));
    }
    Source source = {klatt->memory.tilt[0], klatt->memory.tilt[1], klatt->aspiration_random};
    run_cascade(klatt, to, &levels, &source, count, samples);
    klatt->memory.tilt[0] = source.tilt1, klatt->memory.tilt[1] = source.tilt2;
    if (from->aspiration > 0 || to->aspiration > 0) klatt->aspiration_random = source.random;
}

static inline int is_all_zero(const float *values, int count) {
    int found = 0;
    for (int i = 0; i < count; i++) found |= values[i] != 0;
    return !found;
}

/* Whether the cascade has nothing coming in, and nothing left ringing. */
static inline int is_at_rest(const Klatt *klatt, const Coefficients *to, int count, const float *voice) {
    const Memory *memory = &klatt->memory;
    return klatt->coefficients.aspiration == 0 && to->aspiration == 0 && is_all_zero(memory->tilt, 2) &&
           is_all_zero(memory->cascade1, SECTIONS) && is_all_zero(memory->cascade2, SECTIONS) && is_all_zero(voice, count);
}

/* Each band has its own noise, so the bands add in power and cannot cancel between their peaks.
   A band is two band-passes in series: one alone leaves too much low noise under /s/. */
static inline void add_frication(Klatt *klatt, const Coefficients *to, int count, const float *modulation, float *out) {
    const Coefficients *from = &klatt->coefficients;
    float activity = 0, gain[LANES], gain_step[LANES], b[LANES], c[LANES], scale[LANES], lanes[BLOCK][LANES];
    for (int i = 0; i < LANES; i++) {
        activity += from->band_gain[i] + to->band_gain[i] + fabsf(klatt->memory.bands.y1[i]) + fabsf(klatt->memory.bands.y2[i]);
        gain[i] = from->band_gain[i], gain_step[i] = (to->band_gain[i] - gain[i]) / count;
        /* Noise hides a step in its filter, so the bands hold still through a block. */
        b[i] = (from->band_b[i] + to->band_b[i]) / 2, c[i] = (from->band_c[i] + to->band_c[i]) / 2;
        scale[i] = 1 - IS_BAND[i] * (1 - c[i]) / 2;
    }
    if (activity == 0) return;
    Bands bands = klatt->memory.bands;
    for (int n = 0; n < count; n++)
        KEEP_AS_LOOP for (int i = 0; i < LANES; i++) {
            float x = noise_of(bands.random[i] = next_random(bands.random[i])) * modulation[n] * gain[i];
            float u = scale[i] * (x - IS_BAND[i] * bands.x2[i]) + c[i] * bands.u2[i] + b[i] * bands.u1[i];
            float y = scale[i] * (u - IS_BAND[i] * bands.u2[i]) + c[i] * bands.y2[i] + b[i] * bands.y1[i];
            bands.x2[i] = bands.x1[i], bands.x1[i] = x;
            bands.u2[i] = bands.u1[i], bands.u1[i] = u;
            bands.y2[i] = bands.y1[i], bands.y1[i] = lanes[n][i] = y;
            gain[i] += gain_step[i];
        }
    klatt->memory.bands = bands;
    for (int n = 0; n < count; n++) {
        const float *band = lanes[n];
        out[n] += ((band[0] + band[1]) + (band[2] + band[3])) + ((band[4] + band[5]) + (band[6] + band[7]));
    }
}

static inline void clear_if_inaudible(float *__restrict newer, float *__restrict older, int count) {
    KEEP_AS_LOOP for (int i = 0; i < count; i++) {
        int is_inaudible = fabsf(newer[i]) + fabsf(older[i]) < INAUDIBLE;
        newer[i] = is_inaudible ? 0 : newer[i], older[i] = is_inaudible ? 0 : older[i];
    }
}

static inline void write_upper_levels(Klatt *klatt, float to, int count, const float *modulation, float *levels) {
    float from = klatt->coefficients.upper, step = (to - from) / count;
    for (int n = 0; n < count; n++) levels[n] = modulation[n] * (from + n * step);
    klatt->has_upper_band = 1;
}

static inline void render_block(Klatt *klatt, const float *row, int count, float *out, float *upper_levels) {
    Coefficients to;
    find_coefficients(row, &to);
    to.upper = upper_levels && row[COLUMN_UB] > 0 ? amplitude(row[COLUMN_UB]) * top_noise_rms(&to) : 0;
    if (count > 0) {
        float modulation[BLOCK];
        Memory *memory = &klatt->memory;
        make_pulses(klatt, row, &to, count, out, modulation);
        if (!is_at_rest(klatt, &to, count, out)) sound_cascade(klatt, &to, count, modulation, out);
        add_frication(klatt, &to, count, modulation, out);
        if (to.upper > 0 || klatt->coefficients.upper > 0) write_upper_levels(klatt, to.upper, count, modulation, upper_levels);
        room_add_echo(&klatt->room, klatt->coefficients.echo, to.echo, count, out);
        clear_if_inaudible(memory->cascade1, memory->cascade2, SECTIONS);
        clear_if_inaudible(memory->bands.u1, memory->bands.u2, LANES);
        clear_if_inaudible(memory->bands.y1, memory->bands.y2, LANES);
        clear_if_inaudible(memory->tilt, memory->tilt + 1, 1);
    }
    klatt->coefficients = to;
    klatt->sample += count;
    memcpy(klatt->row, row, sizeof klatt->row);
}

void klatt_reset(Klatt *klatt, uint32_t seed) {
    memset(klatt, 0, sizeof *klatt);
    for (int i = 0; i < LANES; i++) klatt->memory.bands.random[i] = scrambled(seed += SEED_STEP) | 1;
    klatt->aspiration_random = scrambled(seed += SEED_STEP) | 1;
    klatt->glottis.random = scrambled(seed + SEED_STEP) | 1;
}

static inline void render_rows(Klatt *klatt, const double *times, const float *rows, int64_t row_count, float *out, float *upper_levels) {
    for (int64_t r = 0; r < row_count; r++) {
        const float *row = rows + r * COLUMNS;
        int64_t sample = llrint(times[r] * CORE_RATE_HZ);
        if (!klatt->has_row) {
            klatt->sample = sample;
            klatt->glottis.next_opening = (double)sample;
            klatt->has_row = 1;
        }
        int64_t length = sample - klatt->sample, done = 0;
        float earlier[COLUMNS], inner[COLUMNS];
        if (length > BLOCK) memcpy(earlier, klatt->row, sizeof earlier);
        do { /* a long way between two rows is crossed in blocks */
            int count = length - done < BLOCK ? (int)(length - done) : BLOCK;
            done += count;
            if (done < length)
                for (int i = 0; i < COLUMNS; i++) inner[i] = between(earlier, row, i, (float)((double)done / length));
            render_block(klatt, done < length ? inner : row, count, out, upper_levels);
            out += count;
            if (upper_levels) upper_levels += count;
        } while (done < length);
    }
}

FOR_EACH_PROCESSOR(klatt_render, render_rows,
                   (Klatt *klatt, const double *times, const float *rows, int64_t row_count, float *out, float *upper_levels),
                   (klatt, times, rows, row_count, out, upper_levels))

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
