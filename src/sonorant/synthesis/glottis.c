#include "glottis.h"

#include <math.h>
#include <string.h>

#include "noise.h"

/* A sampled corner would alias, so each is replaced by its band-limited form (Brandt's BLEP).
   The forms ring ahead of the corner, and so every pulse comes HALF_TAPS samples late. */
#define HALF_TAPS 12
#define TAPS (2 * HALF_TAPS)
#define PHASES 64
#define FINE_POINTS (TAPS * PHASES + 1)
#define CUTOFF 0.45 /* cycles a sample */
#define KAISER_BETA 6.0

#define LOWEST_PITCH_HZ 20.0
#define IMPULSE_BANDWIDTH_HZ 100.0 /* Klatt 1980's RGP */
#define LF_RETURN_SHARE 0.004      /* of the period; TL stands for any slower closure */
#define LF_OVERSAMPLING 8
#define MEAN_NOISE_STEP 1.143 /* the mean distance between two values of noise_of */

typedef float Form[PHASES + 1][TAPS];
static Form impulse_form, step_residue, ramp_residue;

double bessel_i0(double x) {
    double sum = 1, term = 1;
    for (int k = 1; k < 24; k++) {
        term *= x * x / (4.0 * k * k);
        sum += term;
    }
    return sum;
}

void glottis_make_tables(void) {
    static double impulse[FINE_POINTS], step[FINE_POINTS], ramp[FINE_POINTS];
    for (int i = 0; i < FINE_POINTS; i++) {
        double t = (double)i / PHASES - HALF_TAPS, u = t / HALF_TAPS;
        impulse[i] = (t ? sin(2 * PI * CUTOFF * t) / (PI * t) : 2 * CUTOFF) * bessel_i0(KAISER_BETA * sqrt(1 - u * u));
        step[i] = i ? step[i - 1] + (impulse[i - 1] + impulse[i]) / (2 * PHASES) : 0;
        ramp[i] = i ? ramp[i - 1] + (step[i - 1] + step[i]) / (2 * PHASES) : 0;
    }
    double area = step[FINE_POINTS - 1];
    for (int phase = 0; phase <= PHASES; phase++)
        for (int tap = 0; tap < TAPS; tap++) {
            int i = tap * PHASES + phase, is_after = tap >= HALF_TAPS;
            impulse_form[phase][tap] = (float)(impulse[i] / area);
            step_residue[phase][tap] = (float)(step[i] / area - is_after);
            ramp_residue[phase][tap] = (float)(ramp[i] / area - is_after * ((double)i / PHASES - HALF_TAPS));
        }
}

static float *ring_at(Glottis *glottis, int64_t sample) { return &glottis->ring[sample & (RING_SAMPLES - 1)]; }

/* How many of `count` samples come before the ring wraps round. */
static int unwrapped_count(int64_t first, int count) {
    int room = RING_SAMPLES - (int)(first & (RING_SAMPLES - 1));
    return count < room ? count : room;
}

static inline void add_values(Glottis *glottis, int64_t first, int count, const float *__restrict values) {
    float *start = ring_at(glottis, first);
    int run = unwrapped_count(first, count);
    for (int n = 0; n < run; n++) start[n] += values[n];
    for (int n = run; n < count; n++) glottis->ring[n - run] += values[n];
}

void glottis_take(Glottis *glottis, int64_t first, int count, float *out) {
    for (int done = 0, run; done < count; done += run) {
        run = unwrapped_count(first + done, count - done);
        memcpy(out + done, ring_at(glottis, first + done), run * sizeof *out);
        memset(ring_at(glottis, first + done), 0, run * sizeof *out);
    }
}

static void add_form(Glottis *glottis, Form form, double time, double size) {
    int64_t first = (int64_t)ceil(time);
    double position = (first - time) * PHASES;
    int phase = position < PHASES ? (int)position : PHASES - 1;
    float upper = (float)(size * (position - phase)), lower = (float)size - upper;
    float values[TAPS];
    for (int tap = 0; tap < TAPS; tap++) values[tap] = lower * form[phase][tap] + upper * form[phase + 1][tap];
    add_values(glottis, first - HALF_TAPS, TAPS, values);
}

/* Klatt 1980: an impulse through a two-pole low-pass, then radiation. */
static void add_filtered_impulse(Glottis *glottis, double start, double size) {
    double decay = PI * IMPULSE_BANDWIDTH_HZ / CORE_RATE_HZ;
    for (int64_t n = (int64_t)ceil(start); (n - start) * decay < 14; n++) {
        double x = (n - start) * decay;
        *ring_at(glottis, n) += (float)(size * (x - 1) * exp(-x));
    }
    add_form(glottis, step_residue, start, -size);
    add_form(glottis, ramp_residue, start, 2 * size * decay);
}

/* Klatt and Klatt 1990: flow a t^2 - b t^3, whose derivative 2x - 3x^2 ends at -1. */
static void add_klglott88(Glottis *glottis, double start, double open, double size) {
    double end = start + open, per_sample = 1 / open;
    int64_t first = (int64_t)ceil(start);
    int count = (int)((int64_t)ceil(end) - first);
    float values[RING_SAMPLES], offset = (float)(first - start);
    for (int n = 0; n < count; n++) {
        float x = (n + offset) * (float)per_sample;
        values[n] = (float)size * x * (2 - 3 * x);
    }
    add_values(glottis, first, count, values);
    add_form(glottis, ramp_residue, start, 2 * size * per_sample);
    add_form(glottis, step_residue, end, size);
    add_form(glottis, ramp_residue, end, 4 * size * per_sample);
}

/* The growth that brings the LF model's flow back to zero. Time is in open phases. */
static double lf_growth(double angle, double return_time) {
    double low = -10, high = 60, sine = sin(angle), cosine = cos(angle);
    for (int i = 0; i < 32; i++) {
        double a = (low + high) / 2;
        double flow = (a * sine - angle * cosine + angle * exp(-a)) / (-sine * (a * a + angle * angle));
        *(flow > return_time ? &low : &high) = a;
    }
    return low;
}

/* Fant, Liljencrants and Lin 1985. It has no jump, so a finer grid is enough against aliasing. */
static void add_lf(Glottis *glottis, double start, double open, double period, double speed_percent, double size) {
    double angle = PI * (1 + 100 / speed_percent), return_time = LF_RETURN_SHARE * period / open;
    double growth = lf_growth(angle, return_time), scale = -1 / sin(angle);
    int open_steps = (int)ceil(open * LF_OVERSAMPLING);
    for (int i = 0; i < open_steps * (1 + 10 * return_time); i++) {
        double x = (double)i / open_steps;
        double value = x <= 1 ? scale * exp(growth * (x - 1)) * sin(angle * x) : -exp((1 - x) / return_time);
        add_form(glottis, impulse_form, start + x * open, size * value * open / open_steps);
    }
}

void glottis_open(Glottis *glottis, const PulseShape *shape) {
    double pitch_hz = shape->pitch_hz;
    if (shape->flutter_percent > 0) { /* Klatt and Klatt 1990, equation 1 */
        double turn = 2 * PI * glottis->next_opening / CORE_RATE_HZ;
        pitch_hz += shape->flutter_percent / 50 * pitch_hz / 100 * (sin(12.7 * turn) + sin(7.1 * turn) + sin(4.7 * turn));
    }
    double period = CORE_RATE_HZ / fmax(pitch_hz, LOWEST_PITCH_HZ), open = period * shape->open_percent / 100;
    double lag = glottis->is_alternate * shape->diplophonia_percent / 100;
    double start = glottis->next_opening + HALF_TAPS + lag * (period - open), size = 1 - lag;
    if (shape->source == IMPULSE)
        add_filtered_impulse(glottis, start, size);
    else if (shape->source == KLGLOTT88)
        add_klglott88(glottis, start, open, size);
    else
        add_lf(glottis, start, open, period, shape->speed_percent, size);
    glottis->half_period_end = start + period / 2;
    if (shape->jitter_percent > 0) /* only the wait for the next pulse changes, so the first comes when it should */
        period *= 1 + shape->jitter_percent / 100 / MEAN_NOISE_STEP * noise_of(glottis->random = next_random(glottis->random));
    glottis->next_opening += period;
    glottis->is_alternate ^= 1;
}
