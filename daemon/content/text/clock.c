#include <string.h>
#include <sys/param.h>
#include <time.h>

#include "daemon/base/memory.h"
#include "daemon/content/text/label.h"
#include "daemon/content/text/text.h"

enum {
	MAX_BYTES = 256,             /* of the format, and of the formatted time */
	BUFFER_SIZE = 2 * MAX_BYTES, /* a later time zone may have a longer name */
	ASCII_SIZE = 128,
};

struct clock {
	struct label label;
	int64_t second; /* the Unix time that is shown */
};

/* The widest text that a format can give, and the ASCII characters it can use, on any date. */
struct survey {
	char largest[BUFFER_SIZE];
	bool used[ASCII_SIZE];
};

/* Leaves @text empty, and returns false, if it would be too long. */
static bool expand(char text[BUFFER_SIZE], const char *format, const struct tm *time)
{
	/* strftime() also returns 0 for an empty result, so a leading space rules that out. */
	char padded[MAX_BYTES + 2];

	snprintf(padded, sizeof(padded), " %s", format);
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wformat-nonliteral"
	size_t length = strftime(text, BUFFER_SIZE, padded, time);
#pragma GCC diagnostic pop
	if (length)
		memmove(text, text + 1, length);
	else
		*text = '\0';
	return length > 0;
}

static void note_characters(struct survey *survey, const char *text)
{
	for (const unsigned char *byte = (const unsigned char *)text; *byte; byte++) {
		if (*byte < ASCII_SIZE)
			survey->used[*byte] = true;
	}
}

static int columns_of(const char *text)
{
	uint32_t codes[BUFFER_SIZE];
	struct characters characters = { codes };

	characters_decode(&characters, text);
	return characters_measure(&characters).columns;
}

/* Tries each weekday of each month, before and after noon, with two digits in every number. */
static bool survey_format(struct survey *survey, const char *format)
{
	int most_columns = -1;

	note_characters(survey, "0123456789 +-");
	if (strchr(format, 'Z'))
		note_characters(survey, "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz");
	for (int i = 0; i < 12 * 7; i++) {
		struct tm time = { .tm_year = 130,
				   .tm_mon = i / 7,
				   .tm_mday = 22 + i % 7,
				   .tm_hour = i % 2 ? 22 : 10,
				   .tm_min = 58,
				   .tm_sec = 58,
				   .tm_isdst = -1 };
		char text[BUFFER_SIZE];

		mktime(&time);
		if (!expand(text, format, &time) || strlen(text) > MAX_BYTES)
			return false;
		note_characters(survey, text);

		int columns = columns_of(text);
		if (columns > most_columns) {
			most_columns = columns;
			memcpy(survey->largest, text, strlen(text) + 1);
		}
	}
	return true;
}

static bool prepare(struct label *label, const struct survey *survey, struct fields *fields)
{
	uint32_t largest[BUFFER_SIZE], alphabet[BUFFER_SIZE + ASCII_SIZE];
	struct repertoire repertoire = { { largest }, { alphabet }, BUFFER_SIZE, true };

	characters_decode(&repertoire.largest, survey->largest);
	characters_decode(&repertoire.alphabet, survey->largest);
	for (uint32_t code = ' '; code < ASCII_SIZE; code++) {
		if (survey->used[code])
			alphabet[repertoire.alphabet.count++] = code;
	}
	return label_prepare(label, &repertoire, fields);
}

static void show_time(struct clock *clock, struct moment now)
{
	uint32_t codes[BUFFER_SIZE];
	struct characters characters = { codes };
	char text[BUFFER_SIZE] = "";
	time_t second = (time_t)(now.unix_ms / 1000);
	struct tm local;

	/* localtime_r() alone would not notice that /etc/localtime has changed. */
	tzset();
	if (localtime_r(&second, &local))
		expand(text, clock->label.source, &local);
	characters_decode(&characters, text);
	label_show(&clock->label, &characters, now.ms, 0);
	clock->second = now.unix_ms / 1000;
}

static struct content *clock_read(struct fields *fields, const struct content_context *context)
{
	struct clock *clock = memory_new(1, sizeof(*clock));
	struct label *label = &clock->label;
	struct survey survey = { 0 };

	if (!label_read(label, &clock_content, fields, context))
		return &label->content;
	if (!*label->source)
		fields_fail(fields, "clock",
			    "is empty; give a strftime format, such as \"%%H:%%M\"");
	else if (strlen(label->source) > MAX_BYTES || !survey_format(&survey, label->source))
		fields_fail(fields, "clock",
			    "is too long: the format, and the time in it, may take %d bytes",
			    MAX_BYTES);
	else if (prepare(label, &survey, fields))
		show_time(clock, context->now);
	return &label->content;
}

static uint64_t clock_draw(struct content *content, struct bitmap *bitmap, struct moment now)
{
	struct clock *clock = (struct clock *)content;

	if (now.unix_ms / 1000 != clock->second)
		show_time(clock, now);

	/* Redraw every second, whatever the format, since the time or its zone may be changed. */
	uint64_t next_second = now.ms + (uint64_t)(1000 - now.unix_ms % 1000);
	uint64_t next_step = label_draw(content, bitmap, now);
	return MIN(next_second, next_step);
}

const struct content_type clock_content = {
	"clock",
	clock_read,
	clock_draw,
	label_describe,
	label_free,
	.is_read = true,
	.end_ms = label_end_ms,
};
