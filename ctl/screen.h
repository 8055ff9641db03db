/* Pictures in a terminal, two pixels to a character. */
#pragma once

#include <stdbool.h>
#include <sys/ioctl.h>
#include <termios.h>

#include "daemon/content/image/bitmap.h"

#define SCREEN_PLAIN "\033[0m" /* back to the terminal's own colours */

/* Starts zeroed. */
struct screen {
	bool entered, has_keyboard;
	struct termios saved;
};

/* 80x24 if the terminal does not say. */
struct winsize screen_size(void);
/* Switches the terminal to its alternate screen, with no cursor and no echo. */
void screen_enter(struct screen *screen);
/* Undoes screen_enter(), if that was called. */
void screen_leave(struct screen *screen);
/*
 * Draws @picture as large as fits, above @caption, which must be printable. @afresh erases the
 * screen first.
 */
void screen_draw(const struct bitmap *picture, const char *caption, bool afresh);
/* Prints @picture unscaled, at the cursor. */
void screen_print(const struct bitmap *picture);
