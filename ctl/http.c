#include "ctl/http.h"

#include <string.h>

#include "daemon/base/limits.h"
#include "daemon/base/memory.h"

#define CHECK_URL "check --url or LEDMATRIX_URL"

enum {
	KEEP_ALIVE_SECONDS = 10,
};

struct exchange {
	const struct request *request;
	CURL *curl;
	struct buffer received;
	int status; /* of the source or sink that failed */
};

int http_fail_timeout(const struct peer *peer)
{
	return fail(EX_TEMPFAIL, "%s did not answer within %g s; " CHECK_URL ", or raise --timeout",
		    peer->address.url, (double)peer->timeout_ms / 1000);
}

static int fail_to_connect(const struct address *address, CURL *curl)
{
	long error = 0;

	curl_easy_getinfo(curl, CURLINFO_OS_ERRNO, &error);
	return fail(EX_UNAVAILABLE, "cannot connect to %s: %s; is ledmatrixd running? %s",
		    address->url, error ? strerror((int)error) : "no connection",
		    address->loopback ? "Start it (systemctl start ledmatrixd), or " CHECK_URL
				      : "It must \"listen\" beyond loopback; also " CHECK_URL
					", and any http_proxy or https_proxy");
}

static int perform(const struct peer *peer, const struct exchange *exchange)
{
	const char *url = peer->address.url;
	char cause[CURL_ERROR_SIZE] = "";
	CURL *curl = exchange->curl;

	curl_easy_setopt(curl, CURLOPT_ERRORBUFFER, cause);
	CURLcode code = curl_easy_perform(curl);
	curl_easy_setopt(curl, CURLOPT_ERRORBUFFER, NULL);

	if (exchange->status != EX_OK)
		return exchange->status;
	switch (code) {
	case CURLE_OK:
		return EX_OK;
	case CURLE_COULDNT_RESOLVE_HOST:
		return fail(EX_NOHOST, "the host of %s is not known; " CHECK_URL, url);
	case CURLE_COULDNT_CONNECT:
		return fail_to_connect(&peer->address, curl);
	case CURLE_OPERATION_TIMEDOUT:
		return http_fail_timeout(peer);
	case CURLE_PEER_FAILED_VERIFICATION:
	case CURLE_SSL_CACERT_BADFILE:
		return fail(EX_PROTOCOL,
			    "the certificate of %s is not trusted: %s; CURL_CA_BUNDLE names the "
			    "file of an authority of your own",
			    url, cause);
	case CURLE_SSL_CONNECT_ERROR:
		return fail(EX_PROTOCOL,
			    "no TLS with %s: %s; without a proxy, ledmatrixd speaks http://", url,
			    cause);
	case CURLE_PARTIAL_FILE:
		return fail(EX_UNAVAILABLE, "the reply of %s is cut off; see ledmatrixd's log",
			    url);
	case CURLE_WRITE_ERROR:
		return fail(EX_PROTOCOL,
			    "the reply of %s is too long to be ledmatrixd's; " CHECK_URL, url);
	default:
		return fail(EX_UNAVAILABLE, "no reply from %s: %s; " CHECK_URL, url,
			    *cause ? cause : curl_easy_strerror(code));
	}
}

/* Redirections are not followed, so the token goes nowhere else. */
static CURL *new_handle(const struct peer *peer, const char *target)
{
	const struct address *address = &peer->address;
	const char *authorities = getenv("CURL_CA_BUNDLE");
	char *url = memory_format("%s://%s%s", address->scheme, address->authority, target);
	CURL *curl = memory_require(curl_easy_init());

	curl_easy_setopt(curl, CURLOPT_URL, url);
	curl_easy_setopt(curl, CURLOPT_HTTP_VERSION, (long)CURL_HTTP_VERSION_1_1);
	curl_easy_setopt(curl, CURLOPT_USERAGENT, "ledmatrixctl/" LEDMATRIX_VERSION);
	curl_easy_setopt(curl, CURLOPT_TIMEOUT_MS, peer->timeout_ms);
	curl_easy_setopt(curl, CURLOPT_CONNECTTIMEOUT_MS, peer->timeout_ms);
	if (address->loopback)
		curl_easy_setopt(curl, CURLOPT_PROXY, "");
	if (authorities && *authorities)
		curl_easy_setopt(curl, CURLOPT_CAINFO, authorities);
	free(url);
	return curl;
}

int http_connect(const struct peer *peer, CURL **curl)
{
	*curl = new_handle(peer, "/");
	curl_easy_setopt(*curl, CURLOPT_CONNECT_ONLY, 1L);
	curl_easy_setopt(*curl, CURLOPT_HTTPPROXYTUNNEL, 1L);
	return perform(peer, &(struct exchange){ .curl = *curl });
}

static long reply_status(CURL *curl)
{
	long status = 0;

	curl_easy_getinfo(curl, CURLINFO_RESPONSE_CODE, &status);
	return status;
}

static bool pass_to_sink(struct exchange *exchange, const void *bytes, size_t length)
{
	const struct sink *sink = &exchange->request->sink;

	if (exchange->status == EX_OK)
		exchange->status = sink->take(sink->context, bytes, length);
	return exchange->status == EX_OK;
}

static size_t on_data(char *bytes, size_t size, size_t count, void *context)
{
	struct exchange *exchange = context;
	size_t length = size * count;

	if (exchange->request->sink.take && reply_status(exchange->curl) / 100 == 2)
		return pass_to_sink(exchange, bytes, length) ? length : 0;
	if (exchange->received.length > LIMIT_BODY_BYTES)
		return 0;
	buffer_append(&exchange->received, bytes, length);
	return length;
}

static int on_progress(void *context, curl_off_t to_receive, curl_off_t received,
		       curl_off_t to_send, curl_off_t sent)
{
	return !pass_to_sink(context, "", 0);
}

static size_t on_room(char *bytes, size_t size, size_t count, void *context)
{
	struct exchange *exchange = context;
	const struct source *source = &exchange->request->source;
	size_t length = size * count;

	exchange->status = source->give(source->context, (uint8_t *)bytes, &length);
	return exchange->status == EX_OK ? length : CURL_READFUNC_ABORT;
}

/* Nobody knows how long a large body may take, so only TCP can tell that the daemon has gone. */
static void wait_while_connected(CURL *curl)
{
	curl_easy_setopt(curl, CURLOPT_TIMEOUT_MS, 0L);
	curl_easy_setopt(curl, CURLOPT_TCP_KEEPALIVE, 1L);
	curl_easy_setopt(curl, CURLOPT_TCP_KEEPIDLE, (long)KEEP_ALIVE_SECONDS);
	curl_easy_setopt(curl, CURLOPT_TCP_KEEPINTVL, (long)KEEP_ALIVE_SECONDS);
}

/* Returns the headers, which must outlive the exchange. */
static struct curl_slist *set_body(struct exchange *exchange)
{
	const struct request *request = exchange->request;
	CURL *curl = exchange->curl;

	if (!request->content_type)
		return NULL;

	char *line = memory_format("Content-Type: %s", request->content_type);
	struct curl_slist *headers = memory_require(curl_slist_append(NULL, line));

	curl_easy_setopt(curl, CURLOPT_HTTPHEADER, headers);
	if (request->source.give) {
		curl_easy_setopt(curl, CURLOPT_UPLOAD, 1L);
		curl_easy_setopt(curl, CURLOPT_INFILESIZE_LARGE,
				 (curl_off_t)request->source.length);
		curl_easy_setopt(curl, CURLOPT_READFUNCTION, on_room);
		curl_easy_setopt(curl, CURLOPT_READDATA, exchange);
		wait_while_connected(curl);
	} else {
		curl_easy_setopt(curl, CURLOPT_POSTFIELDSIZE, (long)request->length);
		curl_easy_setopt(curl, CURLOPT_POSTFIELDS, request->body);
	}
	free(line);
	return headers;
}

static void set_receiver(struct exchange *exchange)
{
	CURL *curl = exchange->curl;

	curl_easy_setopt(curl, CURLOPT_WRITEFUNCTION, on_data);
	curl_easy_setopt(curl, CURLOPT_WRITEDATA, exchange);
	if (!exchange->request->sink.take)
		return;
	curl_easy_setopt(curl, CURLOPT_NOPROGRESS, 0L);
	curl_easy_setopt(curl, CURLOPT_XFERINFOFUNCTION, on_progress);
	curl_easy_setopt(curl, CURLOPT_XFERINFODATA, exchange);
	wait_while_connected(curl);
}

int http_exchange(const struct peer *peer, const struct request *request, struct reply *reply)
{
	char *target = address_target(&peer->address, request->path, request->query);
	CURL *curl = new_handle(peer, target);
	struct exchange exchange = { request, curl };
	struct curl_slist *headers = set_body(&exchange);
	const struct buffer *received = &exchange.received;

	curl_easy_setopt(curl, CURLOPT_CUSTOMREQUEST, request->method);
	set_receiver(&exchange);
	if (*peer->token) {
		curl_easy_setopt(curl, CURLOPT_HTTPAUTH, CURLAUTH_BEARER);
		curl_easy_setopt(curl, CURLOPT_XOAUTH2_BEARER, peer->token);
	}

	int status = perform(peer, &exchange);
	*reply = (struct reply){ reply_status(curl) };
	if (status == EX_OK)
		reply->body = json_loadb((const char *)received->bytes, received->length, 0, NULL);

	curl_easy_cleanup(curl);
	curl_slist_free_all(headers);
	free(received->bytes);
	free(target);
	return status;
}

static int exit_status_of(long status)
{
	switch (status) {
	case PROBLEM_UNAUTHORIZED:
	case PROBLEM_FORBIDDEN:
		return EX_NOPERM;
	case PROBLEM_UNAVAILABLE:
		return EX_TEMPFAIL;
	case PROBLEM_STORAGE:
		return EX_CANTCREAT;
	default:
		return status / 100 == 4 ? EX_DATAERR : EX_PROTOCOL;
	}
}

int http_fail_reply(const struct peer *peer, const struct reply *reply)
{
	const char *detail = text_at(reply->body, "detail"), *url = peer->address.url;

	if (*detail)
		return fail(exit_status_of(reply->status), "%s", detail);
	if (reply->status == PROBLEM_TOO_LARGE)
		return fail(EX_DATAERR, "a proxy at %s finds this too large; raise its limit", url);
	if (reply->status / 100 == 5)
		return fail(EX_UNAVAILABLE, "%s answers HTTP %ld; is ledmatrixd running behind it?",
			    url, reply->status);
	return fail(EX_PROTOCOL, "%s does not answer as ledmatrixd does (HTTP %ld%s); " CHECK_URL,
		    url, reply->status, reply->status / 100 == 3 ? ", a redirection" : "");
}
