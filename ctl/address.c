#include "ctl/address.h"

#include <curl/curl.h>
#include <string.h>

#include "ctl/buffer.h"
#include "daemon/base/memory.h"
#include "daemon/base/strings.h"
#include "daemon/config/endpoint.h"

#define API_PATH "/api/v1"
#define DAEMON_PORT "8420"
#define TOKEN_FRAGMENT "token="

/* Returns NULL if the URL lacks @part. The caller frees the result. */
static char *get_part(CURLU *url, CURLUPart part, unsigned flags)
{
	char *theirs = NULL;

	curl_url_get(url, part, &theirs, flags);

	char *ours = memory_copy_text(theirs);
	curl_free(theirs);
	return ours;
}

static bool has_part(CURLU *url, CURLUPart part)
{
	char *text = get_part(url, part, 0);
	bool present = text != NULL;

	free(text);
	return present;
}

static bool is_loopback(const char *host)
{
	struct endpoint endpoint = { 0 };
	struct problem problem;

	return endpoint_parse(&endpoint, host, &problem) && endpoint_is_loopback(&endpoint);
}

static void take_host(struct address *address, CURLU *url)
{
	char *host = get_part(url, CURLUPART_HOST, 0);
	char *port = get_part(url, CURLUPART_PORT, CURLU_DEFAULT_PORT);

	address->authority = has_part(url, CURLUPART_PORT) ? memory_format("%s:%s", host, port)
							   : memory_copy_text(host);
	address->port = (unsigned)strtoul(port, NULL, 10);
	address->loopback = is_loopback(host);
	free(port);
	free(host);
}

/* Drops a final /api/v1, since people also paste the URL that they use with curl. */
static void take_path(struct address *address, CURLU *url)
{
	char *path = get_part(url, CURLUPART_PATH, 0);

	while (string_ends_with(path, "/"))
		path[strlen(path) - 1] = '\0';
	if (string_ends_with(path, API_PATH))
		path[strlen(path) - strlen(API_PATH)] = '\0';
	address->path = path;
}

static void take_token(struct address *address, CURLU *url)
{
	char *fragment = get_part(url, CURLUPART_FRAGMENT, CURLU_URLDECODE);

	if (fragment && strncmp(fragment, TOKEN_FRAGMENT, strlen(TOKEN_FRAGMENT)) == 0)
		address->token = memory_copy_text(fragment + strlen(TOKEN_FRAGMENT));
	free(fragment);
}

/* Returns what is wrong, or NULL. */
static const char *read_url(struct address *address, CURLU *url, const char *text)
{
	CURLUcode code = curl_url_set(url, CURLUPART_URL, text, CURLU_NON_SUPPORT_SCHEME);

	if (code != CURLUE_OK)
		return curl_url_strerror(code);
	address->scheme = get_part(url, CURLUPART_SCHEME, 0);
	if (strcmp(address->scheme, "http") != 0 && strcmp(address->scheme, "https") != 0)
		return "it is neither http nor https";
	if (has_part(url, CURLUPART_USER) || has_part(url, CURLUPART_QUERY))
		return "it has a user or a query, and a token goes after --token";
	return NULL;
}

int address_parse(struct address *address, const char *text)
{
	CURLU *url = memory_require(curl_url());
	bool bare = !strstr(text, "://");
	char *whole = memory_format("%s%s", bare ? "http://" : "", text);
	const char *wrong = read_url(address, url, whole);

	if (!wrong) {
		if (bare && !has_part(url, CURLUPART_PORT))
			curl_url_set(url, CURLUPART_PORT, DAEMON_PORT, 0);
		take_host(address, url);
		take_path(address, url);
		take_token(address, url);
		address->url = memory_format("%s://%s%s", address->scheme, address->authority,
					     address->path);
	}
	free(whole);
	curl_url_cleanup(url);
	/* The URL is not repeated, since it may hold a token. */
	if (wrong)
		return fail(EX_USAGE,
			    "the URL from --url or LEDMATRIX_URL is wrong: %s; give one such as "
			    "http://sign.local:" DAEMON_PORT,
			    wrong);
	return EX_OK;
}

void address_clear(struct address *address)
{
	free(address->scheme);
	free(address->authority);
	free(address->path);
	free(address->url);
	free(address->token);
	*address = (struct address){ 0 };
}

char *address_escape(const char *text)
{
	char *theirs = memory_require(curl_easy_escape(NULL, text, 0));
	char *ours = memory_copy_text(theirs);

	curl_free(theirs);
	return ours;
}

static void append_escaped(struct buffer *target, char separator, const char *text)
{
	char *escaped = address_escape(text);

	buffer_append(target, &separator, 1);
	buffer_append(target, escaped, strlen(escaped));
	free(escaped);
}

char *address_target(const struct address *address, const char *path, const json_t *query)
{
	struct buffer target = { 0 };
	char separator = '?';
	const char *key;
	json_t *value;

	buffer_append(&target, address->path, strlen(address->path));
	buffer_append(&target, API_PATH, strlen(API_PATH));
	buffer_append(&target, path, strlen(path));
	json_object_foreach((json_t *)query, key, value) {
		append_escaped(&target, separator, key);
		append_escaped(&target, '=', json_string_value(value));
		separator = '&';
	}
	return (char *)target.bytes;
}
