#include "room.h"

#include <math.h>
#include <string.h>

#include "processors.h"

/* A feedback delay network (Jot 1991). The delays are primes, and the gains are exp(-delay / 40 ms) / 2,
   with the 2 that a Hadamard matrix needs to keep energy. */
static const int DELAYS[ROOM_LINES] = {149, 211, 293, 401};
static const float GAINS[ROOM_LINES] = {0.3962f, 0.3596f, 0.3163f, 0.2672f};
#define UNIT_ENERGY 1.1f
#define INAUDIBLE 1e-9f

static inline void mix(const float *__restrict old, float *__restrict w, float *__restrict x, float *__restrict y, float *__restrict z,
                       float level, float step, int count, float *__restrict samples) {
    const float *old_x = old + ROOM_LINE_SAMPLES, *old_y = old_x + ROOM_LINE_SAMPLES, *old_z = old_y + ROOM_LINE_SAMPLES;
    for (int n = 0; n < count; n++) {
        float a = GAINS[0] * old[n], b = GAINS[1] * old_x[n], c = GAINS[2] * old_y[n], d = GAINS[3] * old_z[n], in = samples[n];
        /* 1 or 0, without a branch */
        float is_audible = 0.5f + copysignf(0.5f, fabsf(a) + fabsf(b) + fabsf(c) + fabsf(d) - INAUDIBLE);
        a *= is_audible, b *= is_audible, c *= is_audible, d *= is_audible;
        w[n] = a + b + c + d + in, x[n] = a - b + c - d - in, y[n] = a + b - c - d + in, z[n] = a - b - c + d + in;
        samples[n] += UNIT_ENERGY * (level + n * step) * (a + b - c + d);
    }
}

static inline void add_echo(Room *room, float from, float to, int count, float *samples) {
    if (from == 0 && to == 0) return;
    /* The lines slide along their buffers, and are moved back now and then: a ring would break up the loop. */
    int must_move = room->oldest + DELAYS[ROOM_LINES - 1] + count > ROOM_LINE_SAMPLES;
    float *ends[ROOM_LINES];
    for (int i = 0; i < ROOM_LINES; i++) {
        float *line = room->lines + i * ROOM_LINE_SAMPLES;
        if (must_move) memmove(line, line + room->oldest, DELAYS[i] * sizeof *line);
        ends[i] = line + (must_move ? 0 : room->oldest) + DELAYS[i];
    }
    if (must_move) room->oldest = 0;
    mix(room->lines + room->oldest, ends[0], ends[1], ends[2], ends[3], from, (to - from) / count, count, samples);
    room->oldest += count;
}

FOR_EACH_PROCESSOR(room_add_echo, add_echo, (Room *room, float from, float to, int count, float *samples),
                   (room, from, to, count, samples))
