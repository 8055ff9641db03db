#include "daemon/net/mqtt/mqtt.h"

#include "daemon/base/memory.h"
#include "daemon/net/mqtt/requests.h"
#include "daemon/net/mqtt/state_publisher.h"
#include "daemon/show/sign/sign.h"

struct mqtt {
	struct mqtt_options options;
	struct broker *broker;
	struct mqtt_requests *requests;
	struct state_publisher *publisher;
	struct sign_reporter reporter;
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

	mqtt_requests_subscribe(mqtt->requests);
	state_publisher_begin(mqtt->publisher);
}

static void on_message(void *context, const struct broker_message *message)
{
	struct mqtt *mqtt = context;

	if (!mqtt_requests_receive(mqtt->requests, message))
		state_publisher_receive(mqtt->publisher, message);
}

static json_t *describe(void *broker)
{
	return broker_describe(broker);
}

struct mqtt *mqtt_open(struct api *api, struct show *show, const struct config *config)
{
	struct problem problem;

	if (!config->mqtt)
		return NULL;

	struct mqtt *mqtt = memory_new(1, sizeof(*mqtt));
	struct sign *sign = show->sign;
	struct broker_listener listener = { on_connected, on_message, mqtt };

	mqtt_options_read(&mqtt->options, config->mqtt, &problem);
	mqtt->broker = broker_open(sign_loop(sign), &mqtt->options, &listener);
	mqtt->requests = mqtt_requests_open(api, sign, mqtt->broker, &mqtt->options);
	mqtt->publisher = state_publisher_open(show, mqtt->broker, &mqtt->options);
	mqtt->reporter = (struct sign_reporter){ "mqtt", describe, mqtt->broker };
	sign_add_reporter(sign, &mqtt->reporter);
	return mqtt;
}

void mqtt_close(struct mqtt *mqtt)
{
	if (!mqtt)
		return;
	sign_remove_reporter(&mqtt->reporter);
	state_publisher_close(mqtt->publisher);
	mqtt_requests_close(mqtt->requests);
	broker_close(mqtt->broker);
	mqtt_options_clear(&mqtt->options);
	free(mqtt);
}
