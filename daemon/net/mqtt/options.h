/* The "mqtt" object of the configuration. No error quotes the password, or what may hold one. */
#pragma once

#include "daemon/base/json.h"

enum {
	MQTT_MAX_GROUPS = 8,
	MQTT_MAX_BASE_LENGTH = 128,
};

/* The subtopic for "online" and "offline". The will and Home Assistant's entities use it. */
#define MQTT_AVAILABILITY "/availability"

struct mqtt_options {
	const char *host;
	int port;
	const char *username, *password; /* or NULL */
	bool tls;
	const char *ca, *certificate, *key; /* paths, or NULL */

	const char *topic;
	/* Where requests arrive: the topic, then the groups. */
	const char *bases[1 + MQTT_MAX_GROUPS];
	size_t base_count;
	const char *discovery; /* Home Assistant's prefix, or NULL */

	json_t *source; /* a copy of the object, with the default topic; it owns the strings */
};

/* Call mqtt_options_clear() afterwards, even on failure. @options shares nothing with @object. */
bool mqtt_options_read(struct mqtt_options *options, const json_t *object, struct problem *problem);
bool mqtt_options_check_files(const struct mqtt_options *options, struct problem *problem);
void mqtt_options_clear(struct mqtt_options *options);

/*
 * Escapes @text to letters, digits, "-" and "_". Different texts give different results. The caller
 * frees it.
 */
char *mqtt_identifier(const char *text);
