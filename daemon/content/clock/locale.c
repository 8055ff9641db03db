#include "daemon/content/clock/locale.h"

#include <string.h>
#include <utf8proc.h>

#include "daemon/base/memory.h"
#include "daemon/base/strings.h"
#include "daemon/base/unicode.h"
#include "daemon/content/clock/locale_file.h"

enum {
	MONDAY = 1,
	FORMAT_SIZE = 1024,
};

struct locale {
	json_t *section;
};

/* One "%..." of a format. */
struct conversion {
	char letter;
	bool is_upper, is_alternative;
};

/* What stands for @conversion, or NULL to leave it to strftime(). */
typedef const char *look_up_fn(const struct locale *locale, struct conversion conversion,
			       const struct tm *time);

bool locale_open(const char *name, struct locale **locale, struct problem *problem)
{
	*locale = NULL;
	if (strcmp(name, "POSIX") == 0 || (name[0] == 'C' && (!name[1] || name[1] == '.')))
		return true;

	struct locale read = { locale_file_read(name, problem) };

	if (read.section)
		*locale = memory_copy(&read, sizeof(read));
	return *locale;
}

void locale_free(struct locale *locale)
{
	if (locale)
		json_decref(locale->section);
	free(locale);
}

/* NULL if it is not given, or empty. */
static const char *value_of(const struct locale *locale, const char *keyword, int index)
{
	const json_t *values = locale ? json_object_get(locale->section, keyword) : NULL;
	const char *value = json_string_value(json_array_get(values, (size_t)index));

	return value && *value ? value : NULL;
}

static const char *look_up_format(const struct locale *locale, struct conversion conversion,
				  const struct tm *time)
{
	static const char letters[] = "cxXr";
	static const char *const keywords[] = { "d_t_fmt", "d_fmt", "t_fmt", "t_fmt_ampm" };
	const char *letter = strchr(letters, conversion.letter);

	return letter && *letter ? value_of(locale, keywords[letter - letters], 0) : NULL;
}

/* Some languages name a month by itself otherwise than in a date, which "%OB" asks for. */
static const char *month_name(const struct locale *locale, const char *in_date, const char *alone,
			      struct conversion conversion, const struct tm *time)
{
	const char *name = conversion.is_alternative ? value_of(locale, alone, time->tm_mon) : NULL;

	return name ? name : value_of(locale, in_date, time->tm_mon);
}

static const char *look_up_name(const struct locale *locale, struct conversion conversion,
				const struct tm *time)
{
	switch (conversion.letter) {
	case 'a':
		return value_of(locale, "abday", time->tm_wday);
	case 'A':
		return value_of(locale, "day", time->tm_wday);
	case 'b':
	case 'h':
		return month_name(locale, "abmon", "ab_alt_mon", conversion, time);
	case 'B':
		return month_name(locale, "mon", "alt_mon", conversion, time);
	case 'p':
	case 'P':
		return value_of(locale, "am_pm", time->tm_hour >= 12);
	default:
		return NULL;
	}
}

/* Some locales pad their names to one width, which is of no use in a proportional font. */
static void append_value(char *buffer, size_t size, const char *value, struct conversion conversion)
{
	size_t end = strlen(value), length;
	uint32_t code;

	while (end > 0 && value[end - 1] == ' ')
		end--;
	for (size_t i = strspn(value, " ");
	     i < end && (length = string_decode(value + i, end - i, &code)); i += length) {
		utf8proc_int32_t character = (utf8proc_int32_t)code;

		if (conversion.letter == 'P')
			character = utf8proc_tolower(character);
		else if (conversion.is_upper)
			character = utf8proc_toupper(character);
		unicode_append(buffer, size, (uint32_t)character);
	}
}

static void substitute(const struct locale *locale, look_up_fn *look_up, const char *format,
		       const struct tm *time, char *buffer, size_t size)
{
	for (*buffer = '\0'; *format;) {
		size_t length = *format == '%' ? 1 + strspn(format + 1, "_-^#0123456789EO") : 0;
		struct conversion conversion = {
			.letter = format[length],
			.is_upper = look_up == look_up_name && strcspn(format, "^#") < length,
			.is_alternative = length > 0 && format[length - 1] == 'O',
		};
		const char *value = length ? look_up(locale, conversion, time) : NULL;

		length = length ? length + (conversion.letter != '\0') : strcspn(format, "%");
		if (value)
			append_value(buffer, size, value, conversion);
		else
			string_append(buffer, size, "%.*s", (int)length, format);
		format += length;
	}
}

void locale_translate(const struct locale *locale, const char *format, const struct tm *time,
		      char *buffer, size_t size)
{
	char once[FORMAT_SIZE], twice[FORMAT_SIZE];

	/* The format for "%c" may have "%r" in it. */
	substitute(locale, look_up_format, format, time, once, sizeof(once));
	substitute(locale, look_up_format, once, time, twice, sizeof(twice));
	substitute(locale, look_up_name, twice, time, buffer, size);
}

/* Its number counts from 1, on the weekday of the date in "week": a Sunday, or 1 December 1997. */
int locale_first_weekday(const struct locale *locale)
{
	const char *number = value_of(locale, "first_weekday", 0),
		   *date = value_of(locale, "week", 1);

	if (!locale)
		return MONDAY;
	return ((number ? *number - '1' : 0) + (date && strcmp(date, "19971201") == 0) + 7) % 7;
}

bool locale_puts_month_first(const struct locale *locale)
{
	const char *format = value_of(locale, "d_fmt", 0);

	return format && strcspn(format, "mbBF") < strcspn(format, "de");
}
