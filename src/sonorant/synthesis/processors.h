/* Code for the vectors that a processor has, chosen when it runs. */
#ifndef SONORANT_PROCESSORS_H
#define SONORANT_PROCESSORS_H

/* Defines `name` to run `body`, which is compiled once more, with all that it calls, for each width of vector that an
   x86 processor may have. */
#if defined(__GNUC__) && defined(__x86_64__) && defined(__linux__) && !defined(SONORANT_PLAIN_C)
#define CHOOSES_BY_PROCESSOR
#define HAS_AVX2 (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
#define FOR_EACH_PROCESSOR(name, body, parameters, arguments)                                                  \
    __attribute__((target("avx2,fma"), flatten)) static void name##_avx2 parameters { body arguments; }        \
    __attribute__((target("avx512vl,fma"), flatten)) static void name##_avx512 parameters { body arguments; } \
    void name parameters {                                                                                     \
        if (__builtin_cpu_supports("avx512vl")) name##_avx512 arguments;                                       \
        else if (HAS_AVX2) name##_avx2 arguments;                                                              \
        else body arguments;                                                                                   \
    }
#else
#define FOR_EACH_PROCESSOR(name, body, parameters, arguments) \
    void name parameters { body arguments; }
#endif

#endif
