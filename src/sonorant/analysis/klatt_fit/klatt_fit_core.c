/* Fits the synthesizer's parameters to measured spectra, frame by frame, by Gauss-Newton steps on the
   closed form of its power spectrum. Frequencies and bandwidths arrive as logarithms. */
#include "klatt_fit_core.h"

#include <math.h>
#include <string.h>

#define PI 3.14159265358979323846f
#define RADIANS_PER_HZ (PI / 8000)
#define NEPERS_PER_DB 0.230258509f /* of power */
#define LANES 8
#define COMPRESSION 0.25f /* errors are in power^0.25, so that peaks count for more than notches */
#define PULSE_STEPS 8     /* table entries for each radian */
#define PULSE_RADIANS 96

#if defined(__GNUC__) && !defined(__clang__) && defined(__x86_64__) && defined(__GLIBC__)
#define WIDE __attribute__((target_clones("arch=haswell", "default"), flatten))
#else
#define WIDE
#endif

typedef struct {
    int count; /* a multiple of LANES */
    float angle[MOST_BINS], cosine[MOST_BINS], sine[MOST_BINS], power[MOST_BINS];
    float slope[COLUMNS][MOST_BINS]; /* of log power, by each parameter */
} Spectrum;

static float pulse_table[PULSE_STEPS * PULSE_RADIANS + 2];

/* u^2 times the power of the transform of 2x - 3x^2 at u radians. It tends to 1. */
void klatt_fit_make_tables(void) {
    for (int i = 1; i < PULSE_STEPS * PULSE_RADIANS + 2; i++) {
        double u = (double)i / PULSE_STEPS, a = -4 / u, b = 6 / (u * u) - 1;
        double real = a * cos(u) + b * sin(u) - 2 / u, imaginary = b * cos(u) - a * sin(u) - 6 / (u * u);
        pulse_table[i] = (float)(real * real + imaginary * imaginary);
    }
}

static float power_of(float db, float rms) { return db > 0 ? rms * rms * expf((db - 60) * NEPERS_PER_DB) : 0; }

static void place_bins(Spectrum *s, float spacing_hz, int count) {
    double step = spacing_hz * RADIANS_PER_HZ, step_cos = cos(step), step_sin = sin(step), c = 1, n = 0;
    s->count = (count + LANES - 1) / LANES * LANES;
    for (int k = 0; k < s->count; k++) {
        if (k < count) {
            double turned = c * step_cos - n * step_sin;
            n = n * step_cos + c * step_sin, c = turned;
        }
        s->angle[k] = (float)(step * (k < count ? k + 1 : count)), s->cosine[k] = (float)c, s->sine[k] = (float)n;
    }
}

static void find_voicing(Spectrum *s, const float *x, float *voicing) {
    float period = 16000 / x[COLUMN_F0], open = period * x[COLUMN_OQ] / 100;
    float level = power_of(x[COLUMN_AV], VOICING_PEAK) / period;
    float loss = expf(fmaxf(x[COLUMN_TL], 0) * NEPERS_PER_DB / 2);
    float reference = 1 - cosf((float)TILT_REFERENCE_HZ * RADIANS_PER_HZ);
    for (int k = 0; k < s->count; k++) {
        float position = fminf(s->angle[k] * open, PULSE_RADIANS) * PULSE_STEPS;
        int entry = (int)position;
        float rise = pulse_table[entry + 1] - pulse_table[entry], pulse = pulse_table[entry] + rise * (position - entry) + 1e-9f;
        float height = (1 - s->cosine[k]) / reference, tilt = 1 / (1 + (loss - 1) * height);
        /* The roll-off of glottis.c's band-limited corners. */
        float edge = s->angle[k] < 2.2f ? 1 : 1 / (1 + expf((s->angle[k] - 0.9f * PI) * 9.3f));
        voicing[k] = level * pulse / (s->angle[k] * s->angle[k]) * tilt * tilt * edge * edge;
        s->slope[COLUMN_OQ][k] = position < 16 * PULSE_STEPS ? rise / pulse * position / x[COLUMN_OQ] : 0;
        s->slope[COLUMN_TL][k] = -NEPERS_PER_DB * loss * height * tilt;
    }
}

static void find_cascade(Spectrum *s, const float *x, float *gain) {
    for (int k = 0; k < s->count; k++) gain[k] = 1;
    for (int i = 0; i < SECTIONS; i++) {
        float angle = expf(x[COLUMN_F1 + i]) * RADIANS_PER_HZ, damping = expf(x[COLUMN_B1 + i]) * RADIANS_PER_HZ / 2;
        float r = expf(-damping), c = cosf(angle), n = sinf(angle), sign = i < POLES ? 1.0f : -1.0f;
        float a = (1 - r) * (1 - r) + 2 * r * (1 - c), *by_hz = s->slope[COLUMN_F1 + i], *by_width = s->slope[COLUMN_B1 + i];
        float ratio[MOST_BINS];
        for (int k = 0; k < s->count; k++) {
            float real = (1 + r * r) * s->cosine[k] - 2 * r * c, imaginary = (1 - r * r) * s->sine[k];
            float inverse = 1 / (real * real + imaginary * imaginary);
            ratio[k] = a * a * inverse;
            by_hz[k] = sign * angle * 4 * r * n * (1 / a - real * inverse);
            by_width[k] = -sign * damping * r * 4 *
                          ((r - c) / a - (real * (r * s->cosine[k] - c) - r * imaginary * s->sine[k]) * inverse);
        }
        if (i < POLES)
            for (int k = 0; k < s->count; k++) gain[k] *= ratio[k];
        else
            for (int k = 0; k < s->count; k++) gain[k] /= ratio[k];
    }
}

/* Here the slopes are of power itself. `find_spectrum` divides them all by the total. */
static void add_frication(Spectrum *s, const float *x, float level) {
    float *total = s->slope[COLUMN_AF], bypass = level * power_of(x[COLUMN_AB], 1);
    for (int k = 0; k < s->count; k++) total[k] = bypass, s->slope[COLUMN_AB][k] = bypass * NEPERS_PER_DB;
    for (int i = 0; i < BANDS; i++) {
        float angle = expf(x[COLUMN_F1 + 1 + i]) * RADIANS_PER_HZ, damping = expf(x[COLUMN_B2F + i]) * BAND_WIDENING * RADIANS_PER_HZ / 2;
        float r = expf(-damping), c = cosf(angle), n = sinf(angle), peak = level * power_of(x[COLUMN_A2 + i], 1);
        float *by_hz = s->slope[COLUMN_F1 + 1 + i], *by_db = s->slope[COLUMN_A2 + i], *by_width = s->slope[COLUMN_B2F + i];
        for (int k = 0; k < s->count; k++) {
            float real = (1 + r * r) * s->cosine[k] - 2 * r * c, imaginary = (1 - r * r) * s->sine[k];
            float inverse = 1 / (real * real + imaginary * imaginary), shape = imaginary * imaginary * inverse;
            float band = peak * shape * shape;
            total[k] += band;
            by_db[k] = band * NEPERS_PER_DB;
            by_hz[k] -= band * angle * 8 * r * n * real * inverse;
            by_width[k] = band * damping * r * 8 * real * inverse * (r * real / (1 - r * r) + r * s->cosine[k] - c);
        }
    }
    for (int k = 0; k < s->count; k++) s->power[k] += total[k], total[k] *= NEPERS_PER_DB;
}

static void find_spectrum(Spectrum *s, const float *x, const float *floor) {
    float voicing[MOST_BINS] = {0}, cascade[MOST_BINS], inverse[MOST_BINS];
    int is_voiced = x[COLUMN_AV] > 0 && x[COLUMN_F0] > 0, is_fricated = x[COLUMN_AF] > 0;
    float depth = is_voiced ? fminf(0.5f, 5 * sqrtf(power_of(x[COLUMN_AV], 1))) : 0;
    float modulation = (1 + (1 - depth) * (1 - depth)) / 2, aspiration = modulation * power_of(x[COLUMN_AH], ASPIRATION_RMS);
    memset(s->slope[COLUMN_OQ], 0, sizeof s->slope[0]), memset(s->slope[COLUMN_TL], 0, sizeof s->slope[0]);
    if (is_voiced) find_voicing(s, x, voicing);
    find_cascade(s, x, cascade);
    for (int k = 0; k < s->count; k++) {
        float voiced = cascade[k] * voicing[k];
        s->power[k] = voiced + cascade[k] * aspiration;
        s->slope[COLUMN_AV][k] = voiced * NEPERS_PER_DB;
        s->slope[COLUMN_AH][k] = cascade[k] * aspiration * NEPERS_PER_DB;
        s->slope[COLUMN_OQ][k] *= voiced;
        s->slope[COLUMN_TL][k] *= voiced;
    }
    for (int i = COLUMN_F1; i < COLUMN_A2; i++)
        for (int k = 0; k < s->count; k++) s->slope[i][k] *= s->power[k];
    if (is_fricated)
        add_frication(s, x, modulation * power_of(x[COLUMN_AF], FRICATION_RMS));
    else
        memset(s->slope[COLUMN_AF], 0, sizeof s->slope[0]), memset(s->slope[COLUMN_A2], 0, (COLUMNS - COLUMN_A2) * sizeof s->slope[0]);
    for (int k = 0; k < s->count; k++) {
        s->power[k] += floor[(int)(s->angle[k] * ((FLOOR_BINS - 1) / PI) + 0.5f)];
        inverse[k] = 1 / s->power[k];
    }
    for (int i = COLUMN_AV; i < (is_fricated ? COLUMN_RM : COLUMN_A2); i++)
        if (i != COLUMN_SS && i != COLUMN_SQ && i != COLUMN_FL && i != COLUMN_DI)
            for (int k = 0; k < s->count; k++) s->slope[i][k] *= inverse[k];
}

static float dot(const float *a, const float *b, int count) {
    float lanes[LANES] = {0};
    for (int k = 0; k < count; k += LANES)
        for (int lane = 0; lane < LANES; lane++) lanes[lane] += a[k + lane] * b[k + lane];
    return ((lanes[0] + lanes[4]) + (lanes[2] + lanes[6])) + ((lanes[1] + lanes[5]) + (lanes[3] + lanes[7]));
}

/* Elimination on the upper triangle of a positive-definite matrix. The solution replaces `right`. */
static void solve(float matrix[COLUMNS][COLUMNS + LANES], float *right, int size) {
    for (int i = 0; i < size; i++) {
        float inverse = 1 / fmaxf(matrix[i][i], 1e-6f);
        for (int j = i + 1; j < size; j++) {
            float factor = matrix[i][j] * inverse, *__restrict to = matrix[j];
            const float *__restrict from = matrix[i];
            for (int k = j / LANES * LANES; k < size; k += LANES)
                for (int lane = 0; lane < LANES; lane++) to[k + lane] -= factor * from[k + lane];
            right[j] -= factor * right[i];
        }
    }
    for (int i = size - 1; i >= 0; i--) {
        for (int j = i + 1; j < size; j++) right[i] -= matrix[i][j] * right[j];
        right[i] /= fmaxf(matrix[i][i], 1e-6f);
    }
}

/* The spectrum of one frame's parameters, and each bin's weight and error against the recording. */
static float compare(const Frames *frames, int frame, Spectrum *s, float *weight, float *error) {
    int count = frames->bin_counts[frame];
    float loss = 0;
    place_bins(s, frames->spacings_hz[frame], count);
    find_spectrum(s, frames->values + frame * COLUMNS, frames->floor);
    for (int k = 0; k < s->count; k++) {
        float ratio = sqrtf(sqrtf(frames->powers[frame * MOST_BINS + k] / s->power[k]));
        /* Half way between a linear and an auditory scale of frequency. */
        weight[k] = k < count ? frames->weights[frame] * s->angle[0] / (s->angle[k] + 0.5f) : 0;
        error[k] = (fminf(fmaxf(ratio, 0.3f), 2.5f) - 1) / COMPRESSION;
        loss += weight[k] * error[k] * error[k];
    }
    return loss;
}

static float step_frame(const Frames *frames, const Priors *priors, int frame) {
    Spectrum s;
    float weight[MOST_BINS], error[MOST_BINS], weighted[MOST_BINS], matrix[COLUMNS][COLUMNS + LANES], step[COLUMNS];
    float *x = frames->values + frame * COLUMNS;
    const float *mean = priors->means + frame * COLUMNS, *precision = priors->precisions + frame * COLUMNS;
    int free[COLUMNS], size = 0;
    for (int i = 0; i < COLUMNS; i++)
        if (precision[i] > 0) free[size++] = i;
    if (!size) return 0;
    float loss = compare(frames, frame, &s, weight, error);
    memset(matrix, 0, size * sizeof matrix[0]);
    for (int row = 0; row < size; row++) {
        int i = free[row];
        for (int k = 0; k < s.count; k++) weighted[k] = weight[k] * s.slope[i][k];
        for (int column = row; column < size; column++) matrix[row][column] = dot(weighted, s.slope[free[column]], s.count);
        float departure = x[i] - mean[i];
        matrix[row][row] = matrix[row][row] * 1.002f + precision[i];
        step[row] = dot(weighted, error, s.count) - precision[i] * departure;
        for (int side = -1; side <= 1; side += 2) { /* depart from the rules as the neighbours do */
            int at = side * COLUMNS + i;
            if (frame + side < 0 || frame + side >= frames->count || precision[at] <= 0) continue;
            matrix[row][row] += priors->stiffness[i];
            step[row] += priors->stiffness[i] * (x[at] - mean[at] - departure);
        }
    }
    for (int row = 0; row < size; row++) { /* what presses on a bound stays there */
        int i = free[row];
        if (step[row] < 0 ? x[i] <= priors->lows[i] : x[i] >= priors->highs[i]) matrix[row][row] = 1e12f;
    }
    solve(matrix, step, size);
    float excess = 1;
    for (int row = 0; row < size; row++) excess = fmaxf(excess, fabsf(step[row]) / priors->largest_steps[free[row]]);
    for (int row = 0; row < size; row++) {
        int i = free[row];
        if (isfinite(step[row])) x[i] = fminf(fmaxf(x[i] + step[row] / excess, priors->lows[i]), priors->highs[i]);
    }
    for (int i = COLUMN_F1 + 1; i < COLUMN_F1 + FORMANTS; i++) /* formants keep their order */
        x[i] = fminf(fmaxf(x[i], x[i - 1] + 0.03f), priors->highs[i]);
    return loss;
}

WIDE double klatt_fit_sweep(const Frames *frames, const Priors *priors, int is_backward) {
    double loss = 0;
    for (int n = 0; n < frames->count; n++) loss += step_frame(frames, priors, is_backward ? frames->count - 1 - n : n);
    return loss;
}

WIDE void klatt_fit_predict(const Frames *frames, float *powers) {
    Spectrum s;
    for (int frame = 0; frame < frames->count; frame++) {
        place_bins(&s, frames->spacings_hz[frame], frames->bin_counts[frame]);
        find_spectrum(&s, frames->values + frame * COLUMNS, frames->floor);
        memcpy(powers + frame * MOST_BINS, s.power, frames->bin_counts[frame] * sizeof(float));
    }
}
