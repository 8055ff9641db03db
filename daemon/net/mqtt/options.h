/* The "mqtt" object of the configuration. No error quotes the password, or what may hold one. */
#pragma once

#include "daemon/base/json.h"

enum {
	MQTT_MAX_GROUPS = 8,
	MQTT_MAX_BASE_LENGTH = 128,
};

/* Below the sign's topic. The will and Home Assistant's entities name it. */
#define MQTT_AVAILABILITY "/availability"

struct mqtt_options {
	const char *host;
	int port;
	const char *username, *password; /* or NULL */
	bool tls;
	const char *ca, *certificate, *key; /* paths, or NULL */

	const char *topic;
	const char
		*bases[1 + MQTT_MAX_GROUPS]; /* where commands come: the topic, then the groups */
	size_t base_count;
	const char *discovery; /* Home Assistant's prefix, or NULL */

	json_t *source; /* a copy with the default topic in it, which owns the texts */
};

/* Clear @options afterwards, whatever the result. They share nothing with @object. */
bool mqtt_options_read(struct mqtt_options *options, const json_t *object, struct problem *problem);
bool mqtt_options_check_files(const struct mqtt_options *options, struct problem *problem);
void mqtt_options_clear(struct mqtt_options *options);

/* @text in letters, digits, "-" and "_", and like no other text's. The caller frees it. */
char *mqtt_identifier(const char *text);
