/* The echo of a small room. */
#ifndef SONORANT_ROOM_H
#define SONORANT_ROOM_H

#define ROOM_LINES 4
#define ROOM_SAMPLES 512
#define ROOM_LINE_SAMPLES 1104 /* the longest delay, and room for it to slide */

typedef struct {
    float lines[ROOM_LINES * ROOM_LINE_SAMPLES];
    int oldest; /* its place in every line */
} Room;

/* At a level of 1 the echo has the energy of the sound. The level moves from `from` to `to`. */
/* `count` must be less than the shortest delay, 149 samples. */
void room_add_echo(Room *room, float from, float to, int count, float *samples);

#endif
