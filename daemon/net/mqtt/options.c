#include "daemon/net/mqtt/options.h"

#include <arpa/inet.h>
#include <ctype.h>
#include <errno.h>
#include <limits.h>
#include <mosquitto.h>
#include <string.h>
#include <unistd.h>

#include "daemon/base/fields.h"
#include "daemon/base/memory.h"
#include "daemon/base/spelling.h"
#include "daemon/base/strings.h"

enum {
	PLAIN_PORT = 1883,
	TLS_PORT = 8883,
	MAX_HOST_LENGTH = 253,
};

static bool is_host(const char *host)
{
	size_t length = 0;
	struct in6_addr address;

	while (isalnum((uint8_t)host[length]) || (host[length] && strchr(".-_", host[length])))
		length++;
	return (length > 0 && length <= MAX_HOST_LENGTH && !host[length]) ||
	       inet_pton(AF_INET6, host, &address) == 1;
}

static bool is_mqtt_text(const char *text)
{
	size_t length = strlen(text);

	return length <= UINT16_MAX && mosquitto_validate_utf8(text, (int)length) == 0;
}

static void read_login(struct mqtt_options *options, struct fields *fields)
{
	if (fields_wording(fields, "username", &options->username) &&
	    !is_mqtt_text(options->username))
		fields_reject(fields, "username", "a text without control characters");

	const json_t *password = fields_value(fields, "password");
	if (!password)
		return;
	options->password = json_string_value(password);
	if (!options->password || strlen(options->password) > UINT16_MAX)
		fields_fail(fields, "password", "must be a text in double quotes, below 64 KiB");
	else if (!options->username)
		fields_fail(fields, "username", "is required with a password");
}

static void read_tls(struct mqtt_options *options, struct fields *outer)
{
	const json_t *tls = fields_value(outer, "tls");
	struct problem problem;
	struct fields fields;

	options->tls = tls && spelling_read_switch(tls) != 0;
	if (!tls || spelling_read_switch(tls) >= 0)
		return;
	if (!json_is_object(tls)) {
		fields_reject(outer, "tls", "true, false or an object of ca, certificate and key");
		return;
	}
	fields_begin(&fields, tls, "mqtt.tls", &problem);
	fields_text(&fields, "ca", &options->ca);
	fields_text(&fields, "certificate", &options->certificate);
	fields_text(&fields, "key", &options->key);
	if (options->certificate && !options->key)
		fields_fail(&fields, "key", "is required with a certificate");
	if (options->key && !options->certificate)
		fields_fail(&fields, "certificate", "is required with a key");
	if (!fields_end(&fields))
		fields_adopt(outer, &problem);
}

/*
 * A level "set" is refused: what one sign publishes could then be a request to a sign, and an error
 * message could cause another error.
 */
static bool is_base(const char *topic)
{
	if (!topic || strlen(topic) > MQTT_MAX_BASE_LENGTH)
		return false;

	char *levels = memory_format("/%s/", topic);
	bool valid = is_mqtt_text(topic) && *topic != '$' && !strpbrk(topic, "+#") &&
		     !strstr(levels, "//") && !strstr(levels, "/set/");

	free(levels);
	return valid;
}

static const char *read_base(struct fields *fields, const char *key, const json_t *value)
{
	char found[96];

	if (is_base(json_string_value(value)))
		return json_string_value(value);
	json_describe_value(value, found, sizeof(found));
	fields_fail(fields, key,
		    "must be a topic such as \"signs/hall\", of up to %d bytes, with no + or #, no "
		    "$ first and no level that is empty or \"set\"; not %s",
		    MQTT_MAX_BASE_LENGTH, found);
	return NULL;
}

static void add_base(struct mqtt_options *options, struct fields *fields, const char *key,
		     const json_t *value)
{
	const char *base = read_base(fields, key, value);

	if (!base)
		return;
	for (size_t i = 0; i < options->base_count; i++) {
		if (strcmp(options->bases[i], base) == 0)
			fields_fail(fields, key, "\"%s\" is already the topic or a group", base);
	}
	options->bases[options->base_count++] = base;
}

static void read_topics(struct mqtt_options *options, struct fields *fields)
{
	const json_t *groups = fields_value(fields, "group");

	add_base(options, fields, "topic", fields_value(fields, "topic"));
	options->topic = options->bases[0];
	if (json_array_size(groups) > MQTT_MAX_GROUPS) {
		fields_fail(fields, "group", "has %zu topics; the limit is %d",
			    json_array_size(groups), MQTT_MAX_GROUPS);
	} else if (json_is_array(groups)) {
		for (size_t i = 0; i < json_array_size(groups); i++)
			add_base(options, fields, "group", json_array_get(groups, i));
	} else if (groups) {
		add_base(options, fields, "group", groups);
	}
}

static void read_discovery(struct mqtt_options *options, struct fields *fields)
{
	const json_t *value = fields_value(fields, "home_assistant");
	int state = spelling_read_switch(value);

	if (!value || state == 1)
		options->discovery = "homeassistant";
	else if (state < 0 && json_is_string(value))
		options->discovery = read_base(fields, "home_assistant", value);
	else if (state < 0)
		fields_reject(fields, "home_assistant", "true, false or the discovery prefix");
}

static void add_default_topic(json_t *source)
{
	char host[HOST_NAME_MAX + 1] = "";

	if (json_object_get(source, "topic"))
		return;
	gethostname(host, sizeof(host) - 1);
	host[strcspn(host, ".")] = '\0';
	string_make_printable(host);
	json_object_set_new(source, "topic", json_sprintf("ledmatrix/%s", host));
}

bool mqtt_options_read(struct mqtt_options *options, const json_t *object, struct problem *problem)
{
	struct fields fields;

	*options = (struct mqtt_options){ .source = memory_require(json_deep_copy(object)) };
	add_default_topic(options->source);

	fields_begin(&fields, options->source, "mqtt", problem);
	fields_require(&fields, "host");
	fields_trimmed(&fields, "host");
	if (fields_text(&fields, "host", &options->host) && !is_host(options->host))
		fields_fail(&fields, "host",
			    "must be a name or an IP address alone, such as \"broker.local\"; "
			    "port, tls, username and password are keys of their own");
	read_tls(options, &fields);
	options->port = options->tls ? TLS_PORT : PLAIN_PORT;
	fields_int(&fields, "port", UNIT_NONE, 1, UINT16_MAX, &options->port);
	read_login(options, &fields);
	read_topics(options, &fields);
	read_discovery(options, &fields);
	return fields_end(&fields);
}

static bool check_file(const char *key, const char *path, struct problem *problem)
{
	if (!path || access(path, R_OK) == 0)
		return true;
	/* Quote only the first line, in case a private key was pasted in place of its path. */
	return problem_set(problem, PROBLEM_INVALID,
			   "mqtt.tls.%s: cannot read %.*s: %s; give the path of a PEM file", key,
			   (int)strcspn(path, "\n"), path, strerror(errno));
}

bool mqtt_options_check_files(const struct mqtt_options *options, struct problem *problem)
{
	return check_file("ca", options->ca, problem) &&
	       check_file("certificate", options->certificate, problem) &&
	       check_file("key", options->key, problem);
}

void mqtt_options_clear(struct mqtt_options *options)
{
	json_decref(options->source);
	*options = (struct mqtt_options){ 0 };
}

char *mqtt_identifier(const char *text)
{
	size_t size = 3 * strlen(text) + 1;
	char *identifier = memory_new(size, 1);

	for (const uint8_t *at = (const uint8_t *)text; *at; at++) {
		if (*at < 0x80 && (isalnum(*at) || *at == '-'))
			string_append(identifier, size, "%c", *at);
		else
			string_append(identifier, size, "_%02x", *at);
	}
	return identifier;
}
