/* Pictures in a terminal, two pixels to a character. */
#pragma once

#include <stdbool.h>
#include <termios.h>

#include "daemon/content/image/bitmap.h"

/* Starts zeroed. */
struct screen {
	bool entered, has_keyboard;
	struct termios saved;
};

/* Takes over the terminal: its other screen, with no cursor and no echo. */
void screen_enter(struct screen *screen);
/* Puts all that back, if it was entered. */
void screen_leave(struct screen *screen);
/* As large as fits, over @caption, which must be printable. @afresh erases what was there. */
void screen_draw(const struct bitmap *picture, const char *caption, bool afresh);
/* Pixel for pixel, where the cursor is. */
void screen_print(const struct bitmap *picture);
