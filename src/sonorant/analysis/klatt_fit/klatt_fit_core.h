#ifndef SONORANT_KLATT_FIT_CORE_H
#define SONORANT_KLATT_FIT_CORE_H

#include "../../synthesis/klatt_columns.h"

#define MOST_BINS 96
#define FLOOR_BINS 65

/* Bin k of a frame lies at (k + 1) times its spacing, which is F0 where it is voiced. */
typedef struct {
    int count;
    const int *bin_counts;
    const float *spacings_hz, *powers, *weights, *floor;
    float *values;
} Frames;

/* Means and precisions are frames by columns; a precision of 0 holds that value still. The rest are by column. */
typedef struct {
    const float *means, *precisions, *stiffness, *largest_steps, *lows, *highs;
} Priors;

void klatt_fit_make_tables(void);
double klatt_fit_sweep(const Frames *frames, const Priors *priors, int is_backward);
void klatt_fit_predict(const Frames *frames, float *powers);

#endif
