/* Seeded white noise. */
#ifndef SONORANT_NOISE_H
#define SONORANT_NOISE_H

#include <stdint.h>
#include <string.h>

/* SplitMix: near numbers give unrelated ones. */
static inline uint32_t scrambled(uint32_t x) {
    x = (x ^ x >> 16) * 0x85EBCA6Bu;
    x = (x ^ x >> 13) * 0xC2B2AE35u;
    return x ^ x >> 16;
}

/* Xorshift, for a word or a vector of them. */
#define ADVANCE_RANDOM(x) ((x) ^= (x) << 13, (x) ^= (x) >> 17, (x) ^= (x) << 5)

static inline uint32_t next_random(uint32_t x) { return ADVANCE_RANDOM(x); }

/* The difference of a word's two halves has a triangular distribution. The scale gives it a variance of 1. */
#define HALVES_APART(x) (((x) >> 16) - ((x) & 0xFFFF))
#define NOISE_SCALE (2.4494897f / 65536)

static inline float noise_of(uint32_t x) { return (float)(int32_t)HALVES_APART(x) * NOISE_SCALE; }

/* The words of next_random, made many at a time. Xorshift is linear, so by its characteristic polynomial each word is the
   xor of those 11, 12, 13, 14, 15, 17, 18, 23, 26 and 32 before it. In binary that holds for four times those distances
   too, and then no word has to wait for its neighbours. */
#define NOISE_PAST (4 * 32)
#define NOISE_BATCH 512

typedef struct {
    uint32_t words[NOISE_PAST + NOISE_BATCH];
    int taken, made;
} NoiseWords;

static inline void start_words(NoiseWords *noise, uint32_t random) {
    for (int n = 0; n < NOISE_PAST; n++) noise->words[n] = random = next_random(random);
    noise->taken = 0, noise->made = NOISE_PAST;
}

/* `count` must be NOISE_PAST or less. */
static inline const uint32_t *take_words(NoiseWords *noise, int count) {
    uint32_t *w = noise->words;
    if (noise->taken + count > noise->made) {
        memmove(w, w + noise->made - NOISE_PAST, NOISE_PAST * sizeof *w);
        noise->taken -= noise->made - NOISE_PAST, noise->made = NOISE_PAST + NOISE_BATCH;
        for (int n = NOISE_PAST; n < NOISE_PAST + NOISE_BATCH; n++)
            w[n] = w[n - 4 * 11] ^ w[n - 4 * 12] ^ w[n - 4 * 13] ^ w[n - 4 * 14] ^ w[n - 4 * 15] ^ w[n - 4 * 17] ^ w[n - 4 * 18] ^
                   w[n - 4 * 23] ^ w[n - 4 * 26] ^ w[n - 4 * 32];
    }
    noise->taken += count;
    return w + noise->taken - count;
}

#endif
