#include "ctl/channel.h"

#include <assert.h>
#include <string.h>
#include <sys/param.h>
#include <unistd.h>
#include <wslay/wslay.h>

#include "ctl/upgrade.h"
#include "daemon/base/limits.h"
#include "daemon/base/memory.h"
#include "daemon/base/moment.h"

enum {
	/* After this silence the daemon is pinged, and must answer within the time-out. */
	QUIET_MS = 20000,
	BURST = 16, /* messages to take before other descriptors get a turn */
};

struct channel {
	const struct peer *peer;
	struct channel_listener listener;
	CURL *curl;
	curl_socket_t descriptor;
	wslay_event_context_ptr framing;

	int status; /* of the first listener that failed */
	uint64_t heard_ms;
	bool pinged, closing;
	unsigned burst;
	bool drained; /* until this is set, TLS may hold bytes that poll() cannot see */
};

static ssize_t transferred(struct channel *channel, CURLcode code, size_t length)
{
	if (code == CURLE_OK && length > 0)
		return (ssize_t)length;
	wslay_event_set_error(channel->framing, code == CURLE_AGAIN ? WSLAY_ERR_WOULDBLOCK
								    : WSLAY_ERR_CALLBACK_FAILURE);
	return -1;
}

static ssize_t on_receive(wslay_event_context_ptr framing, uint8_t *bytes, size_t size, int flags,
			  void *context)
{
	struct channel *channel = context;
	size_t length = 0;

	if (channel->burst >= BURST)
		return transferred(channel, CURLE_AGAIN, 0);

	CURLcode code = curl_easy_recv(channel->curl, bytes, size, &length);
	channel->drained = code == CURLE_AGAIN;
	if (length > 0) {
		channel->heard_ms = moment_now().ms;
		channel->pinged = false;
	}
	return transferred(channel, code, length);
}

static ssize_t on_send(wslay_event_context_ptr framing, const uint8_t *bytes, size_t size,
		       int flags, void *context)
{
	struct channel *channel = context;
	size_t length = 0;
	CURLcode code = curl_easy_send(channel->curl, bytes, size, &length);

	return transferred(channel, code, length);
}

static int on_mask(wslay_event_context_ptr framing, uint8_t *mask, size_t length, void *context)
{
	return getentropy(mask, length);
}

static int take_event(const struct channel *channel, const uint8_t *bytes, size_t length)
{
	json_t *event = json_loadb((const char *)bytes, length, 0, NULL);
	int status = EX_OK;

	if (strcmp(text_at(event, "event"), "error") == 0) {
		struct reply reply = { (long)json_integer_value(json_object_get(event, "status")),
				       event };

		status = http_fail_reply(channel->peer, &reply);
	} else if (event) {
		status = channel->listener.event(channel->listener.context, event);
	}
	json_decref(event);
	return status;
}

static void on_message(wslay_event_context_ptr framing,
		       const struct wslay_event_on_msg_recv_arg *message, void *context)
{
	struct channel *channel = context;
	const struct channel_listener *listener = &channel->listener;

	channel->burst++;
	if (channel->status != EX_OK || channel->closing)
		return;
	if (message->opcode == WSLAY_TEXT_FRAME)
		channel->status = take_event(channel, message->msg, message->msg_length);
	else if (message->opcode == WSLAY_BINARY_FRAME && listener->picture)
		channel->status =
			listener->picture(listener->context, message->msg, message->msg_length);
}

static void start_framing(struct channel *channel)
{
	static const struct wslay_event_callbacks callbacks = {
		.recv_callback = on_receive,
		.send_callback = on_send,
		.genmask_callback = on_mask,
		.on_msg_recv_callback = on_message,
	};

	if (wslay_event_context_client_init(&channel->framing, &callbacks, channel) != 0)
		memory_require(NULL);
	wslay_event_config_set_max_recv_msg_length(channel->framing, LIMIT_BODY_BYTES);
	channel->heard_ms = moment_now().ms;
}

int channel_open(struct channel **result, const struct peer *peer, const json_t *query,
		 struct channel_listener listener)
{
	struct channel *channel = *result = memory_new(1, sizeof(*channel));
	int status = http_connect(peer, &channel->curl);

	channel->peer = peer;
	channel->listener = listener;
	if (status != EX_OK)
		return status;
	curl_easy_getinfo(channel->curl, CURLINFO_ACTIVESOCKET, &channel->descriptor);
	status = upgrade_connection(peer, channel->curl, channel->descriptor, query);
	if (status == EX_OK)
		start_framing(channel);
	return status;
}

void channel_free(struct channel *channel)
{
	if (!channel)
		return;
	wslay_event_context_free(channel->framing);
	curl_easy_cleanup(channel->curl);
	free(channel);
}

static void queue(struct channel *channel, uint8_t opcode, const uint8_t *bytes, size_t length)
{
	struct wslay_event_msg message = { opcode, bytes, length };

	if (wslay_event_queue_msg(channel->framing, &message) == WSLAY_ERR_NOMEM)
		memory_require(NULL);
}

void channel_queue(struct channel *channel, const uint8_t *frame, size_t length)
{
	queue(channel, WSLAY_BINARY_FRAME, frame, length);
}

bool channel_is_sending(const struct channel *channel)
{
	return wslay_event_want_write(channel->framing);
}

/* When to ping a silent daemon or, after a ping, to give up. */
static uint64_t patience_ms(const struct channel *channel)
{
	return channel->heard_ms +
	       (channel->pinged ? (uint64_t)channel->peer->timeout_ms : QUIET_MS);
}

static int check_alive(struct channel *channel)
{
	uint64_t now_ms = moment_now().ms;

	if (now_ms < patience_ms(channel))
		return EX_OK;
	if (channel->pinged)
		return http_fail_timeout(channel->peer);
	queue(channel, WSLAY_PING, NULL, 0);
	channel->pinged = true;
	channel->heard_ms = now_ms;
	return EX_OK;
}

static int serve(struct channel *channel)
{
	wslay_event_context_ptr framing = channel->framing;

	channel->burst = 0;
	channel->drained = false;

	bool broken = wslay_event_recv(framing) != 0 || wslay_event_send(framing) != 0;
	if (channel->status != EX_OK)
		return channel->status;
	if (!broken && wslay_event_want_read(framing))
		return check_alive(channel);
	wslay_event_shutdown_read(framing);
	if (channel->closing)
		return EX_OK;
	return fail(EX_UNAVAILABLE, "%s closed the connection; has ledmatrixd stopped?",
		    channel->peer->address.url);
}

int channel_wait(struct channel *channel, struct pollfd *others, size_t count, uint64_t deadline_ms)
{
	struct pollfd all[1 + CHANNEL_MAX_OTHERS] = {
		{ channel->descriptor, channel_is_sending(channel) ? POLLIN | POLLOUT : POLLIN },
	};
	uint64_t now_ms = moment_now().ms, until_ms = MIN(deadline_ms, patience_ms(channel));

	assert(count <= CHANNEL_MAX_OTHERS);
	for (size_t i = 0; i < count; i++)
		all[1 + i] = (struct pollfd){ others[i].fd, others[i].events };
	poll(all, 1 + count, channel->drained && until_ms > now_ms ? (int)(until_ms - now_ms) : 0);
	for (size_t i = 0; i < count; i++)
		others[i].revents = all[1 + i].revents;
	return serve(channel);
}

int channel_close(struct channel *channel)
{
	uint64_t deadline_ms = moment_now().ms + (uint64_t)channel->peer->timeout_ms;
	int status = EX_OK;

	channel->closing = true;
	wslay_event_queue_close(channel->framing, WSLAY_CODE_NORMAL_CLOSURE, NULL, 0);
	while (status == EX_OK && wslay_event_want_read(channel->framing)) {
		if (moment_now().ms >= deadline_ms)
			return http_fail_timeout(channel->peer);
		status = channel_wait(channel, NULL, 0, deadline_ms);
	}
	return status;
}
