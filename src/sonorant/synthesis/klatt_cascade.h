/* The cascade, for klatt_blocks.h: the tilt, the nasal zero and pole, the tracheal zero and pole, then the formants.
   The highest formant comes first: the high ones would turn any kink from a moving low one into a click.

   A pole is y = a x + b y[-1] + c y[-2], with a = 1 - b - c. A zero is its inverse.

   It is an assembly line. Each stage has a lane of its own, and works on the block that the stage before it has just
   finished, so all of them move at once and none waits for another. A block comes out LINE_DELAY turns after it went in. */
#ifndef SONORANT_KLATT_CASCADE_H
#define SONORANT_KLATT_CASCADE_H

#include <math.h>
#include <stddef.h>

#include "klatt_core.h"
#include "lanes.h"
#include "vectors.h"

#define TILT_STAGES 2 /* aspiration joins after these */
#define STAGES (TILT_STAGES + SECTIONS)
#define LINE_DELAY STAGES /* the lane after the last stage hands the block out */
#define TURNS 16 /* that the line plans for: a power of 2, and more than LINE_DELAY */
#define TURN(turn) ((turn) & (TURNS - 1))

static const int CASCADE_ORDER[SECTIONS] = {POLES, FORMANTS, POLES + 1, FORMANTS + 1, 7, 6, 5, 4, 3, 2, 1, 0};
/* A bit for each lane. */
#define VOICE_LANE 1u
#define ASPIRATION_LANE (1u << TILT_STAGES)
#define ZERO_LANES (5u << TILT_STAGES)

/* For each lane: how many samples its block has, and its coefficients at the block's end. */
typedef struct {
    float b[LINE_LANES], c[LINE_LANES];
    int32_t count[LINE_LANES];
} Turn;

typedef struct {
    /* What the lanes gave in the last turn, and what they give in this one. A lane reads one place to its left. */
    VECTOR_ALIGNED float passed[2][(1 + BLOCK) * LINE_LANES];
    Turn turns[TURNS];
    float voice[BLOCK], aspiration[2 * TILT_STAGES][BLOCK];
    unsigned turn;
    int quiet_turns; /* since anything came in or rang */
} Line;

typedef struct {
    float a[LINE_LANES], b[LINE_LANES], c[LINE_LANES], a_step[LINE_LANES], b_step[LINE_LANES], c_step[LINE_LANES];
    float newer[LINE_LANES], older[LINE_LANES];
} Stages;

static inline void plan_block(Line *line, const Coefficients *to, int count) {
    for (int lane = 0; lane < STAGES; lane++) {
        Turn *turn = &line->turns[TURN(line->turn + lane)];
        turn->b[lane] = lane < TILT_STAGES ? to->tilt_pole : to->b[CASCADE_ORDER[lane - TILT_STAGES]];
        turn->c[lane] = lane < TILT_STAGES ? 0 : to->c[CASCADE_ORDER[lane - TILT_STAGES]];
        turn->count[lane] = count;
    }
    line->turns[TURN(line->turn + LINE_DELAY)].count[LINE_DELAY] = count;
}

/* As if it were full of blocks with no samples. */
static inline void start_line(Line *line, const Coefficients *at) {
    memset(line, 0, sizeof *line);
    plan_block(line, at, 0);
    Turn still = {{0}};
    for (int lane = STAGES; lane < LINE_LANES; lane++) still.b[lane] = 1; /* so a is 0, and the spare lanes give nothing */
    for (int lane = 0; lane < STAGES; lane++) still.b[lane] = line->turns[lane].b[lane], still.c[lane] = line->turns[lane].c[lane];
    for (int turn = 0; turn < TURNS; turn++) line->turns[turn] = still;
}

/* Where the aspiration of the block that goes in next is to be written. */
static inline float *next_aspiration(Line *line) { return line->aspiration[(line->turn + TILT_STAGES) % (2 * TILT_STAGES)]; }

static inline void start_stages(Stages *__restrict s, const Turn *from, const Turn *to, const Memory *memory) {
    KEEP_AS_LOOP for (int i = 0; i < LINE_LANES; i++) {
        float step = 1.0f / (to->count[i] + (to->count[i] == 0));
        s->b[i] = from->b[i], s->b_step[i] = (to->b[i] - s->b[i]) * step;
        s->c[i] = from->c[i], s->c_step[i] = (to->c[i] - s->c[i]) * step;
        s->a[i] = 1 - s->b[i] - s->c[i], s->a_step[i] = -s->b_step[i] - s->c_step[i];
        s->newer[i] = memory->newer[i], s->older[i] = memory->older[i];
    }
}

/* The stages whose blocks have ended by sample `n` run on with the rest, to no purpose. They must stay stable. */
static inline void hold_ended_stages(Stages *__restrict s, const Turn *turn, int n) {
    KEEP_AS_LOOP for (int i = 0; i < LINE_LANES; i++) {
        int32_t has_ended = -(turn->count[i] <= n);
        s->a_step[i] = chosen(has_ended, 0, s->a_step[i]);
        s->b_step[i] = chosen(has_ended, 0, s->b_step[i]), s->c_step[i] = chosen(has_ended, 0, s->c_step[i]);
    }
}

/* Of the stages whose blocks end at sample `n`. */
static inline void keep_memory(const Stages *s, const Turn *turn, int n, Memory *__restrict memory) {
    KEEP_AS_LOOP for (int i = 0; i < LINE_LANES; i++) {
        int32_t ends = -(turn->count[i] == n), is_inaudible = -(fabsf(s->newer[i]) + fabsf(s->older[i]) < INAUDIBLE);
        memory->newer[i] = chosen(ends, chosen(is_inaudible, 0, s->newer[i]), memory->newer[i]);
        memory->older[i] = chosen(ends, chosen(is_inaudible, 0, s->older[i]), memory->older[i]);
    }
}

/* The part of a vector's worth of stages that changes at each sample. */
typedef struct {
    Floats a, b, c, newer, older;
} Moving;

/* What a turn reads and writes. `in` and `out` have a row of lanes for each sample; `finished` is the last stage's. */
typedef struct {
    const float *voice, *aspiration, *in;
    float *out, *finished;
} Signals;

ALWAYS_INLINE Moving load_moving(const Stages *s, int lane) {
    Moving m = {load(s->a + lane), load(s->b + lane), load(s->c + lane), load(s->newer + lane), load(s->older + lane)};
    return m;
}

ALWAYS_INLINE void store_moving(Stages *s, int lane, Moving m) {
    store(s->a + lane, m.a), store(s->b + lane, m.b), store(s->c + lane, m.c);
    store(s->newer + lane, m.newer), store(s->older + lane, m.older);
}

/* Sample `n` of the stages from `lane` on. A zero comes out upside down, and the other zero turns it back. */
ALWAYS_INLINE Moving moved(Moving m, const Stages *s, int lane, Signals signals, ptrdiff_t n) {
    const unsigned voice = VOICE_LANE >> lane, aspiration = ASPIRATION_LANE >> lane & ALL_LANES, zeros = ZERO_LANES >> lane & ALL_LANES;
    Floats x = load(signals.in + n * LINE_LANES + lane);
    if (voice) x += in_lanes(voice, in_every_lane(1), in_every_lane(0)) * signals.voice[n];
    if (aspiration) x += in_lanes(aspiration, in_every_lane(1), in_every_lane(0)) * signals.aspiration[n];
    Floats y = in_lanes(zeros, in_every_lane(-1), m.a) * x + m.c * m.older + m.b * m.newer;
    store(signals.out + n * LINE_LANES + lane, zeros ? y * in_lanes(zeros, 1 / m.a, in_every_lane(1)) : y);
    if (voice) signals.finished[n] = signals.in[n * LINE_LANES + LINE_DELAY];
    m.older = m.newer, m.newer = in_lanes(zeros, x, y);
    m.a += load(s->a_step + lane), m.b += load(s->b_step + lane), m.c += load(s->c_step + lane);
    return m;
}

/* Two vectors at once keep the processor busy, and fit in its registers. */
ALWAYS_INLINE void run_two_vectors(Stages *s, int lane, Signals signals, int first, int end) {
    Moving one = load_moving(s, lane), other = load_moving(s, lane + WIDTH);
    TWICE_A_ROUND for (ptrdiff_t n = first; n < end; n++) {
        one = moved(one, s, lane, signals, n);
        other = moved(other, s, lane + WIDTH, signals, n);
    }
    store_moving(s, lane, one), store_moving(s, lane + WIDTH, other);
}

static inline void run_stages(Stages *s, Signals signals, int first, int end) {
    UNROLLED for (int lane = 0; lane < STAGES; lane += 2 * WIDTH) run_two_vectors(s, lane, signals, first, end);
}

/* The first sample after `n` at which some lane's block ends, or more than BLOCK if there is none. */
static inline int next_end(const Turn *turn, int n) {
    uint32_t least = BLOCK;
    KEEP_AS_LOOP for (int lane = 0; lane < LINE_LANES; lane++) {
        uint32_t way = (uint32_t)(turn->count[lane] - n - 1); /* huge for a block that has ended */
        least = way < least ? way : least;
    }
    return n + 1 + (int)least;
}

/* Takes in a block, whose voice and aspiration have been written. Adds the block that comes out to `out`. */
static inline void turn_line(Line *line, Memory *memory, const Coefficients *to, int count, int has_aspiration, float *out) {
    plan_block(line, to, count);
    unsigned now = line->turn++;
    int is_quiet = !has_aspiration && is_all_zero(memory->newer, LINE_LANES) && is_all_zero(memory->older, LINE_LANES) &&
                   is_all_zero(line->voice, count);
    line->quiet_turns = is_quiet ? line->quiet_turns + 1 : 0;
    if (line->quiet_turns == TURNS) memset(line->passed, 0, sizeof line->passed);
    if (line->quiet_turns >= TURNS) return;

    const Turn *last = &line->turns[TURN(now - 1)], *turn = &line->turns[TURN(now)];
    float finished[BLOCK];
    Signals signals = {line->voice, line->aspiration[now % (2 * TILT_STAGES)], line->passed[now % 2] + LINE_LANES - 1,
                       line->passed[(now + 1) % 2] + LINE_LANES, finished};
    VECTOR_ALIGNED Stages stages;
    start_stages(&stages, last, turn, memory);
    for (int n = 0, end; (end = next_end(turn, n)) <= BLOCK; n = end) {
        hold_ended_stages(&stages, turn, n);
        run_stages(&stages, signals, n, end);
        keep_memory(&stages, turn, end, memory);
    }
    for (int n = 0; n < turn->count[LINE_DELAY]; n++) out[n] += finished[n];
}

#endif
