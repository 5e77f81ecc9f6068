/* The columns of core/parameters.py, and the levels that a source has at 60 dB. */
#ifndef SONORANT_KLATT_COLUMNS_H
#define SONORANT_KLATT_COLUMNS_H

#define FORMANTS 8
#define PAIRS 2 /* nasal and tracheal */
#define POLES (FORMANTS + PAIRS)
#define SECTIONS (POLES + PAIRS) /* the poles, then the zeros */
#define BANDS 7                  /* frication at F2 to F8 */

enum {
    COLUMN_F0, COLUMN_AV, COLUMN_AH, COLUMN_AF, COLUMN_SS, COLUMN_OQ, COLUMN_SQ, COLUMN_TL, COLUMN_FL, COLUMN_DI,
    COLUMN_F1,
    COLUMN_B1 = COLUMN_F1 + SECTIONS,
    COLUMN_A2 = COLUMN_B1 + SECTIONS,
    COLUMN_AB = COLUMN_A2 + BANDS,
    COLUMN_B2F,
    COLUMN_RM = COLUMN_B2F + BANDS,
    COLUMN_JT, COLUMN_UB,
    COLUMNS
};

#define VOICING_PEAK 0.1f     /* of the flow derivative, at closure */
#define ASPIRATION_RMS 0.007f /* about 11 dB under a vowel, after the cascade */
#define FRICATION_RMS 0.05f
#define BAND_WIDENING 1.554f /* of each of a band's two filters, for the two to have the stated bandwidth */
#define TILT_REFERENCE_HZ 3000.0

#endif
