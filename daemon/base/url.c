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

bool url_add_to_form(json_t *fields, const char *key, const char *value)
{
	json_t *given = *value ? json_string(value) : json_null();
	json_t *earlier = json_object_get(fields, key);

	if (json_is_array(earlier))
		return json_array_append_new(earlier, given) == 0;
	return json_object_set_new(fields, key,
				   earlier ? json_pack("[Oo]", earlier, given) : given) == 0;
}

static bool parse_pair(json_t *pairs, const char *pair, size_t length, const char *charset,
		       bool is_form, struct problem *problem)
{
	size_t key_length = strcspn(pair, "=&");
	size_t value_start = key_length + (key_length < length);
	char *key = decode(pair, key_length, charset, problem);
	char *value =
		key ? decode(pair + value_start, length - value_start, charset, problem) : NULL;
	bool valid = value;

	if (valid && is_form && key_length < length)
		url_add_to_form(pairs, key, value);
	else if (valid)
		json_object_set_new(pairs, key, json_string(value));
	free(value);
	free(key);
	return valid;
}

static bool parse_pairs(json_t *pairs, const char *text, const char *charset, bool is_form,
			struct problem *problem)
{
	for (size_t count = 0; *text;) {
		size_t length = strcspn(text, "&");

		if (length > 0 && !parse_pair(pairs, text, length, charset, is_form, problem))
			return false;
		count = is_form ? count + (length > 0) : json_object_size(pairs);
		if (count > LIMIT_QUERY_KEYS)
			return problem_set(problem, PROBLEM_INVALID,
					   "the %s has too many keys; the limit is %d",
					   is_form ? "form" : "query", LIMIT_QUERY_KEYS);
		text += length + (text[length] == '&');
	}
	return true;
}

bool url_parse_form(json_t *fields, const char *text, const char *charset, struct problem *problem)
{
	return parse_pairs(fields, text, charset, true, problem);
}

bool url_parse(struct url *url, const char *target, struct problem *problem)
{
	const char *mark = strchr(target, '?');

	*url = (struct url){ .query = memory_require(json_object()) };
	if (parse_path(url, target, problem) &&
	    (!mark || parse_pairs(url->query, mark + 1, "", false, problem)))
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
