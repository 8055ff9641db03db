#include "daemon/base/encoding.h"

#include <iconv.h>
#include <stdint.h>
#include <string.h>

#include "daemon/base/memory.h"
#include "daemon/base/strings.h"

#define UTF8_MARK "\xEF\xBB\xBF"
#define CHARSET_CHARACTERS "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_-"

enum {
	MOST_GROWTH = 3, /* a byte of a code page may take this many in UTF-8 */
};

/*
 * A text starts with a byte-order mark or an ASCII character. The zero bytes round such a character
 * reveal the encoding.
 */
static const struct wide_encoding {
	const char *name;
	size_t unit, low_byte;
	const char *mark;
} wide_encodings[] = {
	{ "UTF-32LE", 4, 0, "\xFF\xFE\0\0" },
	{ "UTF-32BE", 4, 3, "\0\0\xFE\xFF" },
	{ "UTF-16LE", 2, 0, "\xFF\xFE" },
	{ "UTF-16BE", 2, 1, "\xFE\xFF" },
};

static bool starts_in(const struct wide_encoding *encoding, const char *bytes, size_t length)
{
	if (length < encoding->unit)
		return false;
	if (memcmp(bytes, encoding->mark, encoding->unit) == 0)
		return true;
	for (size_t i = 0; i < encoding->unit; i++) {
		if ((bytes[i] != 0) != (i == encoding->low_byte))
			return false;
	}
	return true;
}

/* NULL if it is neither UTF-16 nor UTF-32. */
static const struct wide_encoding *find_wide(const char *bytes, size_t length)
{
	for (size_t i = 0; i < ARRAY_LENGTH(wide_encodings); i++) {
		if (starts_in(&wide_encodings[i], bytes, length))
			return &wide_encodings[i];
	}
	return NULL;
}

bool encoding_is_wide(const void *bytes, size_t length)
{
	return find_wide(bytes, length);
}

size_t encoding_mark_length(const void *bytes, size_t length)
{
	const struct wide_encoding *wide = find_wide(bytes, length);

	if (wide)
		return memcmp(bytes, wide->mark, wide->unit) == 0 ? wide->unit : 0;
	return length >= strlen(UTF8_MARK) && memcmp(bytes, UTF8_MARK, strlen(UTF8_MARK)) == 0
		       ? strlen(UTF8_MARK)
		       : 0;
}

/* Converts as much as it can. Returns whether that was the whole input. */
static bool convert(const char *encoding, const char *bytes, size_t length, char *text,
		    size_t *text_length)
{
	iconv_t converter = iconv_open("UTF-8", encoding);
	char *in = (char *)bytes, *out = text;
	size_t room = MOST_GROWTH * length;

	if ((intptr_t)converter != -1) {
		iconv(converter, &in, &length, &out, &room);
		iconv_close(converter);
	}
	*text_length = (size_t)(out - text);
	return length == 0;
}

/* Turns CR LF and CR into LF, up to the first NUL. Returns the number of the NUL's line. */
static int unify_line_ends(char *text)
{
	char *out = text;
	int line = 1;

	for (const char *in = text; *in; in++) {
		if (in[0] == '\r' && in[1] == '\n')
			continue;
		*out = (char)(*in == '\r' ? '\n' : *in);
		line += *out++ == '\n';
	}
	*out = '\0';
	return line;
}

char *encoding_read_file(const void *bytes, size_t length, struct problem *problem)
{
	char *text = memory_new(length + 1, MOST_GROWTH);
	const struct wide_encoding *wide = find_wide(bytes, length);
	bool whole = true;

	if (wide)
		whole = convert(wide->name, bytes, length, text, &length);
	else if (length > 0)
		memcpy(text, bytes, length);

	bool has_zero = strlen(text) < length;
	int line = unify_line_ends(text);

	if (whole && !has_zero)
		return text;
	problem_describe(problem, PROBLEM_INVALID,
			 "line %d: this is not %s text; save the file as plain text in UTF-8", line,
			 wide ? wide->name : "UTF-8");
	free(text);
	return NULL;
}

static bool names_wide(const char *charset)
{
	return string_starts_like(charset, "utf-16") || string_starts_like(charset, "utf-32");
}

/*
 * iconv's name for @charset, or NULL. iconv loads a module for each, so a client may choose only
 * among the common ones. As in browsers, Latin-1 and ASCII stand for Windows-1252.
 */
static const char *find_charset(const char *charset)
{
	static const char *const western[] = { "iso-8859-1", "iso8859-1", "latin1",
					       "latin-1",    "us-ascii",  "ascii" };
	static const char *const families[] = { "utf-16",  "utf-32", "iso-8859-", "windows-125",
						"cp125",   "cp437",  "ibm437",    "cp85",
						"ibm85",   "koi8-",  "macintosh", "shift_jis",
						"euc-jp",  "euc-kr", "gb2312",    "gbk",
						"gb18030", "big5" };

	for (size_t i = 0; i < ARRAY_LENGTH(western); i++) {
		if (strcasecmp(charset, western[i]) == 0)
			return "WINDOWS-1252";
	}
	for (size_t i = 0; i < ARRAY_LENGTH(families); i++) {
		if (string_starts_like(charset, families[i]) &&
		    !charset[strspn(charset, CHARSET_CHARACTERS)])
			return charset;
	}
	return NULL;
}

static bool is_known(const char *encoding)
{
	iconv_t converter = iconv_open("UTF-8", encoding);

	return (intptr_t)converter != -1 && iconv_close(converter) == 0;
}

/* NULL on a problem. */
static const char *choose_encoding(const char *bytes, size_t length, const char *charset,
				   struct problem *problem)
{
	const struct wide_encoding *wide = find_wide(bytes, length);
	const char *declared = find_charset(charset);
	size_t valid = string_valid_length(bytes, length);
	bool has_order = names_wide(charset) && strlen(charset) > strlen("utf-16");

	if (wide && (!has_order || encoding_mark_length(bytes, length)))
		return wide->name;
	/* Wide JSON has zero bytes round its brace. Other wide text may pass for UTF-8. */
	if (valid == length && (!names_wide(charset) || (!wide && length > 0 && *bytes == '{')))
		return "UTF-8";
	if (declared && is_known(declared))
		return declared;
	if (*charset && !string_starts_like(charset, "utf-8") &&
	    !string_starts_like(charset, "utf8"))
		problem_describe(problem, PROBLEM_UNSUPPORTED,
				 "the charset \"%.40s\" is not supported; send UTF-8", charset);
	else
		problem_describe(problem, PROBLEM_INVALID,
				 "invalid UTF-8 at byte %zu of the text; send it as UTF-8, or name "
				 "its charset in the Content-Type",
				 valid);
	return NULL;
}

char *encoding_read_text(const void *bytes, size_t length, const char *charset,
			 struct problem *problem)
{
	const char *source = length ? bytes : "";
	const char *encoding = choose_encoding(source, length, charset, problem);
	size_t mark = encoding_mark_length(source, length);

	if (!encoding)
		return NULL;

	/* Most texts are UTF-8, which has been checked and needs no room to grow. */
	bool is_utf8 = strcmp(encoding, "UTF-8") == 0, whole = true;
	char *text = memory_new(length + 1, is_utf8 ? 1 : MOST_GROWTH);

	length -= mark;
	if (is_utf8)
		memcpy(text, source + mark, length);
	else
		whole = convert(encoding, source + mark, length, text, &length);
	if (whole && strlen(text) == length &&
	    (is_utf8 || string_valid_length(text, length) == length))
		return text;
	if (whole)
		problem_describe(
			problem, PROBLEM_INVALID,
			"this is not text, since it has a NUL; send UTF-8 with no NUL in it");
	else
		problem_describe(problem, PROBLEM_INVALID,
				 "the text is not valid %.40s, or is cut off; send it as UTF-8",
				 encoding);
	free(text);
	return NULL;
}
