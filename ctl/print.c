#include "ctl/print.h"

#include <math.h>
#include <string.h>
#include <sys/param.h>

#include "daemon/base/memory.h"
#include "daemon/base/strings.h"

enum {
	MAX_COLUMNS = 8,
	COLUMN_GAP = 2,
};

void print_line(const char *format, ...)
{
	va_list arguments;
	char *line;

	va_start(arguments, format);
	line = memory_require(vasprintf(&line, format, arguments) < 0 ? NULL : line);
	va_end(arguments);
	string_make_printable(line);
	puts(line);
	free(line);
}

void print_json(const json_t *value)
{
	/* Escape non-ASCII: terminals also obey U+0080 to U+009F, which JSON may leave as is. */
	json_dumpf(value, stdout,
		   JSON_COMPACT | JSON_ENCODE_ANY | JSON_ENSURE_ASCII | JSON_REAL_PRECISION(15));
	putchar('\n');
}

json_t *duration_to_text(double seconds)
{
	double hours = floor(seconds / 3600), minutes = floor(fmod(seconds, 3600) / 60);
	char text[96] = "";

	if (hours > 0)
		string_append(text, sizeof(text), "%gh", hours);
	if (minutes > 0)
		string_append(text, sizeof(text), "%gm", minutes);
	if (fmod(seconds, 60) > 0 || !*text)
		string_append(text, sizeof(text), "%gs", fmod(seconds, 60));
	return json_string(text);
}

char *value_to_text(const json_t *value)
{
	if (!value || json_is_null(value))
		return memory_copy_text("");
	return json_is_string(value) ? memory_copy_text(json_string_value(value))
				     : json_to_text(value);
}

void print_pairs(const json_t *object)
{
	const char *key;
	json_t *value;

	json_object_foreach((json_t *)object, key, value) {
		char *text = value_to_text(value);

		print_line("%s=%s", key, json_is_null(value) ? "null" : text);
		free(text);
	}
}

static size_t cell_width(const json_t *row, size_t column)
{
	char *text = value_to_text(json_array_get(row, column));
	size_t width = 0;

	for (const char *byte = text; *byte; byte++)
		width += (*byte & 0xC0) != 0x80;
	free(text);
	return width;
}

static void print_row(const json_t *row, const size_t widths[MAX_COLUMNS])
{
	size_t padding = 0;

	for (size_t column = 0; column < MAX_COLUMNS; column++) {
		char *text = value_to_text(json_array_get(row, column));

		string_make_printable(text);
		if (*text) {
			printf("%*s%s", (int)padding, "", text);
			padding = 0;
		}
		padding += widths[column] - cell_width(row, column) + COLUMN_GAP;
		free(text);
	}
	putchar('\n');
}

void print_table(json_t *rows)
{
	size_t widths[MAX_COLUMNS] = { 0 }, index;
	const json_t *row;

	json_array_foreach(rows, index, row) {
		for (size_t column = 0; column < MAX_COLUMNS; column++)
			widths[column] = MAX(widths[column], cell_width(row, column));
	}
	json_array_foreach(rows, index, row)
		print_row(row, widths);
	json_decref(rows);
}

const char *text_at(const json_t *object, const char *key)
{
	const char *text = json_string_value(json_object_get(object, key));

	return text ? text : "";
}

double number_at(const json_t *object, const char *key)
{
	return json_number_value(json_object_get(object, key));
}
