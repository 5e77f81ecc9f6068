/* From rows to samples, a block at a time. klatt_core.c compiles this for any processor, and klatt_avx2.c for AVX2. */
#ifndef SONORANT_KLATT_BLOCKS_H
#define SONORANT_KLATT_BLOCKS_H

#include <math.h>
#include <string.h>

#include "klatt_cascade.h"
#include "klatt_core.h"
#include "klatt_frication.h"
#include "upper_level.h"
#include "vectors.h"

#define NEPERS_PER_DB 0.115129255f
#define NEPERS_PER_HZ ((float)(-PI / CORE_RATE_HZ)) /* from a bandwidth to the logarithm of a pole's radius */

static inline float amplitude(float db) { return (db > 0 ? 1.0f : 0.0f) * exponential((db - 60) * NEPERS_PER_DB); }

/* Tilt is two equal one-pole low-passes, so that a large tilt spares the first harmonic. */
static inline float tilt_pole(float loss_db) {
    if (loss_db < 0.001f) return 0;
    double loss = exp(loss_db * log(10) / 20), q = (loss - cos(2 * PI * TILT_REFERENCE_HZ / CORE_RATE_HZ)) / (loss - 1);
    return (float)(q - sqrt(q * q - 1));
}

/* Of the frication's band-passes, whose peak gain is 1 at any frequency. Most blocks have no need of them. */
static inline void find_bands(const float *row, Coefficients *to) {
    if (to->has_bands) return;
    KEEP_AS_LOOP for (int i = 0; i < LANES; i++) {
        float radius = IS_BAND[i] * exponential(row[COLUMN_B2F + i] * BAND_WIDENING * NEPERS_PER_HZ);
        to->band_b[i] = 2 * radius * to->cosines[i + 1];
        to->band_c[i] = -radius * radius;
        to->band_gain[i] = to->frication * amplitude(row[COLUMN_A2 + i]);
    }
    to->has_bands = 1;
}

static inline void find_coefficients(const float *__restrict row, Coefficients *__restrict to) {
    float levels[LANES]; /* of the row's first columns, which include AV, AH and AF */
    to->tilt_pole = tilt_pole(row[COLUMN_TL]);
    KEEP_AS_LOOP for (int i = 0; i < LANES; i++) levels[i] = amplitude(row[i]);
    KEEP_AS_LOOP for (int i = 0; i < LINE_LANES; i++) { /* what the row holds past SECTIONS does no harm */
        float radius = exponential(row[COLUMN_B1 + i] * NEPERS_PER_HZ);
        to->cosines[i] = half_turn_cosine(row[COLUMN_F1 + i] * (float)(2 / CORE_RATE_HZ));
        to->b[i] = 2 * radius * to->cosines[i], to->c[i] = -radius * radius;
    }
    float voicing = row[COLUMN_F0] > 0 ? levels[COLUMN_AV] : 0;
    to->voicing = VOICING_PEAK * voicing;
    to->aspiration = ASPIRATION_RMS * levels[COLUMN_AH];
    to->frication = FRICATION_RMS * levels[COLUMN_AF];
    to->echo = row[COLUMN_RM] > 0 ? amplitude(row[COLUMN_RM]) : 0;
    to->modulation_depth = voicing < 0.1f ? 5 * voicing : 0.5f; /* Klatt's 50%, fading out below AV 40 */
    to->has_bands = 0;
    memset(to->band_gain, 0, sizeof to->band_gain);
    if (to->frication > 0) find_bands(row, to);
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

static inline void make_aspiration(Klatt *klatt, float to, int count, const float *__restrict modulation, float *__restrict out) {
    const uint32_t *words = take_words(&klatt->aspiration_noise, count);
    float from = klatt->coefficients.aspiration, step = (to - from) / count;
    for (int n = 0; n < count; n++) out[n] = noise_of(words[n]) * modulation[n] * (from + n * step);
}

static inline void write_upper_levels(Klatt *klatt, float to, int count, const float *modulation, float *levels) {
    float from = klatt->coefficients.upper, step = (to - from) / count;
    for (int n = 0; n < count; n++) levels[n] = modulation[n] * (from + n * step);
    klatt->has_upper_band = 1;
}

/* The cascade's line, and what the blocks that are still in it are owed. */
typedef struct {
    Line line;
    float echoes[TURNS]; /* the level at each block's end */
    float *unfinished;   /* the first sample of the oldest */
} Work;

static inline void sound_cascade(Klatt *klatt, Work *work, const Coefficients *to, int count, int has_aspiration) {
    unsigned now = work->line.turn, oldest = now - LINE_DELAY;
    work->echoes[TURN(now)] = to->echo;
    turn_line(&work->line, &klatt->memory, to, count, has_aspiration, work->unfinished);
    int finished_count = work->line.turns[TURN(now)].count[LINE_DELAY];
    if (finished_count == 0) return;
    room_add_echo(&klatt->room, work->echoes[TURN(oldest - 1)], work->echoes[TURN(oldest)], finished_count, work->unfinished);
    work->unfinished += finished_count;
}

static inline void render_block(Klatt *klatt, Work *work, const float *row, int count, float *out, float *upper_levels) {
    Coefficients to;
    find_coefficients(row, &to);
    to.upper = upper_levels && row[COLUMN_UB] > 0 ? amplitude(row[COLUMN_UB]) * top_noise_rms(&to) : 0;
    int has_aspiration = klatt->coefficients.aspiration > 0 || to.aspiration > 0;
    if (count > 0) {
        float modulation[BLOCK];
        Bands *bands = &klatt->memory.bands;
        make_pulses(klatt, row, &to, count, work->line.voice, modulation);
        if (has_aspiration) make_aspiration(klatt, to.aspiration, count, modulation, next_aspiration(&work->line));
        else memset(next_aspiration(&work->line), 0, sizeof work->line.aspiration[0]);
        if (!is_all_zero(to.band_gain, LANES) || !is_all_zero(klatt->coefficients.band_gain, LANES) || is_ringing(bands)) {
            find_bands(klatt->row, &klatt->coefficients), find_bands(row, &to);
            make_frication(bands, &klatt->coefficients, &to, count, modulation, out);
        }
        if (to.upper > 0 || klatt->coefficients.upper > 0) write_upper_levels(klatt, to.upper, count, modulation, upper_levels);
    }
    sound_cascade(klatt, work, &to, count, has_aspiration);
    klatt->coefficients = to;
    klatt->sample += count;
    memcpy(klatt->row, row, sizeof klatt->row);
}

static inline void render_rows(Klatt *klatt, const double *times, const float *rows, int64_t row_count, float *out, float *upper_levels) {
    Work work;
    start_line(&work.line, &klatt->coefficients);
    for (int turn = 0; turn < TURNS; turn++) work.echoes[turn] = klatt->coefficients.echo;
    work.unfinished = out;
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
            render_block(klatt, &work, done < length ? inner : row, count, out, upper_levels);
            out += count;
            if (upper_levels) upper_levels += count;
        } while (done < length);
    }
    for (int turn = 0; turn < LINE_DELAY; turn++) sound_cascade(klatt, &work, &klatt->coefficients, 0, 0);
}

#endif
