#include "daemon/net/mqtt/mqtt.h"

#include "daemon/base/memory.h"
#include "daemon/net/mqtt/commands.h"
#include "daemon/net/mqtt/mirror.h"
#include "daemon/show/sign/sign.h"

struct mqtt {
	struct mqtt_options options;
	struct broker *broker;
	struct commands *commands;
	struct mirror *mirror;
	struct api_reporter reporter;
};

bool mqtt_check(const struct config *config, struct problem *problem)
{
	struct mqtt_options options;

	if (!config->mqtt)
		return true;

	bool valid = mqtt_options_read(&options, config->mqtt, problem) &&
		     mqtt_options_check_files(&options, problem);
	mqtt_options_clear(&options);
	return valid;
}

/* Commands first, so that whoever sees "online" can send one. */
static void on_connected(void *context)
{
	struct mqtt *mqtt = context;

	commands_subscribe(mqtt->commands);
	mirror_begin(mqtt->mirror);
}

static void on_message(void *context, const struct broker_message *message)
{
	struct mqtt *mqtt = context;

	if (!commands_receive(mqtt->commands, message))
		mirror_receive(mqtt->mirror, message);
}

static json_t *describe(void *broker)
{
	return broker_describe(broker);
}

struct mqtt *mqtt_open(struct api *api, const struct config *config)
{
	struct problem problem;

	if (!config->mqtt)
		return NULL;

	struct mqtt *mqtt = memory_new(1, sizeof(*mqtt));
	struct broker_listener listener = { on_connected, on_message, mqtt };

	mqtt_options_read(&mqtt->options, config->mqtt, &problem);
	mqtt->broker = broker_open(sign_loop(api_sign(api)), &mqtt->options, &listener);
	mqtt->commands = commands_open(api, mqtt->broker, &mqtt->options);
	mqtt->mirror = mirror_open(api, mqtt->broker, &mqtt->options);
	mqtt->reporter = (struct api_reporter){ "mqtt", describe, mqtt->broker };
	api_add_reporter(api, &mqtt->reporter);
	return mqtt;
}

void mqtt_close(struct mqtt *mqtt)
{
	if (!mqtt)
		return;
	api_remove_reporter(&mqtt->reporter);
	mirror_close(mqtt->mirror);
	commands_close(mqtt->commands);
	broker_close(mqtt->broker);
	mqtt_options_clear(&mqtt->options);
	free(mqtt);
}
