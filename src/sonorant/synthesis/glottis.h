/* The voice sources. Each period's flow derivative is added to a ring of samples when the glottis opens. */
#ifndef SONORANT_GLOTTIS_H
#define SONORANT_GLOTTIS_H

#include <stdint.h>

#define CORE_RATE_HZ 16000.0
#define PI 3.14159265358979323846
#define RING_SAMPLES 2048 /* holds the longest pulse: a delayed one at 20 Hz */

enum { IMPULSE = 1, KLGLOTT88 = 2, LF = 3 };

typedef struct {
    int source;
    double pitch_hz, open_percent, speed_percent, flutter_percent, diplophonia_percent, jitter_percent;
} PulseShape;

typedef struct {
    float ring[RING_SAMPLES];
    double next_opening; /* in samples */
    double half_period_end;
    int is_alternate;
    uint32_t random;
} Glottis;

double bessel_i0(double x); /* for Kaiser's window */
void glottis_make_tables(void);
void glottis_open(Glottis *glottis, const PulseShape *shape);
/* Moves the flow derivative of `count` samples out of the ring. */
void glottis_take(Glottis *glottis, int64_t first, int count, float *out);

#endif
