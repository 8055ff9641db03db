#include "tests/fuzz/script.h"

#include <ctype.h>
#include <string.h>
#include <sys/param.h>

#include "daemon/base/memory.h"
#include "daemon/base/strings.h"

enum {
	LONGEST_LINE = 8192, /* a longer one is cut */
};

struct run {
	uint8_t byte;
	size_t count;
	size_t written_length;
};

static struct run read_run(const uint8_t *at, size_t length)
{
	struct run plain = { at[0], 1, 1 };

	if (length < 4 || at[0] != '<' || !isxdigit(at[1]) || !isxdigit(at[2]))
		return plain;

	int byte = string_hex_digit((char)at[1]) * 16 + string_hex_digit((char)at[2]);
	size_t count = 1, end = 3;

	if (at[end] == '*') {
		for (count = 0, end++; end < length && isdigit(at[end]); end++)
			count = MIN(count * 10 + (at[end] - '0'), LONGEST_LINE);
	}
	return end < length && at[end] == '>' ? (struct run){ (uint8_t)byte, count, end + 1 }
					      : plain;
}

static size_t decode(const uint8_t *written, size_t length, uint8_t line[LONGEST_LINE])
{
	size_t decoded = 0;

	for (size_t i = 0; i < length && decoded < LONGEST_LINE;) {
		struct run run = read_run(written + i, length - i);

		for (; run.count > 0 && decoded < LONGEST_LINE; run.count--)
			line[decoded++] = run.byte;
		i += run.written_length;
	}
	return decoded;
}

bool script_next(struct script *script)
{
	script_clear(script);
	if (script->input_length == 0)
		return false;

	const uint8_t *end = memchr(script->input, '\n', script->input_length);
	size_t length = end ? (size_t)(end - script->input) : script->input_length;
	uint8_t line[LONGEST_LINE];

	script->length = decode(script->input, length, line);
	script->bytes = script->line = memory_copy(line, script->length);
	length += end != NULL;
	script->input += length;
	script->input_length -= length;
	return true;
}

void script_clear(struct script *script)
{
	free(script->line);
	script->bytes = script->line = NULL;
	script->length = 0;
}

static void skip(struct script *script, size_t count)
{
	script->bytes += count;
	script->length -= count;
}

bool script_take(struct script *script, const char *text)
{
	size_t length = strlen(text);

	if (script->length < length || memcmp(script->bytes, text, length) != 0)
		return false;
	skip(script, length);
	return true;
}

char *script_take_word(struct script *script)
{
	const uint8_t *space = memchr(script->bytes, ' ', script->length);
	size_t length = space ? (size_t)(space - script->bytes) : script->length;
	char *word = memory_require(strndup((const char *)script->bytes, length));

	skip(script, length + (space != NULL));
	return word;
}

unsigned script_take_number(struct script *script, unsigned limit)
{
	char *word = script_take_word(script);
	unsigned number = (unsigned)(strtoull(word, NULL, 10) % limit);

	free(word);
	return number;
}
