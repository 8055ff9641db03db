/* A label whose source is a strftime() format. */
#pragma once

#include "daemon/content/clock/locale.h"
#include "daemon/content/text/label.h"

enum {
	TIME_MAX_BYTES = 256,           /* of the format, and of the formatted time */
	TIME_SIZE = 2 * TIME_MAX_BYTES, /* a later time zone may have a longer name */
};

struct time_label {
	struct label label;
	const struct locale *locale;
	bool is_shown;
	char shown[TIME_SIZE];

	/* Over the whole year. */
	int widest;
	bool needs_fallback; /* it has characters that the font and the drawn ones lack */
};

/*
 * Picks one font for all that the format can give, and loads its glyphs. May be called again after
 * the label's size or source has changed. On failure it records the error in @fields.
 */
bool time_label_prepare(struct time_label *time_label, struct fields *fields);
void time_label_show(struct time_label *time_label, const struct tm *time, uint64_t ms);
