/* A character of one of the project's fonts: as it is drawn, or put together from its parts. */
#pragma once

#include <stdbool.h>

#include "daemon/content/drawn/sheet.h"

struct letter {
	int width, height;
	char pixels[SHEET_MOST_ROWS][SHEET_MOST_COLUMNS]; /* '#' is ink */
};

/* False if @font cannot show @code. It shows no mark by itself. */
bool letter_make(struct letter *letter, const struct sheet *font, uint32_t code);
