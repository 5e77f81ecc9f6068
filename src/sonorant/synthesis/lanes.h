/* Several filters side by side, each in a lane of a vector. Left to itself, a compiler keeps their memory out of the
   registers. WIDTH is that of the processor for which the file is compiled, and 1 where there are no vector types. */
#ifndef SONORANT_LANES_H
#define SONORANT_LANES_H

#include <stdint.h>
#include <string.h>

#if defined(__GNUC__) && !defined(SONORANT_PLAIN_C)

#ifdef FOR_AVX2
#define WIDTH 8
#define LANE_NUMBERS {0, 1, 2, 3, 4, 5, 6, 7}
#else
#define WIDTH 4
#define LANE_NUMBERS {0, 1, 2, 3}
#endif
typedef float Floats __attribute__((vector_size(4 * WIDTH)));
typedef int32_t Integers __attribute__((vector_size(4 * WIDTH)));
typedef uint32_t Words __attribute__((vector_size(4 * WIDTH)));
#define AS_FLOATS(integers) __builtin_convertvector(integers, Floats)
#define ALWAYS_INLINE static inline __attribute__((always_inline))
#define VECTOR_ALIGNED __attribute__((aligned(64)))

/* `yes` in the lanes whose bits are set, which should be a constant. */
ALWAYS_INLINE Floats in_lanes(unsigned bits, Floats yes, Floats no) {
    Integers numbers = LANE_NUMBERS, is_set = ((Integers){0} + (int32_t)bits) >> numbers & 1;
#ifdef __clang__
    return (Floats)((-is_set & (Integers)yes) | (~-is_set & (Integers)no));
#else
    return __builtin_shuffle(no, yes, numbers + WIDTH * is_set);
#endif
}

typedef float Four __attribute__((vector_size(16)));

ALWAYS_INLINE Four neighbours_added(Four x, Four y) {
#ifdef __clang__
    return __builtin_shufflevector(x, y, 0, 2, 4, 6) + __builtin_shufflevector(x, y, 1, 3, 5, 7);
#else
    typedef int32_t Places __attribute__((vector_size(16)));
    return __builtin_shuffle(x, y, (Places){0, 2, 4, 6}) + __builtin_shuffle(x, y, (Places){1, 3, 5, 7});
#endif
}

ALWAYS_INLINE Four halves_added(const float *row) {
    Four first, second;
    memcpy(&first, row, sizeof first), memcpy(&second, row + 4, sizeof second);
    return first + second;
}

/* The sums of four rows of eight. */
ALWAYS_INLINE void sum_four_rows(const float *rows, float *sums) {
    Four all = neighbours_added(neighbours_added(halves_added(rows), halves_added(rows + 8)),
                                neighbours_added(halves_added(rows + 16), halves_added(rows + 24)));
    memcpy(sums, &all, sizeof all);
}

#else

#define WIDTH 1
typedef float Floats;
typedef int32_t Integers;
typedef uint32_t Words;
#define AS_FLOATS(integers) ((float)(integers))
#define ALWAYS_INLINE static inline
#define VECTOR_ALIGNED

ALWAYS_INLINE Floats in_lanes(unsigned bits, Floats yes, Floats no) { return bits & 1 ? yes : no; }

ALWAYS_INLINE void sum_four_rows(const float *rows, float *sums) {
    for (int n = 0; n < 4; n++, rows += 8)
        sums[n] = ((rows[0] + rows[4]) + (rows[1] + rows[5])) + ((rows[2] + rows[6]) + (rows[3] + rows[7]));
}

#endif

#define ALL_LANES ((1u << WIDTH) - 1)

ALWAYS_INLINE Floats in_every_lane(float value) {
    Floats zeros = {0};
    return value - zeros;
}

ALWAYS_INLINE Floats load(const float *values) {
    Floats lanes;
    memcpy(&lanes, values, sizeof lanes);
    return lanes;
}

ALWAYS_INLINE void store(float *values, Floats lanes) { memcpy(values, &lanes, sizeof lanes); }

#endif
