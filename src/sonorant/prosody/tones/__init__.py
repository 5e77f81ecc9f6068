"""The fitted model of intonation: ToBI's tones, chosen by rule or stated, and the contour through their targets."""
