/* Helps compilers to work on several numbers at once. Every compiler gets the same results, to rounding. */
#ifndef SONORANT_VECTORS_H
#define SONORANT_VECTORS_H

#include <stdint.h>
#include <string.h>

/* GCC vectorizes a short loop well only if it has not unrolled it first. */
#if defined(__GNUC__) && !defined(__clang__)
#define KEEP_AS_LOOP _Pragma("GCC unroll 1")
#else
#define KEEP_AS_LOOP
#endif

/* UNROLLED makes a loop's counter a constant. TWICE_A_ROUND lets a filter's two memories swap places, and not be copied. */
#if defined(__GNUC__)
#define UNROLLED _Pragma("GCC unroll 16")
#define TWICE_A_ROUND _Pragma("GCC unroll 2")
#else
#define UNROLLED
#define TWICE_A_ROUND
#endif

/* `mask ? yes : no` with no branch. The mask's bits are all set, or none. */
static inline float chosen(int32_t mask, float yes, float no) {
    int32_t yes_bits, no_bits;
    memcpy(&yes_bits, &yes, sizeof yes), memcpy(&no_bits, &no, sizeof no);
    yes_bits = (mask & yes_bits) | (~mask & no_bits);
    memcpy(&yes, &yes_bits, sizeof yes);
    return yes;
}

static inline int is_all_zero(const float *values, int count) {
    int found = 0;
    KEEP_AS_LOOP for (int i = 0; i < count; i++) found |= values[i] != 0;
    return !found;
}

/* expf and cosf are calls, which no loop can be vectorized around. These are Taylor series, as exact as a float. */

/* For x from -80 to 80. */
static inline float exponential(float x) {
    int32_t twos = (int32_t)(x * 1.44269504f + 128.5f) - 128, bits = (twos + 127) << 23;
    float r = x - twos * 0.693359375f + twos * 2.12194440e-4f, scale; /* log 2, in two parts */
    memcpy(&scale, &bits, sizeof scale);
    float tail = 1 / 6.f + r * (1 / 24.f + r * (1 / 120.f + r * (1 / 720.f + r * (1 / 5040.f))));
    return scale * (1 + (r + r * r * (0.5f + r * tail)));
}

/* cos(pi x), for x from 0 to 1, as 1 - 2 sin^2 of half the angle: a low resonance needs its last digits. */
static inline float half_turn_cosine(float x) {
    float h = x * 1.57079633f, q = h * h;
    float tail = 1 / 120.f - q * (1 / 5040.f - q * (1 / 362880.f - q * (1 / 39916800.f - q * (1 / 6227020800.f))));
    float sine = h - h * q * (1 / 6.f - q * tail);
    return 1 - 2 * sine * sine;
}

#endif
