/* What a clock has around its time: the date, and a bar for the days of the week. */
#pragma once

#include "daemon/content/clock/time_label.h"

enum dial_face {
	FACE_PLAIN = 0,
	FACE_DATE = 1 << 0,
	FACE_WEEK = 1 << 1,
};

struct dial;

/*
 * Shares out the room of @time, which it prepares for what is left and which must outlive it. What
 * has no room is left out. @face has the bits of enum dial_face. NULL once @fields has failed.
 */
struct dial *dial_new(struct time_label *time, int face, struct fields *fields);
/* Takes NULL. */
void dial_free(struct dial *dial);
/* Draws the time too, for which time_label_show() has been called. Returns as label_draw() does. */
uint64_t dial_draw(struct dial *dial, struct bitmap *bitmap, const struct tm *local,
		   struct moment now);
