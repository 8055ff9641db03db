#include "daemon/net/mqtt/connector.h"

#include <mqtt_protocol.h>
#include <pthread.h>
#include <stdatomic.h>
#include <string.h>

#include "daemon/base/limits.h"
#include "daemon/base/memory.h"

enum {
	KEEPALIVE_SECONDS = 30,
	/* The broker withholds larger packets. The margin lets us report some oversized ones. */
	MAX_PACKET_BYTES = LIMIT_MQTT_BYTES + (1 << 20),
	/* Time for the thread to leave OpenSSL, which must not be in use when the process exits. */
	FAREWELL_MS = 500,
};

struct connector {
	/* These four belong to the thread until it signals. */
	struct failure failure;
	struct mqtt_options options;
	int version;
	struct mosquitto *client;

	atomic_int holders; /* references: the thread and the two handles */
	pthread_mutex_t lock;
	bool awaited; /* guarded by @lock: whether @signal is still open */

	uv_async_t signal;
	uv_timer_t farewell;
	connector_done_fn *done;
	void *context;
};

static void release(struct connector *connector)
{
	if (atomic_fetch_sub(&connector->holders, 1) > 1)
		return;
	mosquitto_destroy(connector->client);
	mqtt_options_clear(&connector->options);
	pthread_mutex_destroy(&connector->lock);
	free(connector);
}

/* OpenSSL would otherwise ask at the terminal. */
static int give_no_passphrase(char *buffer, int size, int writing, void *context)
{
	*buffer = '\0';
	return 0;
}

static int set_tls(struct mosquitto *client, const struct mqtt_options *options)
{
	if (!options->tls)
		return MOSQ_ERR_SUCCESS;
	if (!options->ca)
		mosquitto_int_option(client, MOSQ_OPT_TLS_USE_OS_CERTS, 1);
	/* libmosquitto insists on a CA file or folder, even with the system's store. */
	return mosquitto_tls_set(client, options->ca, options->ca ? NULL : "/etc/ssl/certs",
				 options->certificate, options->key, give_no_passphrase);
}

/* The client identifier is always the same, so the broker ends a dead session when we reconnect. */
static struct mosquitto *client_new(struct connector *connector)
{
	const struct mqtt_options *options = &connector->options;
	char *identifier = mqtt_identifier(options->topic);
	char *will = memory_format("%s" MQTT_AVAILABILITY, options->topic);
	struct mosquitto *client =
		memory_require(mosquitto_new(identifier, true, &connector->failure));

	/* In threaded mode it writes, and so can fail, only in mosquitto_loop_write(). */
	mosquitto_threaded_set(client, true);
	mosquitto_log_callback_set(client, failure_on_log);
	mosquitto_int_option(client, MOSQ_OPT_PROTOCOL_VERSION, connector->version);
	mosquitto_int_option(client, MOSQ_OPT_TCP_NODELAY, 1);
	mosquitto_username_pw_set(client, options->username, options->password);
	mosquitto_will_set(client, will, (int)strlen("offline"), "offline", 1, true);
	free(will);
	free(identifier);
	return client;
}

static void connect_client(struct connector *connector)
{
	const struct mqtt_options *options = &connector->options;
	mosquitto_property *properties = NULL;

	connector->client = client_new(connector);
	if (set_tls(connector->client, options) != MOSQ_ERR_SUCCESS) {
		failure_note(&connector->failure, "TLS: cannot read ca, certificate or key");
		return;
	}
	if (connector->version == MQTT_PROTOCOL_V5)
		mosquitto_property_add_int32(&properties, MQTT_PROP_MAXIMUM_PACKET_SIZE,
					     MAX_PACKET_BYTES);

	int code = mosquitto_connect_bind_v5(connector->client, options->host, options->port,
					     KEEPALIVE_SECONDS, NULL, properties);
	if (code != MOSQ_ERR_SUCCESS)
		failure_note_code(&connector->failure, code);
	mosquitto_property_free_all(&properties);
}

static void *run(void *context)
{
	struct connector *connector = context;

	connect_client(connector);
	pthread_mutex_lock(&connector->lock);
	if (connector->awaited)
		uv_async_send(&connector->signal);
	pthread_mutex_unlock(&connector->lock);
	release(connector);
	return NULL;
}

static void on_closed(uv_handle_t *handle)
{
	release(handle->data);
}

static void stop_waiting(struct connector *connector)
{
	pthread_mutex_lock(&connector->lock);
	connector->awaited = false;
	pthread_mutex_unlock(&connector->lock);
	uv_close((uv_handle_t *)&connector->signal, on_closed);
	uv_close((uv_handle_t *)&connector->farewell, on_closed);
}

static void on_signal(uv_async_t *signal)
{
	struct connector *connector = signal->data;

	stop_waiting(connector);

	struct mosquitto *client = connector->client;
	connector->client = NULL;
	if (!connector->done || *connector->failure.reason) {
		mosquitto_destroy(client);
		client = NULL;
	}
	if (connector->done)
		connector->done(connector->context, client, &connector->failure);
}

struct connector *connector_start(uv_loop_t *loop, const struct mqtt_options *options, int version,
				  connector_done_fn *done, void *context)
{
	struct connector *connector = memory_new(1, sizeof(*connector));
	struct problem problem;
	pthread_t thread;

	mqtt_options_read(&connector->options, options->source, &problem);
	connector->version = version;
	connector->done = done;
	connector->context = context;
	connector->awaited = true;
	atomic_init(&connector->holders, 3);
	pthread_mutex_init(&connector->lock, NULL);
	uv_async_init(loop, &connector->signal, on_signal);
	uv_timer_init(loop, &connector->farewell);
	connector->signal.data = connector->farewell.data = connector;

	int error = pthread_create(&thread, NULL, run, connector);
	if (error) {
		failure_note(&connector->failure, "cannot start a thread: %s", strerror(error));
		atomic_fetch_sub(&connector->holders, 1);
		uv_async_send(&connector->signal);
	} else {
		pthread_detach(thread);
	}
	return connector;
}

static void on_farewell(uv_timer_t *timer)
{
	stop_waiting(timer->data);
}

void connector_abandon(struct connector *connector)
{
	connector->done = NULL;
	uv_timer_start(&connector->farewell, on_farewell, FAREWELL_MS, 0);
}
