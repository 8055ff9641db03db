#include "daemon/config/relaxed.h"

#include <ctype.h>
#include <string.h>
#include <sys/param.h>

#include "daemon/base/encoding.h"
#include "daemon/base/limits.h"
#include "daemon/base/memory.h"
#include "daemon/base/spelling.h"
#include "daemon/base/strings.h"

enum token {
	TOKEN_OPENING, /* a bracket, or the start of the file */
	TOKEN_COMMA,
	TOKEN_KEY,
	TOKEN_COLON,
	TOKEN_VALUE,
};

#define SECRET_KEY "\"password\""

/* Rewrites the text as strict JSON in place, every token staying on its line. */
struct scanner {
	char *at;
	const char *end;
	int line;
	enum token last;
	int last_line;
	char *comma; /* the last token if it is a comma, so that a trailing one can be blanked */
	struct {
		char closer;
		int line;
	} open[LIMIT_JSON_DEPTH];
	int depth;
	bool secret; /* the last key was "password", and its object is still open */
	struct problem *problem;
};

#define fail_at(scanner, line, ...)                                                                \
	(problem_describe((scanner)->problem, PROBLEM_INVALID, __VA_ARGS__),                       \
	 problem_locate((scanner)->problem, "line %d", line), false)
#define fail(scanner, ...) fail_at(scanner, (scanner)->line, __VA_ARGS__)

static void blank(struct scanner *scanner, size_t length)
{
	for (; length > 0; length--, scanner->at++) {
		if (*scanner->at == '\n')
			scanner->line++;
		else
			*scanner->at = ' ';
	}
}

static size_t peek(const struct scanner *scanner, uint32_t *character)
{
	return string_decode(scanner->at, (size_t)(scanner->end - scanner->at), character);
}

static bool is_curly_quote(uint32_t character)
{
	return (character >= 0x2018 && character <= 0x201F) || character == 0xAB ||
	       character == 0xBB;
}

static bool refuse_code_page(struct scanner *scanner)
{
	return fail(scanner,
		    "byte 0x%02X is not UTF-8, and may be from a code page such as Windows-1252; "
		    "save the file as UTF-8",
		    (uint8_t)*scanner->at);
}

static bool in_object(const struct scanner *scanner)
{
	return scanner->depth > 0 && scanner->open[scanner->depth - 1].closer == '}';
}

static bool wants_key(const struct scanner *scanner)
{
	return in_object(scanner) &&
	       (scanner->last == TOKEN_OPENING || scanner->last == TOKEN_COMMA);
}

static void note(struct scanner *scanner, enum token token)
{
	scanner->last = token;
	scanner->last_line = scanner->line;
	scanner->comma = NULL;
}

/* Fails if a key or value cannot start here, as when a comma or colon is missing. */
static bool check_separator(struct scanner *scanner)
{
	if (scanner->last == TOKEN_KEY)
		return fail_at(scanner, scanner->last_line, "a colon is missing after the key");
	if (scanner->last != TOKEN_VALUE)
		return true;
	if (scanner->depth == 0)
		return fail(scanner,
			    "text follows the end of the configuration, on line %d; everything "
			    "belongs inside one pair of { }",
			    scanner->last_line);
	return fail_at(scanner, scanner->last_line, "a comma is missing before %.*s",
		       (int)MIN(strcspn(scanner->at, ":,\n"), 60), scanner->at);
}

static bool scan_string(struct scanner *scanner)
{
	bool escaped = false, curly = false;
	uint32_t character;

	if (!check_separator(scanner))
		return false;
	if (wants_key(scanner))
		scanner->secret = strncmp(scanner->at, SECRET_KEY, strlen(SECRET_KEY)) == 0;
	note(scanner, wants_key(scanner) ? TOKEN_KEY : TOKEN_VALUE);
	for (scanner->at++; *scanner->at != '"' || escaped;) {
		size_t size = peek(scanner, &character);

		if (!*scanner->at || *scanner->at == '\n')
			return fail(scanner, "a text lacks its closing quote%s",
				    curly ? "; replace curly quotes with straight ones (\")" : "");
		if (size == 0)
			return refuse_code_page(scanner);
		if (escaped && !strchr("\"\\/bfnrtu", *scanner->at))
			return fail(scanner, "write a backslash in a text as \\\\");
		if (escaped && strncmp(scanner->at, "u0000", 5) == 0)
			return fail(scanner, "a text cannot hold \\u0000; remove it");
		curly |= is_curly_quote(character);
		escaped = !escaped && character == '\\';
		scanner->at += size;
	}
	scanner->at++;
	return true;
}

/* Rewrites the number in decimal, in place. With up to 8 hexadecimal digits it always fits. */
static bool rewrite_hexadecimal(char *word, size_t length)
{
	char decimal[24];

	if (length < 3 || length > 10 || strncasecmp(word, "0x", 2) != 0 ||
	    strspn(word + 2, "0123456789abcdefABCDEF") != length - 2)
		return false;
	snprintf(decimal, sizeof(decimal), "%-10lu", strtoul(word, NULL, 16));
	memcpy(word, decimal, length);
	return true;
}

static bool rewrite_literal(char *word, size_t length)
{
	static const char *const literals[] = { "true", "false", "null" };

	for (size_t i = 0; i < ARRAY_LENGTH(literals); i++) {
		if (length == strlen(literals[i]) && strncasecmp(word, literals[i], length) == 0) {
			memcpy(word, literals[i], length);
			return true;
		}
	}
	return false;
}

static bool is_word_character(char character)
{
	return isalnum((uint8_t)character) || (character && strchr("_.+-$", character));
}

static bool scan_word(struct scanner *scanner)
{
	char *word = scanner->at;
	size_t length = 0;

	while (is_word_character(word[length]))
		length++;

	int shown = (int)MIN(length, 60);
	bool numeric = strspn(word, "0123456789+-.eE") >= length && !isalpha((uint8_t)*word);

	if (!check_separator(scanner))
		return false;
	if (wants_key(scanner) && numeric)
		return fail(scanner,
			    "%.*s stands where a key should; write a number with a decimal point "
			    "and no commas, as in 2.2 or 400000",
			    shown, word);
	if (wants_key(scanner))
		return fail(scanner, "put the key %.*s in double quotes", shown, word);
	if (!numeric && !rewrite_hexadecimal(word, length) && !rewrite_literal(word, length))
		return fail(
			scanner,
			"%.*s is not a number, true, false or null; put a text in double quotes",
			shown, word);
	note(scanner, TOKEN_VALUE);
	scanner->at += length;
	return true;
}

static bool scan_opening(struct scanner *scanner)
{
	if (!check_separator(scanner))
		return false;
	if (scanner->depth == LIMIT_JSON_DEPTH)
		return fail(scanner, "brackets nest too deep; the limit is %d levels",
			    LIMIT_JSON_DEPTH);
	scanner->open[scanner->depth].closer = *scanner->at++ == '{' ? '}' : ']';
	scanner->open[scanner->depth++].line = scanner->line;
	note(scanner, TOKEN_OPENING);
	return true;
}

static bool refuse_unclosed(struct scanner *scanner)
{
	return fail(scanner, "a %c is missing, to close the bracket on line %d",
		    scanner->open[scanner->depth - 1].closer,
		    scanner->open[scanner->depth - 1].line);
}

static bool scan_closing(struct scanner *scanner)
{
	if (scanner->depth == 0)
		return fail(scanner, "this %c closes nothing; remove it", *scanner->at);
	if (scanner->open[scanner->depth - 1].closer != *scanner->at)
		return refuse_unclosed(scanner);
	scanner->secret = false;
	if (scanner->comma)
		*scanner->comma = ' ';
	scanner->depth--;
	scanner->at++;
	note(scanner, TOKEN_VALUE);
	return true;
}

static bool scan_comma(struct scanner *scanner)
{
	if (scanner->last == TOKEN_KEY || scanner->last == TOKEN_COLON)
		return fail(scanner, "a key lacks its value; write \"key\": value");
	if (scanner->last != TOKEN_VALUE || scanner->depth == 0)
		return fail(scanner, "there is a comma too many; remove it");
	note(scanner, TOKEN_COMMA);
	scanner->comma = scanner->at++;
	return true;
}

static bool scan_block_comment(struct scanner *scanner)
{
	const char *end = scanner->at + 2;

	while (*end && !(end[0] == '*' && end[1] == '/'))
		end++;
	if (!*end)
		return fail(scanner, "this comment never ends; close it with */");
	blank(scanner, (size_t)(end + 2 - scanner->at));
	return true;
}

static bool scan_other(struct scanner *scanner)
{
	uint32_t character;
	size_t size = peek(scanner, &character);

	if (size == 0)
		return refuse_code_page(scanner);
	if (is_curly_quote(character))
		return fail(scanner, "replace curly quotes with straight ones (\")");
	if (character == '\'')
		return fail(scanner, "replace single quotes (') with double quotes (\")");
	if (character == '`')
		return fail(scanner, "remove the backticks (`), which are Markdown and not JSON");
	if (!spelling_is_space(character))
		return fail(scanner,
			    "%.*s (U+%04X) has no place outside a text; write \"key\": value, with "
			    "texts in double quotes",
			    (int)size, scanner->at, (unsigned)character);
	blank(scanner, size);
	return true;
}

static bool scan_token(struct scanner *scanner)
{
	const char *at = scanner->at;

	if (at[0] == '#' || (at[0] == '/' && at[1] == '/')) {
		blank(scanner, strcspn(at, "\n"));
		return true;
	}
	if (at[0] == '/' && at[1] == '*')
		return scan_block_comment(scanner);

	switch (*at) {
	case '"':
		return scan_string(scanner);
	case '{':
	case '[':
		return scan_opening(scanner);
	case '}':
	case ']':
		return scan_closing(scanner);
	case ',':
		return scan_comma(scanner);
	case ':':
		note(scanner, TOKEN_COLON);
		scanner->at++;
		return true;
	default:
		return is_word_character(*at) ? scan_word(scanner) : scan_other(scanner);
	}
}

/* Replaces an error that might quote the password. */
static bool refuse_secret(struct scanner *scanner)
{
	return fail(
		scanner,
		"the password or what follows it is mistyped; put it and the next key in "
		"straight double quotes with a comma between, and write \\\" and \\\\ inside it");
}

static bool make_strict(char *text, struct problem *problem)
{
	struct scanner scanner = { .end = text + strlen(text), .line = 1, .problem = problem };

	for (scanner.at = text; scanner.at < scanner.end;) {
		if (!scan_token(&scanner))
			return scanner.secret && refuse_secret(&scanner);
	}
	if (scanner.depth > 0) {
		scanner.line = scanner.last_line;
		return refuse_unclosed(&scanner);
	}
	if (scanner.last == TOKEN_OPENING)
		return problem_set(
			problem, PROBLEM_INVALID,
			"the file is empty; the least that it needs is { \"buses\": [] }");
	return true;
}

static json_t *parse_strict(const char *text, struct problem *problem)
{
	json_error_t error;
	json_t *value = json_loads(text, JSON_DECODE_ANY | JSON_REJECT_DUPLICATES, &error);
	char *quote = value ? NULL : strstr(error.text, " near ");

	if (quote && strstr(text, SECRET_KEY) &&
	    json_error_code(&error) != json_error_duplicate_key)
		*quote = '\0';
	if (!value)
		problem_describe(problem, PROBLEM_INVALID, "line %d: %s%s", error.line, error.text,
				 json_error_code(&error) == json_error_duplicate_key
					 ? "; give each key once"
					 : "");
	return value;
}

json_t *relaxed_parse(const void *bytes, size_t length, struct problem *problem)
{
	char *text = encoding_read_file(bytes, length, problem);
	json_t *value = text && make_strict(text, problem) ? parse_strict(text, problem) : NULL;

	free(text);
	return value;
}
