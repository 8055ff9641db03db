#include "daemon/content/clock/clock.h"

#include <sys/param.h>

#include "daemon/base/memory.h"
#include "daemon/content/clock/dial.h"

/* In the order of the bits of enum dial_face. */
static const char *const faces[] = { "plain", "date", "week", "date_and_week", NULL };

struct clock {
	struct time_label time;
	int face;
	char *locale_name; /* as it was given, or NULL */
	struct locale *locale;
	struct dial *dial; /* NULL with a plain face */
	int64_t second;    /* the Unix time that is shown */
	struct tm local;
};

static void show_time(struct clock *clock, struct moment now)
{
	time_t second = (time_t)(now.unix_ms / 1000);

	/* localtime_r() alone would not notice that /etc/localtime has changed. */
	tzset();
	localtime_r(&second, &clock->local);
	time_label_show(&clock->time, &clock->local, now.ms);
	clock->second = now.unix_ms / 1000;
}

static void read_locale(struct clock *clock, struct fields *fields)
{
	struct problem problem;
	const char *name;

	if (fields_null(fields, "locale") || !fields_name(fields, "locale", &name) || !*name)
		return;
	if (!locale_open(name, &clock->locale, &problem))
		fields_fail(fields, "locale", "%s", problem.detail);
	clock->locale_name = memory_copy_text(name);
	clock->time.locale = clock->locale;
}

static bool prepare(struct clock *clock, struct fields *fields)
{
	if (clock->face == FACE_PLAIN)
		return time_label_prepare(&clock->time, fields);
	clock->dial = dial_new(&clock->time, clock->face, fields);
	return clock->dial;
}

static struct content *clock_read(struct fields *fields, const struct content_context *context)
{
	struct clock *clock = memory_new(1, sizeof(*clock));
	struct label *label = &clock->time.label;

	label_read(label, &clock_content, fields, context);
	fields_word(fields, "face", faces, &clock->face);
	read_locale(clock, fields);
	if (!*label->source)
		fields_fail(fields, "clock",
			    "is empty; give a strftime format, such as \"%%H:%%M\"");
	if (!fields->failed && prepare(clock, fields))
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
	uint64_t next_step = clock->dial ? dial_draw(clock->dial, bitmap, &clock->local, now)
					 : label_draw(content, bitmap, now);
	return MIN(next_second, next_step);
}

static void clock_describe(const struct content *content, json_t *object)
{
	const struct clock *clock = (const struct clock *)content;

	label_describe(content, object);
	if (clock->face != FACE_PLAIN)
		json_object_set_new(object, "face", json_string(faces[clock->face]));
	if (clock->locale_name)
		json_object_set_new(object, "locale", json_string(clock->locale_name));
}

static void clock_free(struct content *content)
{
	struct clock *clock = (struct clock *)content;

	dial_free(clock->dial);
	locale_free(clock->locale);
	free(clock->locale_name);
	label_free(content);
}

const struct content_type clock_content = {
	"clock",
	clock_read,
	clock_draw,
	clock_describe,
	clock_free,
	.is_read = true,
	.follow = label_follow,
	.end_ms = label_end_ms,
	.list_missing = label_list_missing,
};
