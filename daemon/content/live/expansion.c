#include "daemon/content/live/expansion.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

#include "daemon/base/memory.h"
#include "daemon/base/strings.h"

#define UNSET "--"
#define LARGEST_ROUNDED 1e15 /* beyond this a double has no decimals */

enum {
	AS_SENT = -1,
	MAX_BYTES = 4 * LIMIT_TEXT_CHARACTERS,
};

struct writer {
	struct expansion *expansion;
	size_t length, characters;
};

static void write_bytes(struct writer *writer, const char *bytes, size_t length)
{
	for (size_t i = 0; i < length && writer->length < MAX_BYTES; i++) {
		writer->characters += ((unsigned char)bytes[i] & 0xC0) != 0x80;
		if (writer->characters <= LIMIT_TEXT_CHARACTERS)
			writer->expansion->text[writer->length++] = bytes[i];
	}
}

/* Halves go away from zero, as people round; printf() would make 20 of 20.5. */
static void write_value(struct writer *writer, const struct value *value, int decimals)
{
	const char *text = value ? value->text : UNSET;
	char rounded[32];

	if (value && decimals != AS_SENT && fabs(value->number) < LARGEST_ROUNDED) {
		double scale = pow(10, decimals);
		double number = round(value->number * scale) / scale;

		snprintf(rounded, sizeof(rounded), "%.*f", decimals, number == 0 ? 0 : number);
		text = rounded;
	}
	write_bytes(writer, text, strlen(text));
}

/* "1", or as Python and printf() write it, ".1f". */
static bool read_decimals(const char *format, int *decimals)
{
	format += *format == '.';
	*decimals = *format - '0';
	return isdigit((unsigned char)*format) && (!format[1] || strcmp(format + 1, "f") == 0);
}

/* @inside is what stands between the braces, and is cut up. */
static bool expand_value(struct writer *writer, char *inside, const struct values *values,
			 struct problem *problem)
{
	struct expansion *expansion = writer->expansion;
	const char *name = strsep(&inside, ":");
	int decimals = AS_SENT;

	if (!string_check_name(name, "value", problem))
		return false;
	if (inside && !read_decimals(inside, &decimals))
		return problem_set(
			problem, PROBLEM_INVALID,
			"after the colon give 0 to 9 decimals, as in {%s:1}, not \"%.20s\"", name,
			inside);
	if (expansion->span_count == LIMIT_TEMPLATE_VALUES)
		return problem_set(problem, PROBLEM_INVALID, "the limit is %d values in a template",
				   LIMIT_TEMPLATE_VALUES);

	struct value_span *span = &expansion->spans[expansion->span_count++];

	span->start = writer->length;
	write_value(writer, values_find(values, name), decimals);
	span->end = writer->length;
	return true;
}

/* *@next is at a brace, and is moved past what that begins. */
static bool expand_brace(struct writer *writer, const char **next, const struct values *values,
			 struct problem *problem)
{
	const char *brace = *next;
	size_t length = strcspn(brace + 1, "{}");

	if (brace[1] == brace[0]) {
		write_bytes(writer, brace, 1);
		*next += 2;
		return true;
	}
	if (*brace == '}')
		return problem_set(problem, PROBLEM_INVALID,
				   "a \"}\" closes nothing; write \"}}\" to show one");
	if (brace[1 + length] != '}')
		return problem_set(problem, PROBLEM_INVALID,
				   "the \"{\" of \"%.*s\" is not closed; write \"{{\" to show one",
				   (int)(length < 40 ? length + 1 : 40), brace);

	char *inside = memory_format("%.*s", (int)length, brace + 1);
	bool valid = expand_value(writer, inside, values, problem);

	free(inside);
	*next += length + 2;
	return valid;
}

bool expansion_make(struct expansion *expansion, const char *template, const struct values *values,
		    struct problem *problem)
{
	struct writer writer = { expansion };

	*expansion = (struct expansion){ .text = memory_new(MAX_BYTES + 1, 1) };
	for (const char *next = template; *next;) {
		size_t length = strcspn(next, "{}");

		write_bytes(&writer, next, length);
		next += length;
		if (*next && !expand_brace(&writer, &next, values, problem)) {
			free(expansion->text);
			return false;
		}
	}
	expansion->text = memory_resize(expansion->text, writer.length + 1, 1);
	return true;
}
