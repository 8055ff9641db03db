#include "daemon/net/mqtt/mirror.h"

#include <mosquitto.h>
#include <string.h>

#include "daemon/base/memory.h"
#include "daemon/net/api/call.h"
#include "daemon/net/mqtt/discovery.h"
#include "daemon/net/mqtt/shortcuts.h"
#include "daemon/show/scenes/scenes.h"

enum {
	/* A slider or a ticker then costs the broker ten messages a second at most. */
	GATHER_MS = 100,
};

struct mirror {
	struct sign *sign;
	struct state *state;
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
static void retain(struct mirror *mirror, const char *topic, const json_t *payload)
{
	const char *last = json_string_value(json_object_get(mirror->published, topic));
	char *text = json_to_text(payload);

	if (!last || strcmp(last, text) != 0) {
		broker_publish(mirror->broker, topic, "", text, true);
		json_object_set_new(mirror->published, topic, json_string(text));
	}
	free(text);
}

/* These two take over the JSON. */
static void retain_all(struct mirror *mirror, json_t *payloads)
{
	const char *topic;
	json_t *payload;

	json_object_foreach(payloads, topic, payload)
		retain(mirror, topic, payload);
	json_decref(payloads);
}

static void retain_state(struct mirror *mirror, const char *folder, const char *name,
			 json_t *payload)
{
	char *topic = memory_format("%s/state/%s%s", mirror->options->topic, folder, name);

	retain(mirror, topic, payload);
	json_decref(payload);
	free(topic);
}

static json_t *describe_content(const struct mirror *mirror)
{
	const struct canvas *canvas = sign_canvas(mirror->sign);

	return json_pack("{so? so? ss?}", "text", shortcut_shown(canvas, SHORTCUT_TEXT), "effect",
			 shortcut_shown(canvas, SHORTCUT_EFFECT), "scene",
			 state_current_scene(mirror->state));
}

static void retain_chips(struct mirror *mirror)
{
	const struct config *config = sign_config(mirror->sign);
	struct chip_status status;

	for (size_t i = 0; i < config->chip_count; i++) {
		output_chip_status(sign_output(mirror->sign), i, &status);
		retain_state(
			mirror, "chips/", config->chips[i].name,
			json_pack("{ss so}", "state", status.online ? "online" : "offline", "error",
				  json_text_or_null(status.online ? NULL : status.problem.detail)));
	}
}

static bool has_changed(const struct mirror *mirror, enum sign_event event)
{
	return mirror->changes & 1U << event;
}

/* The select's options go first, since Home Assistant refuses a state that is not among them. */
static void flush(struct mirror *mirror)
{
	if (has_changed(mirror, SIGN_SCENES) && mirror->options->discovery) {
		json_t *names = state_scene_names(mirror->state);

		retain_all(mirror, discovery_scene_entity(mirror->options,
							  sign_config(mirror->sign), names));
		json_decref(names);
	}
	if (has_changed(mirror, SIGN_SETTINGS))
		retain_state(mirror, "", "settings", settings_to_json(sign_settings(mirror->sign)));
	if (has_changed(mirror, SIGN_LAYERS) || has_changed(mirror, SIGN_SCENES))
		retain_state(mirror, "", "content", describe_content(mirror));
	if (has_changed(mirror, SIGN_CHIP))
		retain_chips(mirror);
	mirror->changes = 0;
}

static void on_gathered(uv_timer_t *timer)
{
	flush(timer->data);
}

static void on_sign_event(struct sign_observer *observer, enum sign_event event, size_t chip)
{
	struct mirror *mirror = CONTAINER_OF(observer, struct mirror, observer);

	if (event == SIGN_RENDERED || event == SIGN_SHOWN || !broker_is_connected(mirror->broker))
		return;
	if (!mirror->changes)
		uv_timer_start(&mirror->timer, on_gathered, GATHER_MS, 0);
	mirror->changes |= 1U << event;
}

static void publish_everything(struct mirror *mirror)
{
	json_object_clear(mirror->published);
	if (mirror->options->discovery)
		retain_all(mirror,
			   discovery_fixed_entities(mirror->options, sign_config(mirror->sign)));
	mirror->changes = ~0U;
	flush(mirror);
	broker_publish(mirror->broker, mirror->options->topic, MQTT_AVAILABILITY, "online", true);
}

void mirror_begin(struct mirror *mirror)
{
	if (mirror->birth_topic)
		broker_subscribe(mirror->broker, mirror->birth_topic, "");
	for (size_t i = 0; i < ARRAY_LENGTH(mirror->chip_filters) && mirror->chip_filters[i]; i++)
		broker_subscribe(mirror->broker, mirror->chip_filters[i], "");
	publish_everything(mirror);
}

/* The broker is the only one to remember which chips there were. */
static bool is_of_a_former_chip(const struct mirror *mirror, const char *topic)
{
	bool matches = false;

	for (size_t i = 0; i < ARRAY_LENGTH(mirror->chip_filters) && !matches; i++) {
		if (mirror->chip_filters[i])
			mosquitto_topic_matches_sub(mirror->chip_filters[i], topic, &matches);
	}
	return matches && !json_object_get(mirror->published, topic);
}

static bool is_birth(const struct mirror *mirror, const struct broker_message *message)
{
	return mirror->birth_topic && strcmp(message->topic, mirror->birth_topic) == 0 &&
	       message->length == strlen("online") &&
	       memcmp(message->payload, "online", message->length) == 0;
}

void mirror_receive(struct mirror *mirror, const struct broker_message *message)
{
	if (message->replayed && is_of_a_former_chip(mirror, message->topic))
		broker_publish(mirror->broker, message->topic, "", "", true);
	else if (!message->replayed && is_birth(mirror, message))
		publish_everything(mirror);
}

struct mirror *mirror_open(struct api *api, struct broker *broker,
			   const struct mqtt_options *options)
{
	struct mirror *mirror = memory_new(1, sizeof(*mirror));

	mirror->sign = api->sign;
	mirror->state = api->state;
	mirror->broker = broker;
	mirror->options = options;
	mirror->published = json_object();
	mirror->chip_filters[0] = memory_format("%s/state/chips/+", options->topic);
	if (options->discovery) {
		mirror->chip_filters[1] = discovery_chip_filter(options);
		mirror->birth_topic = memory_format("%s/status", options->discovery);
	}
	uv_timer_init(sign_loop(mirror->sign), &mirror->timer);
	mirror->timer.data = mirror;
	mirror->observer.notify = on_sign_event;
	sign_observe(mirror->sign, &mirror->observer);
	return mirror;
}

static void on_closed(uv_handle_t *timer)
{
	free(timer->data);
}

void mirror_close(struct mirror *mirror)
{
	if (mirror->changes)
		flush(mirror);
	sign_unobserve(&mirror->observer);
	json_decref(mirror->published);
	for (size_t i = 0; i < ARRAY_LENGTH(mirror->chip_filters); i++)
		free(mirror->chip_filters[i]);
	free(mirror->birth_topic);
	uv_close((uv_handle_t *)&mirror->timer, on_closed);
}
