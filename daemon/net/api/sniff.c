#include "daemon/net/api/sniff.h"

#include <ctype.h>
#include <string.h>
#include <sys/param.h>

#include "daemon/base/encoding.h"
#include "daemon/base/limits.h"
#include "daemon/base/memory.h"

#define BLANKS " \t\r\n"
#define UNPACK "send it unpacked"
#define PLAY "play it with ffmpeg and `ledmatrixctl stream`, or send a GIF"

enum {
	ESCAPE = 0x1B,
	DELETE = 0x7F,
	LARGEST_PIXEL = 4,
	/* A longer body is no text, JSON or form, so its start is enough to say what is wrong. */
	MOST_BYTES = LIMIT_JSON_BYTES,
};

/* Goes over a text's ASCII characters. In UTF-16 and UTF-32 there are zero bytes between them. */
struct cursor {
	const uint8_t *at, *end;
	bool is_wide;
};

static struct cursor cursor_at_start(const uint8_t *bytes, size_t length)
{
	return (struct cursor){ bytes + encoding_mark_length(bytes, length),
				bytes + MIN(length, MOST_BYTES), encoding_is_wide(bytes, length) };
}

/* 0 at the end. */
static uint8_t peek(struct cursor *cursor)
{
	while (cursor->is_wide && cursor->at < cursor->end && !*cursor->at)
		cursor->at++;
	return cursor->at < cursor->end ? *cursor->at : 0;
}

static bool take(struct cursor *cursor, const char *characters)
{
	uint8_t next = peek(cursor);
	bool is_there = next && strchr(characters, next);

	cursor->at += is_there;
	return is_there;
}

/* Returns whether there was any. */
static bool take_all(struct cursor *cursor, const char *characters)
{
	bool any = false;

	while (take(cursor, characters))
		any = true;
	return any;
}

static bool take_key(struct cursor *cursor)
{
	if (!isalpha(peek(cursor)) && peek(cursor) != '_')
		return false;
	while (isalnum(peek(cursor)) || peek(cursor) == '_')
		cursor->at++;
	return true;
}

/* Straight, escaped, or the bytes of a curly one in UTF-8. */
static bool take_quote(struct cursor *cursor)
{
	return take_all(cursor, "\"'\\\xE2\x80\x98\x99\x9C\x9D\x9E");
}

bool sniff_is_legible(const uint8_t *bytes, size_t length)
{
	for (size_t i = 0; i < MIN(length, MOST_BYTES); i++) {
		if ((bytes[i] < ' ' && !isspace(bytes[i]) && bytes[i] != ESCAPE) ||
		    bytes[i] == DELETE)
			return false;
	}
	return true;
}

bool sniff_is_one_color(const uint8_t *bytes, size_t length)
{
	for (size_t size = LARGEST_PIXEL - 1; size <= LARGEST_PIXEL; size++) {
		if (length >= 2 * size && memcmp(bytes, bytes + size, length - size) == 0)
			return true;
	}
	return false;
}

bool sniff_opens_with_brace(const uint8_t *bytes, size_t length)
{
	struct cursor cursor = cursor_at_start(bytes, length);

	take_all(&cursor, BLANKS);
	return take(&cursor, "{");
}

bool sniff_opens_like_json(const uint8_t *bytes, size_t length)
{
	struct cursor cursor = cursor_at_start(bytes, length);

	take_all(&cursor, BLANKS);

	struct cursor braceless = cursor;

	if (take(&braceless, "\"") && take_key(&braceless) && take(&braceless, "\"") &&
	    take(&braceless, ":"))
		return true;
	take_all(&cursor, "'\"[" BLANKS);
	if (!take(&cursor, "{"))
		return false;
	take_all(&cursor, BLANKS);

	bool is_quoted = take_quote(&cursor);

	if (!take_key(&cursor))
		return false;
	take_quote(&cursor);
	take_all(&cursor, BLANKS);
	return is_quoted || take(&cursor, ":=");
}

bool sniff_holds_json(const uint8_t *bytes, size_t length)
{
	struct cursor cursor = cursor_at_start(bytes, length);

	while (peek(&cursor)) {
		if (*cursor.at++ != '{')
			continue;
		take_all(&cursor, BLANKS);
		if (take(&cursor, "\"") && take_key(&cursor) && take(&cursor, "\""))
			return true;
	}
	return false;
}

bool sniff_is_form(const uint8_t *bytes, size_t length)
{
	struct cursor cursor = cursor_at_start(bytes, length);

	take_all(&cursor, "?&");
	return take_key(&cursor) && take(&cursor, "=") && sniff_is_legible(bytes, length) &&
	       !sniff_is_one_color(bytes, length);
}

bool sniff_is_escaped(const uint8_t *bytes, size_t length)
{
	bool has_escape = false;

	for (size_t i = 0; i < MIN(length, MOST_BYTES); i++) {
		if (bytes[i] == '%' && i + 2 < length && isxdigit(bytes[i + 1]) &&
		    isxdigit(bytes[i + 2]))
			has_escape = true;
		else if (!isalnum(bytes[i]) && (!bytes[i] || !strchr("+-._~*!'()", bytes[i])))
			return false;
	}
	return has_escape && !sniff_is_one_color(bytes, length);
}

bool sniff_check_kind(const uint8_t *bytes, size_t length, struct problem *problem)
{
	static const struct {
		size_t offset;
		const char *magic, *name, *advice;
	} kinds[] = {
		{ 0, "\x1F\x8B\x08", "compressed with gzip", UNPACK },
		{ 0, "\x28\xB5\x2F\xFD", "compressed with zstd", UNPACK },
		{ 0, "\3757zXZ", "compressed with xz", UNPACK },
		{ 4, "1AY&SY", "compressed with bzip2", UNPACK },
		{ 0, "PK\3\4", "a ZIP file", UNPACK },
		{ 0, "%PDF-", "a PDF document", "send a picture of it, such as a PNG" },
		{ 4, "ftyp", "an MP4 or QuickTime video", PLAY },
		{ 0, "\x1A\x45\xDF\xA3", "a Matroska or WebM video", PLAY },
		{ 8, "AVI LIST", "an AVI video", PLAY },
	};

	for (size_t i = 0; i < ARRAY_LENGTH(kinds); i++) {
		size_t size = strlen(kinds[i].magic);

		if (length >= kinds[i].offset + size &&
		    memcmp(bytes + kinds[i].offset, kinds[i].magic, size) == 0)
			return problem_set(problem, PROBLEM_UNSUPPORTED, "what was sent is %s; %s",
					   kinds[i].name, kinds[i].advice);
	}
	return true;
}
