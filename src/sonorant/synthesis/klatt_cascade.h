/* The cascade, for klatt_core.c: the nasal zero and pole, the tracheal zero and pole, then the formants.
   The highest formant comes first: the high ones would turn any kink from a moving low one into a click.

   A pole is y = a x + b y[-1] + c y[-2], with a = 1 - b - c. A zero is its inverse. */
#ifndef SONORANT_KLATT_CASCADE_H
#define SONORANT_KLATT_CASCADE_H

#include "klatt_core.h"
#include "noise.h"
#include "vectors.h"

typedef struct {
    float voice[BLOCK], tilt_pole[BLOCK], aspiration[BLOCK];
} SourceLevels;

typedef struct {
    float tilt1, tilt2;
    uint32_t random;
} Source;

/* Tilted voicing, and aspiration. Made inside the cascade's loop, their arithmetic fills its waits. */
static inline float next_source(const SourceLevels *levels, Source *s, int n) {
    s->tilt1 = levels->voice[n] + levels->tilt_pole[n] * s->tilt1;
    s->tilt2 = (1 - levels->tilt_pole[n]) * s->tilt1 + levels->tilt_pole[n] * s->tilt2;
    return s->tilt2 + noise_of(s->random = next_random(s->random)) * levels->aspiration[n];
}

static const int CASCADE_ORDER[SECTIONS] = {POLES, FORMANTS, POLES + 1, FORMANTS + 1, 7, 6, 5, 4, 3, 2, 1, 0};

#if defined(__GNUC__) && !defined(SONORANT_PLAIN_C)

#ifdef CHOOSES_BY_PROCESSOR
#include "klatt_cascade_wide.h"
#endif

/* Each section has a lane of its own, and works one sample behind the section before it, so all move at once. */
typedef float Four __attribute__((vector_size(16)));
typedef int32_t FourMasks __attribute__((vector_size(16)));

typedef struct {
    Four a, b, c, a_step, b_step, c_step, newer, older, out, lag;
} Sections;

static inline Four gather(const float *values, int first, int stride) {
    const int *order = CASCADE_ORDER + first;
    return (Four){values[order[0]], values[order[stride]], values[order[2 * stride]], values[order[3 * stride]]};
}

static inline Sections load_sections(const Klatt *klatt, const Coefficients *to, int first, int stride, int count) {
    Sections s;
    s.b = gather(klatt->coefficients.b, first, stride), s.c = gather(klatt->coefficients.c, first, stride);
    s.b_step = (gather(to->b, first, stride) - s.b) * (1.0f / count);
    s.c_step = (gather(to->c, first, stride) - s.c) * (1.0f / count);
    s.a = 1 - s.b - s.c, s.a_step = -s.b_step - s.c_step;
    s.out = s.newer = gather(klatt->memory.cascade1, first, stride), s.older = gather(klatt->memory.cascade2, first, stride);
    s.lag = (Four){0, 1, 2, 3} * (float)stride + (float)first;
    return s;
}

static inline void store_sections(Memory *memory, int first, int stride, Sections s) {
    for (int lane = 0; lane < 4; lane++) {
        int section = CASCADE_ORDER[first + lane * stride];
        memory->cascade1[section] = s.newer[lane], memory->cascade2[section] = s.older[lane];
    }
}

static inline Four choose(FourMasks mask, Four yes, Four no) { return (Four)((mask & (FourMasks)yes) | (~mask & (FourMasks)no)); }

#if defined(__clang__)
#define SHUFFLE(one, other, ...) __builtin_shufflevector(one, other, __VA_ARGS__)
#else
#define SHUFFLE(one, other, ...) __builtin_shuffle(one, other, (FourMasks){__VA_ARGS__})
#endif
#define LAST_THEN_THREE(one, other) SHUFFLE(one, other, 3, 4, 5, 6)
#define FOR_ZEROS_AND_POLES(zeros, poles) SHUFFLE(zeros, poles, 0, 5, 2, 7)

static inline Sections advanced(Sections s, Four newest, Four out) {
    s.older = s.newer, s.newer = newest, s.out = out;
    s.a += s.a_step, s.b += s.b_step, s.c += s.c_step;
    return s;
}

static inline Sections run_formants(Sections s, Four x) {
    Four y = s.c * s.older + s.b * s.newer + s.a * x;
    return advanced(s, y, y);
}

static inline Sections run_pairs(Sections s, Four x) {
    Four inverse = 1 / s.a, ones = {1, 1, 1, 1}, of_past = FOR_ZEROS_AND_POLES(-inverse, ones);
    Four y = of_past * s.c * s.older + of_past * s.b * s.newer + FOR_ZEROS_AND_POLES(inverse, s.a) * x;
    return advanced(s, FOR_ZEROS_AND_POLES(x, y), y);
}

/* Near a block's ends, a lane waits while its sample is outside the block. */
static inline Sections unless_outside(Sections moved, Sections s, int n, int count) {
    FourMasks is_inside = (s.lag <= (float)n) & (s.lag > (float)(n - count));
    s.newer = choose(is_inside, moved.newer, s.newer), s.older = choose(is_inside, moved.older, s.older);
    s.a = choose(is_inside, moved.a, s.a), s.b = choose(is_inside, moved.b, s.b), s.c = choose(is_inside, moved.c, s.c);
    s.out = moved.out;
    return s;
}

static inline void run_cascade(Klatt *klatt, const Coefficients *to, const SourceLevels *levels, Source *source, int count, float *samples) {
#ifdef CHOOSES_BY_PROCESSOR
    if (__builtin_cpu_supports("avx512vl")) {
        run_wide_cascade(klatt, to, levels, source, count, samples);
        return;
    }
#endif
    const int delay = SECTIONS - 1;
    Sections pairs = load_sections(klatt, to, 0, 1, count);
    Sections even = load_sections(klatt, to, 4, 2, count), odd = load_sections(klatt, to, 5, 2, count);
    for (int n = 0; n < count + delay; n++) {
        for (; delay <= n && n < count; n++) {
            float newest = next_source(levels, source, n);
            Four x = {newest, newest, newest, newest}, into_even = LAST_THEN_THREE(pairs.out, odd.newer);
            odd = run_formants(odd, even.newer);
            even = run_formants(even, into_even);
            pairs = run_pairs(pairs, LAST_THEN_THREE(x, pairs.out));
            samples[n - delay] = odd.newer[3];
        }
        Four x = {0, 0, 0, n < count ? next_source(levels, source, n) : 0}, into_even = LAST_THEN_THREE(pairs.out, odd.newer);
        odd = unless_outside(run_formants(odd, even.newer), odd, n, count);
        even = unless_outside(run_formants(even, into_even), even, n, count);
        if (n < count + 3) pairs = unless_outside(run_pairs(pairs, LAST_THEN_THREE(x, pairs.out)), pairs, n, count);
        if (n >= delay) samples[n - delay] = odd.newer[3];
    }
    store_sections(&klatt->memory, 0, 1, pairs);
    store_sections(&klatt->memory, 4, 2, even), store_sections(&klatt->memory, 5, 2, odd);
}

#else /* The same, one section after another, for compilers with no vector types. */

static inline void run_cascade(Klatt *klatt, const Coefficients *to, const SourceLevels *levels, Source *source, int count, float *samples) {
    for (int n = 0; n < count; n++) samples[n] = next_source(levels, source, n);
    for (int place = 0; place < SECTIONS; place++) {
        int i = CASCADE_ORDER[place];
        float b = klatt->coefficients.b[i], c = klatt->coefficients.c[i], a = 1 - b - c;
        float b_step = (to->b[i] - b) / count, c_step = (to->c[i] - c) / count;
        float newer = klatt->memory.cascade1[i], older = klatt->memory.cascade2[i];
        for (int n = 0; n < count; n++) {
            float x = samples[n];
            samples[n] = i < POLES ? a * x + c * older + b * newer : (x - b * newer - c * older) / a;
            older = newer, newer = i < POLES ? samples[n] : x;
            a -= b_step + c_step, b += b_step, c += c_step;
        }
        klatt->memory.cascade1[i] = newer, klatt->memory.cascade2[i] = older;
    }
}

#endif
#endif
