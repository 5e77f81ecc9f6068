"""The timing of clear speech: factors that are laid over every fit, because read prose cannot teach them."""

CLEAR_DURATIONS = {
    # A reader already draws out the last vowel, so the slower default rate spares it.
    "[vowel] phrase_final strong -alone": 0.8,
    # Lengths tell a last voiced consonant from a voiceless one more than a reader's do.
    "[vowel] next[obstruent -voiced] phrase_final strong": 0.9,
    "[vowel] next[obstruent voiced] phrase_final strong": 1.12,
    "[stop voiced] next[pause] voc[vowel]": 0.85,
    "[stop -voiced] next[pause] voc[vowel]": 1.15,
    "[nasal] next[pause] voc[vowel]": 1.2,
    # A word said alone takes every lengthening at once, and too long a vowel is heard as another, or as two.
    "[vowel] next[obstruent voiced] alone strong": 0.8,
    "[vowel -long] alone strong": 0.85,
    "[vowel] alone -strong": 0.8,
    "[ER] alone": 0.85,
    "[AA AO AH OH] next[NG] alone": 0.85,
    "[IY UW OW] next[nasal] alone": 1.25,
    "[vowel] next[L] alone": 1.3,
    "[fricative] next[T] alone": 0.8,
    # Out of silence a consonant needs time; but a long /l/ is heard as a syllable, /h/ as /f/, and /z/ as /s/.
    "[consonant] prev[pause] alone": 1.2,
    "[L] prev[pause] alone": 0.7,
    "[HH] prev[pause]": 0.75,
    "[fricative voiced] prev[pause]": 0.8,
}
CLEAR_RELEASES = {
    "[stop -voiced] prev[pause]": 0.78,  # longer aspiration hides the burst's place
    "[K P] next[obstruent] phrase_final": 2.5,  # "backed" is not "bat"
}
