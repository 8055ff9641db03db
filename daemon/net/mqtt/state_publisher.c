#include "daemon/net/mqtt/state_publisher.h"

#include <mosquitto.h>
#include <string.h>

#include "daemon/base/memory.h"
#include "daemon/net/mqtt/discovery.h"
#include "daemon/net/mqtt/shortcuts.h"

enum {
	/* A slider or a ticker then costs the broker ten messages a second at most. */
	GATHER_MS = 100,
};

struct state_publisher {
	struct sign *sign;
	struct scenes *scenes;
	struct broker *broker;
	const struct mqtt_options *options;
	struct sign_observer observer;
	uv_timer_t timer;
	unsigned changes;      /* a bit for each sign_event since the last flush */
	json_t *published;     /* texts by topic */
	char *chip_filters[2]; /* of state and, or NULL, of discovery */
	char *birth_topic;     /* Home Assistant's, or NULL */
};

/* Publishes @payload, unless the broker has it. */
static void retain(struct state_publisher *publisher, const char *topic, const json_t *payload)
{
	const char *last = json_string_value(json_object_get(publisher->published, topic));
	char *text = json_to_text(payload);

	if (!last || strcmp(last, text) != 0) {
		broker_publish(publisher->broker, topic, "", text, true);
		json_object_set_new(publisher->published, topic, json_string(text));
	}
	free(text);
}

/* These two take over the JSON. */
static void retain_all(struct state_publisher *publisher, json_t *payloads)
{
	const char *topic;
	json_t *payload;

	json_object_foreach(payloads, topic, payload)
		retain(publisher, topic, payload);
	json_decref(payloads);
}

static void retain_state(struct state_publisher *publisher, const char *folder, const char *name,
			 json_t *payload)
{
	char *topic = memory_format("%s/state/%s%s", publisher->options->topic, folder, name);

	retain(publisher, topic, payload);
	json_decref(payload);
	free(topic);
}

static json_t *describe_content(const struct state_publisher *publisher)
{
	const struct canvas *canvas = sign_canvas(publisher->sign);

	return json_pack("{so? so? ss?}", "text", shortcut_shown(canvas, SHORTCUT_TEXT), "effect",
			 shortcut_shown(canvas, SHORTCUT_EFFECT), "scene",
			 scenes_current(publisher->scenes));
}

static void retain_chips(struct state_publisher *publisher)
{
	const struct config *config = sign_config(publisher->sign);
	struct chip_status status;

	for (size_t i = 0; i < config->chip_count; i++) {
		output_chip_status(sign_output(publisher->sign), i, &status);
		retain_state(
			publisher, "chips/", config->chips[i].name,
			json_pack("{ss so}", "state", status.online ? "online" : "offline", "error",
				  json_text_or_null(status.online ? NULL : status.problem.detail)));
	}
}

static bool has_changed(const struct state_publisher *publisher, enum sign_event event)
{
	return publisher->changes & 1U << event;
}

/* The select's options go first, since Home Assistant refuses a state that is not among them. */
static void flush(struct state_publisher *publisher)
{
	if (has_changed(publisher, SIGN_SCENES) && publisher->options->discovery) {
		json_t *names = scenes_names(publisher->scenes);

		retain_all(publisher, discovery_scene_entity(publisher->options,
							     sign_config(publisher->sign), names));
		json_decref(names);
	}
	if (has_changed(publisher, SIGN_SETTINGS))
		retain_state(publisher, "", "settings",
			     settings_to_json(sign_settings(publisher->sign)));
	if (has_changed(publisher, SIGN_LAYERS) || has_changed(publisher, SIGN_SCENES))
		retain_state(publisher, "", "content", describe_content(publisher));
	if (has_changed(publisher, SIGN_CHIP))
		retain_chips(publisher);
	publisher->changes = 0;
}

static void on_gathered(uv_timer_t *timer)
{
	flush(timer->data);
}

static void on_sign_event(struct sign_observer *observer, enum sign_event event, size_t chip)
{
	struct state_publisher *publisher =
		CONTAINER_OF(observer, struct state_publisher, observer);

	if (event == SIGN_RENDERED || event == SIGN_SHOWN ||
	    !broker_is_connected(publisher->broker))
		return;
	if (!publisher->changes)
		uv_timer_start(&publisher->timer, on_gathered, GATHER_MS, 0);
	publisher->changes |= 1U << event;
}

static void publish_everything(struct state_publisher *publisher)
{
	json_object_clear(publisher->published);
	if (publisher->options->discovery)
		retain_all(publisher, discovery_fixed_entities(publisher->options,
							       sign_config(publisher->sign)));
	publisher->changes = ~0U;
	flush(publisher);
	broker_publish(publisher->broker, publisher->options->topic, MQTT_AVAILABILITY, "online",
		       true);
}

void state_publisher_begin(struct state_publisher *publisher)
{
	if (publisher->birth_topic)
		broker_subscribe(publisher->broker, publisher->birth_topic, "");
	for (size_t i = 0; i < ARRAY_LENGTH(publisher->chip_filters) && publisher->chip_filters[i];
	     i++)
		broker_subscribe(publisher->broker, publisher->chip_filters[i], "");
	publish_everything(publisher);
}

/* The broker is the only one to remember which chips there were. */
static bool is_of_a_former_chip(const struct state_publisher *publisher, const char *topic)
{
	bool matches = false;

	for (size_t i = 0; i < ARRAY_LENGTH(publisher->chip_filters) && !matches; i++) {
		if (publisher->chip_filters[i])
			mosquitto_topic_matches_sub(publisher->chip_filters[i], topic, &matches);
	}
	return matches && !json_object_get(publisher->published, topic);
}

static bool is_birth(const struct state_publisher *publisher, const struct broker_message *message)
{
	return publisher->birth_topic && strcmp(message->topic, publisher->birth_topic) == 0 &&
	       message->length == strlen("online") &&
	       memcmp(message->payload, "online", message->length) == 0;
}

void state_publisher_receive(struct state_publisher *publisher,
			     const struct broker_message *message)
{
	if (message->replayed && is_of_a_former_chip(publisher, message->topic))
		broker_publish(publisher->broker, message->topic, "", "", true);
	else if (!message->replayed && is_birth(publisher, message))
		publish_everything(publisher);
}

struct state_publisher *state_publisher_open(struct show *show, struct broker *broker,
					     const struct mqtt_options *options)
{
	struct state_publisher *publisher = memory_new(1, sizeof(*publisher));

	publisher->sign = show->sign;
	publisher->scenes = show->scenes;
	publisher->broker = broker;
	publisher->options = options;
	publisher->published = json_object();
	publisher->chip_filters[0] = memory_format("%s/state/chips/+", options->topic);
	if (options->discovery) {
		publisher->chip_filters[1] = discovery_chip_filter(options);
		publisher->birth_topic = memory_format("%s/status", options->discovery);
	}
	uv_timer_init(sign_loop(publisher->sign), &publisher->timer);
	publisher->timer.data = publisher;
	publisher->observer.notify = on_sign_event;
	sign_observe(publisher->sign, &publisher->observer);
	return publisher;
}

static void on_closed(uv_handle_t *timer)
{
	free(timer->data);
}

void state_publisher_close(struct state_publisher *publisher)
{
	if (publisher->changes)
		flush(publisher);
	sign_unobserve(&publisher->observer);
	json_decref(publisher->published);
	for (size_t i = 0; i < ARRAY_LENGTH(publisher->chip_filters); i++)
		free(publisher->chip_filters[i]);
	free(publisher->birth_topic);
	uv_close((uv_handle_t *)&publisher->timer, on_closed);
}
