#include "daemon/content/clock/time_label.h"

#include <limits.h>
#include <string.h>
#include <sys/param.h>

#include "daemon/base/memory.h"

#define DIGITS "0123456789 +-"
#define ZONE_LETTERS "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz"

enum {
	SAMPLES = 12 * 7,
};

/* Leaves @text empty, and returns false, if it would be too long. */
static bool expand(const struct time_label *time_label, const struct tm *time, char text[TIME_SIZE])
{
	/* strftime() also returns 0 for an empty result, so a leading space rules that out. */
	char padded[2 * TIME_SIZE] = " ";

	locale_translate(time_label->locale, time_label->label.source, time, padded + 1,
			 sizeof(padded) - 1);
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wformat-nonliteral"
	size_t length = strftime(text, TIME_SIZE, padded, time);
#pragma GCC diagnostic pop
	if (length)
		memmove(text, text + 1, length);
	else
		*text = '\0';
	return length > 0;
}

/*
 * Tries each weekday of each month, before and after noon, with two digits in every number. Writes
 * the different results to @samples, each after a line break. Returns their end, or NULL.
 */
static char *survey(const struct time_label *time_label, char *samples)
{
	char *end = samples;

	for (int i = 0; i < SAMPLES; i++) {
		struct tm time = { .tm_year = 130,
				   .tm_mon = i / 7,
				   .tm_mday = 22 + i % 7,
				   .tm_hour = i % 2 ? 22 : 10,
				   .tm_min = 58,
				   .tm_sec = 58,
				   .tm_isdst = -1 };
		char line[1 + TIME_SIZE] = "\n";

		mktime(&time);
		if (!expand(time_label, &time, line + 1) || strlen(line + 1) > TIME_MAX_BYTES)
			return NULL;
		if (!strstr(samples, line))
			end = stpcpy(end, line);
	}
	return end;
}

static int count_lines(const struct time_label *time_label)
{
	struct characters characters = { 0 };
	char text[TIME_SIZE];

	expand(time_label, &(struct tm){ .tm_mday = 1 }, text);
	label_decode(&time_label->label, &characters, text);

	int lines = characters_count_lines(&characters);

	characters_free(&characters);
	return lines;
}

static void measure(struct time_label *time_label, const struct characters *samples)
{
	struct layout layout = { glyphs_ref(time_label->label.layout.glyphs) };

	layout_set(&layout, samples, INT_MAX);
	time_label->widest = layout.width;
	time_label->needs_fallback = false;
	for (size_t i = 0; i < samples->count; i++) {
		const struct glyph *glyph = glyphs_find(layout.glyphs, samples->codes[i]);

		time_label->needs_fallback |=
			samples->codes[i] != '\n' && (glyph->state != GLYPH_READY || glyph->source);
	}
	layout_free(&layout);
}

/* @text holds the samples, and has room for more at @end. */
static bool prepare_for(struct time_label *time_label, char *text, char *end, struct fields *fields)
{
	struct characters samples = { 0 }, alphabet = { 0 };
	struct repertoire repertoire = { &samples, count_lines(time_label), &alphabet, true };

	characters_decode(&samples, text);
	stpcpy(end, strchr(time_label->label.source, 'Z') ? "\n" DIGITS ZONE_LETTERS : "\n" DIGITS);
	characters_decode(&alphabet, text);

	bool is_ready = label_prepare(&time_label->label, &repertoire, fields);

	if (is_ready)
		measure(time_label, &samples);
	characters_free(&alphabet);
	characters_free(&samples);
	return is_ready;
}

bool time_label_prepare(struct time_label *time_label, struct fields *fields)
{
	char *text = memory_new(SAMPLES + 1, TIME_MAX_BYTES + 1);
	char *end =
		strlen(time_label->label.source) > TIME_MAX_BYTES ? NULL : survey(time_label, text);
	bool is_ready = end && prepare_for(time_label, text, end, fields);

	if (!end)
		fields_fail(fields, "clock",
			    "is too long: the format, and the time in it, may take %d bytes",
			    TIME_MAX_BYTES);
	free(text);
	return is_ready;
}

void time_label_show(struct time_label *time_label, const struct tm *time, uint64_t ms)
{
	struct label *label = &time_label->label;
	char text[TIME_SIZE];

	expand(time_label, time, text);
	if (time_label->is_shown && strcmp(text, time_label->shown) == 0)
		return;
	stpcpy(time_label->shown, text);
	time_label->is_shown = true;
	label_decode(label, &label->characters, text);
	label_show(label, ms, 0);
}
