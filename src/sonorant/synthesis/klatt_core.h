/* The sample loop of the cascade/parallel formant synthesizer (Klatt 1980; Klatt and Klatt 1990). */
#ifndef SONORANT_KLATT_CORE_H
#define SONORANT_KLATT_CORE_H

#include "glottis.h"
#include "klatt_columns.h"
#include "noise.h"
#include "room.h"

#define BLOCK 80          /* the most samples between two sets of coefficients: 5 ms */
#define LANES (BANDS + 1) /* the bypass is the last */
#define LINE_LANES 16     /* the cascade's stages, in whole vectors */
#define INAUDIBLE 1e-9f   /* filter memory below this is cleared, long before it turns denormal */

/* What moves in a straight line, sample by sample, between two rows. A line between two stable
   resonators' coefficients is stable all the way. */
typedef struct {
    float b[LINE_LANES], c[LINE_LANES], cosines[LINE_LANES]; /* of the SECTIONS, in whole vectors */
    float band_b[LANES], band_c[LANES], band_gain[LANES];
    float voicing, aspiration, frication, tilt_pole, modulation_depth, echo, upper;
    int has_bands; /* if not, their gains are 0, and their b and c have not been worked out */
} Coefficients;

typedef struct {
    float x1[LANES], x2[LANES], u1[LANES], u2[LANES], y1[LANES], y2[LANES]; /* in, between and out of two filters */
    uint32_t random[LANES];
} Bands;

typedef struct {
    float newer[LINE_LANES], older[LINE_LANES]; /* the last two samples of each stage of the cascade */
    Bands bands;
} Memory;

typedef struct {
    Glottis glottis;
    Room room;
    Coefficients coefficients;
    Memory memory;
    float row[COLUMNS];
    NoiseWords aspiration_noise;
    int64_t sample;
    int has_row, has_upper_band; /* the second, once any level has been above 0 */
} Klatt;

void klatt_reset(Klatt *klatt, uint32_t seed);
/* Writes the samples from the last row given up to the last of these, to `out`, which is zeros. `upper_levels`, which
   is zeros or NULL, takes the level of the upper band at each. */
void klatt_render(Klatt *klatt, const double *times, const float *rows, int64_t row_count, float *out, float *upper_levels);
void klatt_render_avx2(Klatt *klatt, const double *times, const float *rows, int64_t row_count, float *out, float *upper_levels);
/* Whether the times rise from 0 or later, and every value is within its limits. There must be a row. */
int klatt_accepts(const double *times, const float *rows, int64_t row_count, const float *lows, const float *highs);
/* Turns the level down, in place, where it would clip. Returns the envelope for the next call. */
float limit_peaks(float *samples, int64_t count, float envelope, double rate_hz);

#endif
