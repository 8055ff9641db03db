/* The built-in icons. */
#pragma once

#include "daemon/content/drawn/sheet.h"
#include "daemon/content/image/bitmap.h"

enum {
	EMBLEM_SIDE = 8,
};

/* Each icon is there by its name, and by the emoji that it draws. */
struct sheet *emblems_open(void);
/* The colour of a pixel. It is transparent for '#', which has the text's. */
struct color emblem_color(char pixel);
