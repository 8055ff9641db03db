#include "daemon/base/url.h"

#include <string.h>

#include "daemon/base/encoding.h"
#include "daemon/base/limits.h"
#include "daemon/base/memory.h"
#include "daemon/base/strings.h"

/* As in browsers, a "%" that starts no escape stands for itself. */
size_t url_unescape(const char *text, size_t length, bool plus_is_space, char *bytes)
{
	size_t used = 0;

	for (size_t i = 0; i < length; i++) {
		int high = text[i] == '%' && i + 2 < length ? string_hex_digit(text[i + 1]) : -1;
		int low = high < 0 ? -1 : string_hex_digit(text[i + 2]);

		if (low >= 0) {
			bytes[used++] = (char)(high * 16 + low);
			i += 2;
		} else {
			bytes[used++] = (char)(plus_is_space && text[i] == '+' ? ' ' : text[i]);
		}
	}
	return used;
}

/* @charset is NULL for a part of the path. The caller frees the result. */
static char *decode(const char *text, size_t length, const char *charset, struct problem *problem)
{
	char *decoded = memory_new(length + 1, 1), *converted = NULL;
	size_t used = url_unescape(text, length, charset != NULL, decoded);

	if (strlen(decoded) == used && string_valid_length(decoded, used) == used)
		return decoded;
	if (charset && *charset)
		converted = encoding_read_text(decoded, used, charset, problem);
	else
		problem_describe(
			problem, PROBLEM_INVALID,
			"the URL or form holds invalid UTF-8 or a NUL; percent-encode text "
			"as UTF-8");
	free(decoded);
	return converted;
}

static bool parse_path(struct url *url, const char *path, struct problem *problem)
{
	for (;;) {
		path += strspn(path, "/");

		size_t length = strcspn(path, "/?");
		if (length == 0)
			return true;
		if (url->segment_count == URL_MAX_SEGMENTS)
			return problem_set(problem, PROBLEM_NOT_FOUND,
					   "no route has a path of more than %d parts",
					   URL_MAX_SEGMENTS);

		char *segment = decode(path, length, NULL, problem);
		if (!segment)
			return false;
		url->segments[url->segment_count++] = segment;
		path += length;
	}
}

static bool parse_pair(json_t *query, const char *pair, size_t length, const char *charset,
		       struct problem *problem)
{
	size_t key_length = strcspn(pair, "=&");
	size_t value_start = key_length + (key_length < length);
	char *key = decode(pair, key_length, charset, problem);
	char *value =
		key ? decode(pair + value_start, length - value_start, charset, problem) : NULL;
	bool valid = value;

	if (valid)
		json_object_set_new(query, key,
				    *value || key_length == length ? json_string(value)
								   : json_null());
	free(value);
	free(key);
	return valid;
}

bool url_parse_form(json_t *fields, const char *text, const char *charset, struct problem *problem)
{
	while (*text) {
		size_t length = strcspn(text, "&");

		if (length > 0 && !parse_pair(fields, text, length, charset, problem))
			return false;
		if (json_object_size(fields) > LIMIT_QUERY_KEYS)
			return problem_set(problem, PROBLEM_INVALID,
					   "the query or form has too many keys; the limit is %d",
					   LIMIT_QUERY_KEYS);
		text += length + (text[length] == '&');
	}
	return true;
}

static bool parse_query(json_t *query, const char *text, struct problem *problem)
{
	const char *key;
	json_t *value;

	if (!url_parse_form(query, text, "", problem))
		return false;
	json_object_foreach(query, key, value) {
		if (json_is_null(value))
			json_object_set_new(query, key, json_string(""));
	}
	return true;
}

bool url_parse(struct url *url, const char *target, struct problem *problem)
{
	const char *mark = strchr(target, '?');

	*url = (struct url){ .query = memory_require(json_object()) };
	if (parse_path(url, target, problem) &&
	    (!mark || parse_query(url->query, mark + 1, problem)))
		return true;
	url_clear(url);
	return false;
}

void url_clear(struct url *url)
{
	for (size_t i = 0; i < url->segment_count; i++)
		free(url->segments[i]);
	json_decref(url->query);
	*url = (struct url){ 0 };
}
