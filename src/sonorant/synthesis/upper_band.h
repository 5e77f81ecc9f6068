/* The noise above the band of the filters, made at the output's rate.

   Filtering it sample by sample would cost as much as the rest of the synthesizer. So a table of it is filtered once, and
   the sound is made of overlapping grains from random places in the table. */
#ifndef SONORANT_UPPER_BAND_H
#define SONORANT_UPPER_BAND_H

#include <stdint.h>

#define UPPER_TABLE_SAMPLES 16384
#define GRAIN_HOP 128 /* a grain is twice as long */
#define LEVEL_STEP 8  /* output samples from one reading of the level to the next */

typedef struct {
    float noise[UPPER_TABLE_SAMPLES + 2 * GRAIN_HOP], window[2 * GRAIN_HOP];
    int rate_hz;
} UpperNoise;

/* At its lower edge, the noise has the density of white noise of RMS 1 at the filters' rate. */
void upper_noise_make(UpperNoise *table, int rate_hz);
/* Adds the noise to `count` output samples, from number `first`. `levels` are at the filters' rate, from sample number
   `first_level`, which is no later than the last reading before `first`. Past their end, the last one holds. */
void upper_noise_add(const UpperNoise *table, uint32_t seed, const float *levels, int64_t first_level, int64_t level_count, int64_t first,
                     int64_t count, float *out);

#endif
