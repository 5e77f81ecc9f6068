/* klatt_blocks.h once more, for x86 processors with AVX2. Those with AVX-512 take it too. */
#include <math.h>
#include <stdint.h>
#include <string.h>

#include "processors.h"

#ifdef CHOOSES_BY_PROCESSOR

#ifdef __clang__
#pragma clang attribute push(__attribute__((target("avx2,fma"))), apply_to = function)
#else
#pragma GCC target("avx2,fma")
#endif

#define FOR_AVX2
#include "klatt_blocks.h"

void klatt_render_avx2(Klatt *klatt, const double *times, const float *rows, int64_t row_count, float *out, float *upper_levels) {
    render_rows(klatt, times, rows, row_count, out, upper_levels);
}

#ifdef __clang__
#pragma clang attribute pop
#endif

#endif
