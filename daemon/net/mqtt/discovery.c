#include "daemon/net/mqtt/discovery.h"

#include "daemon/base/memory.h"
#include "daemon/content/effects/effects.h"
#include "daemon/net/mqtt/shortcuts.h"

#define SWITCH_ON "{\"on\":true}"
#define SWITCH_OFF "{\"on\":false}"

struct announcement {
	const struct mqtt_options *options;
	const struct config *config;
	json_t *payloads;
};

static char *config_topic(const struct mqtt_options *options, const char *component,
			  const char *object)
{
	char *node = mqtt_identifier(options->topic);
	char *topic =
		memory_format("%s/%s/%s/%s/config", options->discovery, component, node, object);

	free(node);
	return topic;
}

/* Takes over @entity. In its topics, "~" stands for the sign's topic. */
static void add(const struct announcement *to, const char *component, const char *object,
		json_t *entity)
{
	char *node = mqtt_identifier(to->options->topic);
	char *topic = config_topic(to->options, component, object);
	json_t *device = json_pack("{s[s] so ss ss}", "identifiers", node, "name",
				   json_text_or_null(to->config->name), "model", "ledmatrixd",
				   "sw_version", LEDMATRIX_VERSION);

	json_object_update_new(entity, json_pack("{ss so ss so s{ss ss}}", "~", to->options->topic,
						 "unique_id", json_sprintf("%s_%s", node, object),
						 "availability_topic", "~" MQTT_AVAILABILITY,
						 "device", device, "origin", "name", "ledmatrixd",
						 "sw_version", LEDMATRIX_VERSION));
	json_object_set_new(to->payloads, topic, entity);
	free(topic);
	free(node);
}

/* @pairs are keys and their texts, and end with NULL. */
static json_t *with_texts(json_t *object, const char *const pairs[][2])
{
	for (size_t i = 0; pairs[i][0]; i++)
		json_object_set_new(object, pairs[i][0], json_string(pairs[i][1]));
	return object;
}

static json_t *effect_names(void)
{
	json_t *effects = effects_describe(), *effect;
	json_t *names = json_pack("[s]", SHORTCUT_NO_EFFECT);
	size_t index;

	json_array_foreach(effects, index, effect)
		json_array_append(names, json_object_get(effect, "name"));
	json_decref(effects);
	return names;
}

/* The light's name is null, so Home Assistant uses the device's name. */
static json_t *light(void)
{
	static const char *const texts[][2] = {
		{ "command_topic", "~/set/settings" },
		{ "payload_on", SWITCH_ON },
		{ "payload_off", SWITCH_OFF },
		{ "state_topic", "~/state/settings" },
		{ "state_value_template",
		  "{% if value_json.on %}" SWITCH_ON "{% else %}" SWITCH_OFF "{% endif %}" },
		{ "brightness_command_topic", "~/set/settings" },
		{ "brightness_command_template", "{ \"brightness\": {{ value }} }" },
		{ "brightness_state_topic", "~/state/settings" },
		{ "brightness_value_template", "{{ value_json.brightness }}" },
		{ "effect_command_topic", "~/set/effect" },
		{ "effect_state_topic", "~/state/content" },
		{ "effect_value_template", "{{ value_json.effect or '" SHORTCUT_NO_EFFECT "' }}" },
		{ NULL },
	};

	return with_texts(json_pack("{sn si so}", "name", "brightness_scale", 100, "effect_list",
				    effect_names()),
			  texts);
}

/* Home Assistant refuses a state of more than 255 characters. */
static json_t *text(void)
{
	return json_pack("{ss ss ss ss}", "name", "Text", "command_topic", "~/set/text",
			 "state_topic", "~/state/content", "value_template",
			 "{{ (value_json.text or '')[:255] }}");
}

/* The message goes as JSON, so that one which looks like JSON is still shown as it is. */
static json_t *notify(void)
{
	return json_pack("{ss ss ss}", "name", "Notification", "command_topic", "~/set/notify",
			 "command_template", "{ \"text\": {{ value | tojson }} }");
}

static void add_chip(const struct announcement *to, const char *name)
{
	static const char *const texts[][2] = {
		{ "device_class", "problem" },
		{ "entity_category", "diagnostic" },
		{ "value_template", "{{ value_json.state }}" },
		{ "payload_on", "offline" },
		{ "payload_off", "online" },
		{ NULL },
	};
	char *identifier = mqtt_identifier(name), *object = memory_format("chip_%s", identifier);
	json_t *topic = json_sprintf("~/state/chips/%s", name);

	add(to, "binary_sensor", object,
	    with_texts(json_pack("{ss+ sO so}", "name", "Chip ", name, "state_topic", topic,
				 "json_attributes_topic", topic),
		       texts));
	free(object);
	free(identifier);
}

json_t *discovery_fixed_entities(const struct mqtt_options *options, const struct config *config)
{
	struct announcement to = { options, config, json_object() };

	add(&to, "light", "light", light());
	add(&to, "text", "text", text());
	add(&to, "notify", "notify", notify());
	for (size_t i = 0; i < config->chip_count; i++)
		add_chip(&to, config->chips[i].name);
	return to.payloads;
}

/* The state "None" tells Home Assistant that no scene is selected. */
json_t *discovery_scene_entity(const struct mqtt_options *options, const struct config *config,
			       json_t *scenes)
{
	struct announcement to = { options, config, json_object() };

	add(&to, "select", "scene",
	    json_pack("{ss ss ss ss sO}", "name", "Scene", "command_topic", "~/set/scene",
		      "state_topic", "~/state/content", "value_template",
		      "{{ value_json.scene or 'None' }}", "options", scenes));
	return to.payloads;
}

char *discovery_chip_filter(const struct mqtt_options *options)
{
	return config_topic(options, "binary_sensor", "+");
}
