#include "daemon/service/guard.h"

#include <string.h>

#include "daemon/base/memory.h"
#include "daemon/config/chip_config.h"
#include "daemon/net/mqtt/options.h"
#include "daemon/output/hardware/device.h"

static bool file_has_device(const json_t *file, const char *device)
{
	const json_t *bus;
	size_t index;

	json_array_foreach(json_object_get(file, "buses"), index, bus) {
		const char *own = json_string_value(json_object_get(bus, "device"));

		if (own && strcmp(own, device) == 0)
			return true;
	}
	return false;
}

static bool check_line(const char *line, const char *place, struct problem *problem)
{
	if (!line || *line != '/')
		return true;

	const char *colon = strrchr(line, ':');
	char *path = memory_format("%.*s", colon ? (int)(colon - line) : (int)strlen(line), line);
	bool is_gpio = device_is_of_kind(path, "gpiochip");

	free(path);
	return is_gpio ||
	       problem_set(
		       problem, PROBLEM_FORBIDDEN,
		       "%s: %.100s is not on a GPIO device such as /dev/gpiochip0, and other paths "
		       "stay in the configuration file",
		       place, line);
}

static bool check_chip(const struct config *config, const struct chip_config *chip,
		       struct problem *problem)
{
	char place[CHIP_PATH_SIZE];

	chip_config_path(config, chip, place);

	bool valid = check_line(chip->sdb, place, problem) &&
		     check_line(chip->irq, place, problem) &&
		     check_line(chip->select, place, problem);

	for (size_t i = 0; i < ARRAY_LENGTH(chip->addr) && valid; i++)
		valid = check_line(chip->addr[i], place, problem);
	return valid;
}

/* It goes by what the reader makes of them, since a value can be written in many ways. */
static bool check_buses(const json_t *source, const json_t *file, struct problem *problem)
{
	struct config *config = config_from_source(
		json_pack("{so* so*}", "canvas", json_deep_copy(json_object_get(source, "canvas")),
			  "buses", json_deep_copy(json_object_get(source, "buses"))),
		problem);
	bool valid = config;

	for (size_t i = 0; valid && i < config->bus_count; i++) {
		const char *device = config->buses[i].device;

		valid = device_is_of_kind(device, "i2c-") || file_has_device(file, device) ||
			problem_set(problem, PROBLEM_FORBIDDEN,
				    "buses[%zu].device: %.100s is not an I2C device such "
				    "as " CONFIG_HEADER_BUS
				    ", and other paths stay in the configuration file",
				    i, device);
	}
	for (size_t i = 0; valid && i < config->chip_count; i++)
		valid = check_chip(config, &config->chips[i], problem);
	config_free(config);
	return valid;
}

static bool is_same_text(const char *a, const char *b)
{
	return a && b ? strcmp(a, b) == 0 : a == b;
}

/* Without its TLS, the same address may be anybody. */
static bool is_same_broker(const struct mqtt_options *a, const struct mqtt_options *b)
{
	return strcasecmp(a->host, b->host) == 0 && a->port == b->port && a->tls == b->tls &&
	       is_same_text(a->ca, b->ca);
}

/* Whether @mqtt is a valid object. mqtt_options_clear() is due either way. */
static bool read_options(struct mqtt_options *options, const json_t *mqtt)
{
	struct problem said_later;

	*options = (struct mqtt_options){ 0 };
	return json_is_object(mqtt) && mqtt_options_read(options, mqtt, &said_later);
}

static bool check_tls_file(const char *key, const char *path, const char *allowed,
			   struct problem *problem)
{
	return !path || is_same_text(path, allowed) ||
	       problem_set(problem, PROBLEM_FORBIDDEN,
			   "mqtt.tls.%s: paths stay in the configuration file, and that does not "
			   "have this one for this broker",
			   key);
}

/* A certificate of its own logs the sign in, as a password does. */
static bool check_mqtt(const json_t *source, const json_t *file, struct problem *problem)
{
	struct mqtt_options wanted, own;
	bool is_readable = read_options(&wanted, json_object_get(source, "mqtt"));
	bool has_own = read_options(&own, json_object_get(file, "mqtt"));
	bool same = is_readable && has_own && is_same_broker(&wanted, &own);
	bool valid =
		!is_readable || (check_tls_file("ca", wanted.ca, own.ca, problem) &&
				 check_tls_file("certificate", wanted.certificate,
						same ? own.certificate : NULL, problem) &&
				 check_tls_file("key", wanted.key, same ? own.key : NULL, problem));

	mqtt_options_clear(&own);
	mqtt_options_clear(&wanted);
	return valid;
}

bool guard_check_paths(const json_t *source, const char *key, const json_t *file,
		       struct problem *problem)
{
	if (json_equal_as_text(json_object_get(source, key), json_object_get(file, key)))
		return true;
	if (strcmp(key, "buses") == 0)
		return check_buses(source, file, problem);
	return strcmp(key, "mqtt") != 0 || check_mqtt(source, file, problem);
}

static bool inherit_from(json_t *mqtt, const struct mqtt_options *wanted, const json_t *other)
{
	struct mqtt_options known;
	bool fits = read_options(&known, other) && known.password &&
		    is_same_broker(wanted, &known) &&
		    is_same_text(wanted->username, known.username);

	if (fits)
		json_object_set_new(mqtt, "password", json_string(known.password));
	mqtt_options_clear(&known);
	return fits;
}

bool guard_inherit_password(json_t *mqtt, const struct setup *running)
{
	const json_t *given = json_object_get(mqtt, "password"), *in_use = running->config->mqtt;
	struct mqtt_options wanted;

	if (json_is_null(given))
		json_object_del(mqtt, "password");
	if (given)
		return false;

	bool lacks = read_options(&wanted, mqtt) && wanted.username &&
		     !inherit_from(mqtt, &wanted, in_use) &&
		     !inherit_from(mqtt, &wanted, json_object_get(running->file.source, "mqtt"));

	mqtt_options_clear(&wanted);
	return lacks && json_object_get(in_use, "password");
}
