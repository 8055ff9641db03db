#include "ctl/upgrade.h"

#include <openssl/sha.h>
#include <poll.h>
#include <string.h>

#include "daemon/base/base64.h"
#include "daemon/base/memory.h"
#include "daemon/base/moment.h"
#include "daemon/base/strings.h"

#define ACCEPT_SUFFIX "258EAFA5-E914-47DA-95CA-C5AB0DC85B11" /* RFC 6455 */

enum {
	NONCE_BYTES = 16,
	MAX_REPLY_BYTES = 64 << 10,
	SWITCHING_PROTOCOLS = 101,
};

struct upgrade {
	const struct peer *peer;
	CURL *curl;
	int descriptor;
	uint64_t deadline_ms;
	struct buffer reply;
};

static int fail_upgrade(const struct upgrade *upgrade)
{
	return fail(EX_PROTOCOL,
		    "%s does not open a websocket; a proxy must pass on the Upgrade and Connection "
		    "headers",
		    upgrade->peer->address.url);
}

/* Waits for the socket after a send or receive that moved no bytes and returned @code. */
static int await(const struct upgrade *upgrade, CURLcode code, short events)
{
	struct pollfd socket = { upgrade->descriptor, events };
	uint64_t now_ms = moment_now().ms;

	if (code != CURLE_AGAIN)
		return fail_upgrade(upgrade);
	if (now_ms >= upgrade->deadline_ms)
		return http_fail_timeout(upgrade->peer);
	poll(&socket, 1, (int)(upgrade->deadline_ms - now_ms));
	return EX_OK;
}

static int send_text(const struct upgrade *upgrade, const char *text)
{
	int status = EX_OK;

	while (status == EX_OK && *text) {
		size_t sent = 0;
		CURLcode code = curl_easy_send(upgrade->curl, text, strlen(text), &sent);

		text += sent;
		if (sent == 0)
			status = await(upgrade, code, POLLOUT);
	}
	return status;
}

static int send_request(const struct upgrade *upgrade, const char *key, const json_t *query)
{
	const struct peer *peer = upgrade->peer;
	char *target = address_target(&peer->address, "/ws", query);
	char *request = memory_format("GET %s HTTP/1.1\r\nHost: %s\r\n"
				      "Upgrade: websocket\r\nConnection: Upgrade\r\n"
				      "Sec-WebSocket-Version: 13\r\nSec-WebSocket-Key: %s\r\n"
				      "%s%s%s\r\n",
				      target, peer->address.authority, key,
				      *peer->token ? "Authorization: Bearer " : "", peer->token,
				      *peer->token ? "\r\n" : "");
	int status = send_text(upgrade, request);

	free(request);
	free(target);
	return status;
}

/* Reads one byte at a time, so as not to consume any of the first websocket message. */
static int receive_byte(struct upgrade *upgrade)
{
	size_t received = 0;
	char byte;
	CURLcode code = curl_easy_recv(upgrade->curl, &byte, 1, &received);

	if (received == 0)
		return await(upgrade, code, POLLIN);
	buffer_append(&upgrade->reply, &byte, 1);
	return byte && upgrade->reply.length < MAX_REPLY_BYTES ? EX_OK : fail_upgrade(upgrade);
}

/* What follows @label in the reply, in any letter case, or "". */
static const char *after(const struct upgrade *upgrade, const char *label)
{
	const char *found = strcasestr((const char *)upgrade->reply.bytes, label);

	if (!found)
		return "";
	found += strlen(label);
	return found + strspn(found, " \t");
}

static int fail_refused(struct upgrade *upgrade, long http_status)
{
	size_t head = upgrade->reply.length;
	size_t length = strtoul(after(upgrade, "\r\nContent-Length:"), NULL, 10);
	int status = EX_OK;

	while (status == EX_OK && upgrade->reply.length - head < length)
		status = receive_byte(upgrade);
	if (status != EX_OK)
		return status;

	struct reply reply = { http_status,
			       json_loads((const char *)upgrade->reply.bytes + head, 0, NULL) };
	status = *text_at(reply.body, "detail") ? http_fail_reply(upgrade->peer, &reply)
						: fail_upgrade(upgrade);
	json_decref(reply.body);
	return status;
}

static bool is_accepted(const struct upgrade *upgrade, const char *key)
{
	char *challenge = memory_format("%s" ACCEPT_SUFFIX, key);
	uint8_t digest[SHA_DIGEST_LENGTH];

	SHA1((const uint8_t *)challenge, strlen(challenge), digest);

	char *expected = base64_encode(digest, sizeof(digest));
	const char *given = after(upgrade, "\r\nSec-WebSocket-Accept:");
	bool accepted = strncmp(given, expected, strlen(expected)) == 0;

	free(expected);
	free(challenge);
	return accepted;
}

static int receive_reply(struct upgrade *upgrade, const char *key)
{
	int status = EX_OK;

	buffer_append(&upgrade->reply, "", 0);
	while (status == EX_OK && !string_ends_with((const char *)upgrade->reply.bytes, "\r\n\r\n"))
		status = receive_byte(upgrade);
	if (status != EX_OK)
		return status;

	long http_status = strtol(after(upgrade, " "), NULL, 10);
	if (http_status != SWITCHING_PROTOCOLS)
		return fail_refused(upgrade, http_status);
	return is_accepted(upgrade, key) ? EX_OK : fail_upgrade(upgrade);
}

int upgrade_connection(const struct peer *peer, CURL *curl, int descriptor, const json_t *query)
{
	struct upgrade upgrade = { peer, curl, descriptor,
				   moment_now().ms + (uint64_t)peer->timeout_ms };
	char nonce[NONCE_BYTES + 1];

	string_random_hex(nonce, NONCE_BYTES);

	char *key = base64_encode((const uint8_t *)nonce, NONCE_BYTES);
	int status = send_request(&upgrade, key, query);

	if (status == EX_OK)
		status = receive_reply(&upgrade, key);
	free(upgrade.reply.bytes);
	free(key);
	return status;
}
