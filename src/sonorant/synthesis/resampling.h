/* The sums of a polyphase filter. resampling.py makes the weights, and says how they are laid out. */
#ifndef SONORANT_RESAMPLING_H
#define SONORANT_RESAMPLING_H

#include "processors.h"
#include "vectors.h"

#define GROUP_SAMPLES 8 /* neighbouring outputs, each in a lane of its own */
#define BATCH_FRAMES 8  /* frames that share one reading of the weights */

typedef struct {
    const float *weights;  /* by group, tap and lane */
    const int32_t *starts; /* each group's first input */
    int tap_count, frame_in, frame_out;
} Filter;

#if defined(__GNUC__) && !defined(SONORANT_PLAIN_C)
typedef float Lanes __attribute__((vector_size(4 * GROUP_SAMPLES)));

static inline void add_product(Lanes *sum, const float *weights, float x) {
    Lanes lanes;
    memcpy(&lanes, weights, sizeof lanes);
    *sum += lanes * x;
}
#else
typedef float Lanes[GROUP_SAMPLES];

static inline void add_product(Lanes *sum, const float *weights, float x) {
    for (int i = 0; i < GROUP_SAMPLES; i++) (*sum)[i] += weights[i] * x;
}
#endif

static inline void filter_batch(const Filter *filter, const float *in, float *out) {
    const float *weights = filter->weights;
    int step = filter->frame_in;
    for (int first = 0; first < filter->frame_out; first += GROUP_SAMPLES) {
        Lanes sums[BATCH_FRAMES];
        const float *x = in + filter->starts[first / GROUP_SAMPLES];
        memset(sums, 0, sizeof sums);
        for (int tap = 0; tap < filter->tap_count; tap++, x++, weights += GROUP_SAMPLES)
            for (int frame = 0; frame < BATCH_FRAMES; frame++) add_product(&sums[frame], weights, x[frame * step]);
        /* The last group is moved back, so that it ends with the frame. */
        int place = first + GROUP_SAMPLES > filter->frame_out ? filter->frame_out - GROUP_SAMPLES : first;
        for (int frame = 0; frame < BATCH_FRAMES; frame++)
            memcpy(out + frame * filter->frame_out + place, &sums[frame], sizeof sums[frame]);
    }
}

FOR_EACH_PROCESSOR(resample_batch, filter_batch, (const Filter *filter, const float *in, float *out), (filter, in, out))

#endif
