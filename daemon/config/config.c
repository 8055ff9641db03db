#include "daemon/config/config.h"

#include <string.h>
#include <sys/param.h>

#include "daemon/base/limits.h"
#include "daemon/base/memory.h"
#include "daemon/config/bus_config.h"
#include "daemon/config/chip_config.h"
#include "daemon/config/conflicts.h"
#include "daemon/config/origin.h"
#include "daemon/config/source.h"
#include "daemon/config/warnings.h"
#include "daemon/config/zone.h"

enum {
	EMPTY_WIDTH = 32, /* the canvas when there are no chips */
	EMPTY_HEIGHT = 8,
};

static void read_listen(struct config *config, struct fields *fields)
{
	const json_t *value = fields_trimmed(fields, "listen");
	struct problem problem;

	endpoint_init(&config->listen);
	if (value && !json_is_string(value))
		fields_reject(fields, "listen", "a text such as \"0.0.0.0:8420\"");
	else if (value && !endpoint_parse(&config->listen, json_string_value(value), &problem))
		fields_fail(fields, "listen", "%s", problem.detail);
}

static bool is_host(const char *text)
{
	return authority_parse(text, &(struct authority){ 0 });
}

static bool is_origin(const char *text)
{
	return origin_parse(text, &(struct origin){ 0 });
}

static const json_t *read_texts(const char *key, bool (*is_valid)(const char *text),
				const char *example, struct fields *fields)
{
	const json_t *list = fields_list(fields, key);
	size_t index;
	json_t *item;

	json_array_foreach(list, index, item) {
		char place[48], found[96];

		if (json_is_string(item) && is_valid(json_string_value(item)))
			continue;
		snprintf(place, sizeof(place), "%s[%zu]", key, index);
		json_describe_value(item, found, sizeof(found));
		fields_fail(fields, place, "must be a text such as \"%s\", not %s", example, found);
	}
	return list;
}

static void read_access(struct config *config, struct fields *fields)
{
	static const char *const modes[] = { "none", "token", NULL };
	int mode;

	read_listen(config, fields);
	if (fields_word(fields, "auth", modes, &mode))
		config->auth = mode == 0 ? CONFIG_AUTH_NONE : CONFIG_AUTH_TOKEN;
	config->mdns = true;
	fields_bool(fields, "mdns", &config->mdns);
	fields_bool(fields, "remote_setup", &config->remote_setup);
	config->hosts = read_texts("hosts", is_host, "sign.example.org", fields);
	config->origins = read_texts("origins", is_origin, "https://example.org", fields);
}

static void read_timezone(struct config *config, struct fields *fields)
{
	struct problem problem;
	const char *name;

	fields_trimmed(fields, "timezone");
	if (!fields_text(fields, "timezone", &name))
		return;
	config->timezone = zone_find(name, &problem);
	if (!config->timezone)
		fields_fail(fields, "timezone", "%s", problem.detail);
}

static bool read_settings(struct config *config, const json_t *object, struct problem *problem)
{
	struct fields fields;

	settings_init(&config->settings);
	fields_begin(&fields, object, "settings", problem);
	settings_read(&config->settings, &fields);
	return fields_end(&fields);
}

static bool read_buses(struct config *config, const json_t *list, struct problem *problem)
{
	size_t index, chips = 0;
	json_t *bus;

	json_array_foreach(list, index, bus)
		chips += json_array_size(json_object_get(bus, "chips"));
	if (json_array_size(list) > LIMIT_BUSES)
		return problem_set(problem, PROBLEM_INVALID,
				   "buses: there are %zu buses; the limit is %d",
				   json_array_size(list), LIMIT_BUSES);
	if (chips > LIMIT_CHIPS)
		return problem_set(problem, PROBLEM_INVALID,
				   "buses: there are %zu chips; the limit is %d", chips,
				   LIMIT_CHIPS);

	config->buses = memory_new(json_array_size(list) + 1, sizeof(*config->buses));
	config->chips = memory_new(chips + 1, sizeof(*config->chips));
	json_array_foreach(list, index, bus) {
		if (!bus_config_read(config, bus, problem))
			return false;
	}
	return true;
}

static bool check_on_canvas(const struct config *config, const struct chip_config *chip,
			    struct problem *problem)
{
	char path[CHIP_PATH_SIZE];

	for (unsigned led = 0; led < CHIP_MAX_LEDS; led++) {
		const struct led_place *place = &chip->leds[led];

		if (!chip->wiring.fitted[led] ||
		    (place->x < config->width && place->y < config->height))
			continue;
		chip_config_path(config, chip, path);
		return problem_set(
			problem, PROBLEM_INVALID,
			"%s: \"%s\" is %dx%d at %d, %d, so it runs off the %dx%d canvas; "
			"move it, or enlarge the canvas (the limit is %d a side)",
			path, chip->name, chip->width, chip->height, chip->x, chip->y,
			config->width, config->height, LIMIT_SIDE);
	}
	return true;
}

static bool read_canvas(struct config *config, const json_t *object, struct problem *problem)
{
	struct fields fields;

	config->width = config->chip_count ? 1 : EMPTY_WIDTH;
	config->height = config->chip_count ? 1 : EMPTY_HEIGHT;
	for (size_t i = 0; i < config->chip_count; i++) {
		const struct chip_config *chip = &config->chips[i];

		config->width = MAX(config->width, MIN(chip->x + chip->width, LIMIT_SIDE));
		config->height = MAX(config->height, MIN(chip->y + chip->height, LIMIT_SIDE));
	}

	fields_begin(&fields, object, "canvas", problem);
	fields_int(&fields, "width", UNIT_PIXELS, 1, LIMIT_SIDE, &config->width);
	fields_int(&fields, "height", UNIT_PIXELS, 1, LIMIT_SIDE, &config->height);
	if (config->width * config->height > LIMIT_PIXELS)
		fields_fail(&fields, NULL, "%dx%d is %d pixels; the limit is %d", config->width,
			    config->height, config->width * config->height, LIMIT_PIXELS);

	bool valid = fields_end(&fields);
	for (size_t i = 0; i < config->chip_count && valid; i++)
		valid = check_on_canvas(config, &config->chips[i], problem);
	return valid;
}

static bool read_source(struct config *config, struct problem *problem)
{
	const char *name = "", *schema;
	struct fields fields;

	fields_begin(&fields, config->source, "", problem);
	fields_wording(&fields, "name", &name);
	config->name = memory_copy_text(*name ? name : "LED matrix");
	read_access(config, &fields);
	read_timezone(config, &fields);

	const json_t *canvas = fields_object(&fields, "canvas");
	const json_t *settings = fields_object(&fields, "settings");
	const json_t *buses = fields_array(&fields, "buses");

	if (!buses)
		fields_fail(&fields, "buses", "is required: a list of each bus's device and chips");
	config->layers = fields_object(&fields, "layers");
	config->fonts = fields_object(&fields, "fonts");
	config->inputs = fields_object(&fields, "inputs");
	/* If "mqtt" is a URL it may hold a password, which the usual error would quote. */
	if (json_is_string(json_object_get(config->source, "mqtt")))
		fields_fail(&fields, "mqtt",
			    "must be an object such as {\"host\": \"broker.local\"}");
	config->mqtt = fields_object(&fields, "mqtt");
	fields_text(&fields, "$schema", &schema);

	return fields_end(&fields) && read_settings(config, settings, problem) &&
	       read_buses(config, buses, problem) && conflicts_check(config, problem) &&
	       read_canvas(config, canvas, problem);
}

static void survey_leds(struct config *config)
{
	size_t most = 1;

	for (size_t i = 0; i < config->chip_count; i++)
		most += chip_model_led_count(config->chips[i].wiring.model);
	config->mono_leds = memory_new(most, sizeof(struct led_place));
	config->is_mono = config->is_one_bit = config->chip_count > 0;
	for (size_t i = 0; i < config->chip_count; i++) {
		const struct chip_config *chip = &config->chips[i];

		config->is_one_bit &= chip_model_is_one_bit(chip->wiring.model);
		config->is_mono &= !chip_config_has_color(chip);
		for (unsigned led = 0; led < CHIP_MAX_LEDS; led++) {
			if (chip->wiring.fitted[led] && chip->leds[led].color == LED_MONO)
				config->mono_leds[config->mono_led_count++] = chip->leds[led];
		}
	}
}

struct config *config_from_source(json_t *source, struct problem *problem)
{
	struct config *config = memory_new(1, sizeof(*config));

	config->source = source;
	if (!read_source(config, problem)) {
		config_free(config);
		return NULL;
	}
	survey_leds(config);
	config->warnings = warnings_find(config);
	return config;
}

/* Takes over @source, which is NULL after a problem. */
static struct config *read_located(json_t *source, const char *origin, struct problem *problem)
{
	struct config *config = source ? config_from_source(source, problem) : NULL;

	if (source && !config)
		problem_locate(problem, "%s", origin);
	return config;
}

struct config *config_parse(const void *bytes, size_t length, const char *origin,
			    struct problem *problem)
{
	return read_located(source_parse(bytes, length, origin, problem), origin, problem);
}

struct config *config_load(const char *path, struct problem *problem)
{
	return read_located(source_load(path, problem), path, problem);
}

void config_free(struct config *config)
{
	if (!config)
		return;
	for (size_t i = 0; i < config->chip_count; i++)
		chip_config_clear(&config->chips[i]);
	for (size_t i = 0; i < config->bus_count; i++)
		free(config->buses[i].device);
	free(config->mono_leds);
	free(config->chips);
	free(config->buses);
	free(config->timezone);
	free(config->name);
	json_decref(config->warnings);
	json_decref(config->source);
	free(config);
}

json_t *config_public_source(const struct config *config)
{
	json_t *source = json_deep_copy(config->source);

	json_object_del(json_object_get(source, "mqtt"), "password");
	return source;
}

const char *config_advise_first_chip(const struct config *config)
{
	if (config->remote_setup)
		return "no chips yet: add them on the page (`ledmatrixctl url` prints its link), "
		       "or put "
		       "what `ledmatrixd --scan " CONFIG_HEADER_BUS
		       "` finds in the configuration and reload";
	return "no chips yet: put what `ledmatrixd --scan " CONFIG_HEADER_BUS
	       "` finds under \"buses\" in the "
	       "configuration, then reload (`systemctl reload ledmatrixd`)";
}

bool chip_config_has_color(const struct chip_config *chip)
{
	for (unsigned led = 0; led < CHIP_MAX_LEDS; led++) {
		if (chip->wiring.fitted[led] && chip->leds[led].color != LED_MONO)
			return true;
	}
	return false;
}
