/* Seeded white noise. */
#ifndef SONORANT_NOISE_H
#define SONORANT_NOISE_H

#include <stdint.h>

/* SplitMix: near numbers give unrelated ones. */
static inline uint32_t scrambled(uint32_t x) {
    x = (x ^ x >> 16) * 0x85EBCA6Bu;
    x = (x ^ x >> 13) * 0xC2B2AE35u;
    return x ^ x >> 16;
}

/* Xorshift. */
static inline uint32_t next_random(uint32_t x) {
    x ^= x << 13;
    x ^= x >> 17;
    return x ^ x << 5;
}

/* The sum of the word's two halves has a triangular distribution, scaled to variance 1. */
static inline float noise_of(uint32_t x) { return (float)((int32_t)(x >> 16) - (int32_t)(x & 0xFFFF)) * (2.4494897f / 65536); }

#endif
