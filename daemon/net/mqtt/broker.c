#include "daemon/net/mqtt/broker.h"

#include <errno.h>
#include <fcntl.h>
#include <mqtt_protocol.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/param.h>
#include <unistd.h>

#include "daemon/base/log.h"
#include "daemon/base/memory.h"
#include "daemon/net/mqtt/connector.h"

enum {
	FIRST_PAUSE_MS = 250,
	LONGEST_PAUSE_MS = 30000,
	/* The time-out for being accepted, and then the interval of keepalive checks. */
	TICK_MS = 10000,
	MAX_BACKLOG_BYTES = 4 << 20,
	PACKET_OVERHEAD_BYTES = 128,
};

struct broker {
	struct failure failure; /* of this attempt; must be first, for failure_on_log() */
	struct failure reported;
	const struct mqtt_options *options;
	struct broker_listener listener;
	char *address; /* for people to read */
	int version;

	uv_timer_t timer;
	unsigned pause_ms;

	/* An attempt's stages: a connector, then a client and its poll, then accepted. */
	struct connector *connector;
	struct mosquitto *client;
	uv_poll_t *poll;
	int socket; /* a duplicate, since libmosquitto closes its own without warning */
	bool accepted;
	size_t backlog; /* bytes queued since the queue was last empty */
};

static void on_pause_over(uv_timer_t *timer);
static void on_ready(uv_poll_t *poll, int status, int events);

static void report(struct broker *broker, const struct failure *failure)
{
	if (strcmp(broker->reported.reason, failure->reason) != 0)
		log_warning("MQTT broker %s: %s", broker->address, failure->reason);
	broker->reported = *failure;
}

static void free_handle(uv_handle_t *handle)
{
	free(handle);
}

static void hang_up(struct broker *broker)
{
	if (broker->poll) {
		uv_close((uv_handle_t *)broker->poll, free_handle);
		close(broker->socket);
	}
	mosquitto_destroy(broker->client);
	broker->poll = NULL;
	broker->client = NULL;
	broker->accepted = false;
	broker->backlog = 0;
}

static void retry_later(struct broker *broker)
{
	hang_up(broker);
	report(broker, &broker->failure);
	uv_timer_start(&broker->timer, on_pause_over, broker->pause_ms, 0);
	broker->pause_ms = MIN(2 * broker->pause_ms, LONGEST_PAUSE_MS);
}

/*
 * Polls for writing only once accepted. During a TLS handshake libmosquitto wants to write but
 * cannot, which would make the loop spin.
 */
static void poll_socket(struct broker *broker)
{
	bool writes = broker->accepted && mosquitto_want_write(broker->client);

	if (!writes)
		broker->backlog = 0;
	uv_poll_start(broker->poll, UV_READABLE | UV_DISCONNECT | (writes ? UV_WRITABLE : 0),
		      on_ready);
}

/* Follows a libmosquitto call that returned @code: sends what is queued, or retries on failure. */
static void carry_on(struct broker *broker, int code)
{
	if (code == MOSQ_ERR_SUCCESS && !*broker->failure.reason)
		code = mosquitto_loop_write(broker->client, 1);
	if (code != MOSQ_ERR_SUCCESS)
		failure_note_code(&broker->failure, code);
	if (*broker->failure.reason)
		retry_later(broker);
	else
		poll_socket(broker);
}

static bool has_unread_bytes(const struct broker *broker)
{
	int count = 0;

	return ioctl(broker->socket, FIONREAD, &count) == 0 && count > 0;
}

static void on_ready(uv_poll_t *poll, int status, int events)
{
	struct broker *broker = poll->data;
	bool ended = status < 0 || (events & UV_DISCONNECT && !has_unread_bytes(broker));
	int code = mosquitto_loop_read(broker->client, 1);

	/* libmosquitto can miss the end of the stream during a TLS handshake. */
	carry_on(broker, code == MOSQ_ERR_SUCCESS && ended ? MOSQ_ERR_CONN_LOST : code);
}

static void on_tick(uv_timer_t *timer)
{
	struct broker *broker = timer->data;
	static const struct failure silence = { "no answer; check host, port and tls" };

	if (broker->connector) {
		/* Let the connector time out by itself. A second one would only hang too. */
		report(broker, &silence);
	} else if (!broker->accepted) {
		broker->failure = silence;
		retry_later(broker);
	} else {
		/*
		 * Reset the back-off only now that the connection has lasted. Two signs with one
		 * topic disconnect each other, and must slow down.
		 */
		broker->pause_ms = FIRST_PAUSE_MS;
		carry_on(broker, mosquitto_loop_misc(broker->client));
	}
}

static void on_connack(struct mosquitto *client, void *context, int code)
{
	struct broker *broker = context;

	if (code == MQTT_RC_UNSUPPORTED_PROTOCOL_VERSION ||
	    code == CONNACK_REFUSED_PROTOCOL_VERSION) {
		failure_note(&broker->failure, "it does not speak MQTT %s",
			     broker->version == MQTT_PROTOCOL_V5 ? "5; trying 3.1.1" : "3.1.1");
		broker->version = MQTT_PROTOCOL_V311;
	} else if (code != MQTT_RC_SUCCESS) {
		failure_note_refusal(&broker->failure, code);
	} else {
		log_info("MQTT broker %s: connected as %s", broker->address,
			 broker->options->topic);
		/* The log callback would cost an allocation for each message. */
		mosquitto_log_callback_set(client, NULL);
		broker->accepted = true;
		broker->reported = (struct failure){ 0 };
		broker->listener.connected(broker->listener.context);
	}
	errno = 0;
}

static void on_suback(struct mosquitto *client, void *context, int id, int count, const int *codes)
{
	static const struct failure refusal = {
		"a subscription was refused; check its access list"
	};

	if (count > 0 && codes[0] >= MQTT_RC_UNSPECIFIED)
		report(context, &refusal);
	errno = 0;
}

static void on_disconnect(struct mosquitto *client, void *context, int code)
{
	struct broker *broker = context;

	if (code == MQTT_RC_SESSION_TAKEN_OVER)
		failure_note(&broker->failure, "another sign has this topic; give each its own");
	else if (code >= MQTT_RC_UNSPECIFIED)
		failure_note(&broker->failure, "disconnected: %s", mosquitto_reason_string(code));
	else
		failure_note_code(&broker->failure, code ? code : MOSQ_ERR_CONN_LOST);
}

static void on_message(struct mosquitto *client, void *context,
		       const struct mosquitto_message *received)
{
	struct broker *broker = context;
	struct broker_message message = {
		.topic = received->topic,
		.payload = received->payload ? received->payload : "",
		.length = (size_t)received->payloadlen,
		.replayed = received->retain,
	};

	if (broker->accepted && message.topic)
		broker->listener.message(broker->listener.context, &message);
	/*
	 * libmosquitto checks errno after a callback. A stray EAGAIN would make it leave messages
	 * in OpenSSL's buffer, where polling cannot see them.
	 */
	errno = 0;
}

static bool adopt_socket(struct broker *broker)
{
	uv_poll_t *poll = memory_new(1, sizeof(*poll));
	int copy = fcntl(mosquitto_socket(broker->client), F_DUPFD_CLOEXEC, 0);
	int error = copy < 0 ? -errno : uv_poll_init_socket(broker->timer.loop, poll, copy);

	if (error) {
		failure_note(&broker->failure, "%s", uv_strerror(error));
		if (copy >= 0)
			close(copy);
		free(poll);
		return false;
	}
	poll->data = broker;
	broker->poll = poll;
	broker->socket = copy;
	return true;
}

static void on_connector_done(void *context, struct mosquitto *client,
			      const struct failure *failure)
{
	struct broker *broker = context;

	broker->connector = NULL;
	broker->client = client;
	broker->failure = *failure;
	if (!client || !adopt_socket(broker)) {
		retry_later(broker);
		return;
	}
	mosquitto_user_data_set(client, broker);
	mosquitto_connect_callback_set(client, on_connack);
	mosquitto_subscribe_callback_set(client, on_suback);
	mosquitto_disconnect_callback_set(client, on_disconnect);
	mosquitto_message_callback_set(client, on_message);
	uv_timer_again(&broker->timer);
	carry_on(broker, MOSQ_ERR_SUCCESS);
}

static void on_pause_over(uv_timer_t *timer)
{
	struct broker *broker = timer->data;

	broker->connector = connector_start(timer->loop, broker->options, broker->version,
					    on_connector_done, broker);
	uv_timer_start(timer, on_tick, TICK_MS, TICK_MS);
}

struct broker *broker_open(uv_loop_t *loop, const struct mqtt_options *options,
			   const struct broker_listener *listener)
{
	struct broker *broker = memory_new(1, sizeof(*broker));

	/* Never undone, since an abandoned connector may still be in the library. */
	mosquitto_lib_init();
	broker->options = options;
	broker->listener = *listener;
	broker->address = memory_format(strchr(options->host, ':') ? "[%s]:%d" : "%s:%d",
					options->host, options->port);
	broker->version = MQTT_PROTOCOL_V5;
	broker->pause_ms = FIRST_PAUSE_MS;
	uv_timer_init(loop, &broker->timer);
	broker->timer.data = broker;
	uv_timer_start(&broker->timer, on_pause_over, 0, 0);
	return broker;
}

static void on_closed(uv_handle_t *timer)
{
	struct broker *broker = timer->data;

	free(broker->address);
	free(broker);
}

void broker_close(struct broker *broker)
{
	/* We do not wait for "offline" to be sent. If it is lost, the MQTT will says the same. */
	if (broker->accepted) {
		broker_publish(broker, broker->options->topic, MQTT_AVAILABILITY, "offline", true);
		if (!*broker->failure.reason)
			mosquitto_disconnect(broker->client);
		mosquitto_loop_write(broker->client, 1);
	}
	if (broker->connector)
		connector_abandon(broker->connector);
	hang_up(broker);
	uv_close((uv_handle_t *)&broker->timer, on_closed);
}

bool broker_is_connected(const struct broker *broker)
{
	return broker->accepted;
}

json_t *broker_describe(const struct broker *broker)
{
	return json_pack("{ss so}", "state", broker->accepted ? "connected" : "connecting", "error",
			 json_text_or_null(broker->reported.reason));
}

void broker_subscribe(struct broker *broker, const char *base, const char *rest)
{
	if (!broker->accepted)
		return;

	char *filter = memory_format("%s%s", base, rest);
	mosquitto_subscribe(broker->client, NULL, filter, 0);
	free(filter);
	poll_socket(broker);
}

void broker_publish(struct broker *broker, const char *base, const char *rest, const char *payload,
		    bool retain)
{
	/* Only note the failure, as we may be in a callback. The next event or tick acts on it. */
	if (broker->backlog > MAX_BACKLOG_BYTES)
		failure_note(&broker->failure, "it does not keep up with what we send");
	if (!broker->accepted || *broker->failure.reason)
		return;

	char *topic = memory_format("%s%s", base, rest);
	size_t length = strlen(payload);

	if (mosquitto_publish(broker->client, NULL, topic, (int)length, payload, 0, retain) == 0)
		broker->backlog += length + strlen(topic) + PACKET_OVERHEAD_BYTES;
	free(topic);
	poll_socket(broker);
}
