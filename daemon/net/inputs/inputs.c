#include "daemon/net/inputs/inputs.h"

#include "daemon/base/memory.h"
#include "daemon/net/inputs/input.h"

struct inputs {
	struct sign *sign;
	struct sign_reporter reporter; /* its key is NULL until they have started */
	struct input *items[INPUT_PROTOCOLS];
	size_t count;
};

bool inputs_check(const struct config *config, struct problem *problem)
{
	struct input_configs configs;

	return input_configs_read(&configs, config, &config->listen, problem);
}

static json_t *describe(void *context)
{
	const struct inputs *inputs = context;
	json_t *list = json_array();

	for (size_t i = 0; i < inputs->count; i++)
		json_array_append_new(list, input_describe(inputs->items[i]));
	return list;
}

static struct inputs *open_all(struct sign *sign, struct ports *ports,
			       const struct input_configs *configs, struct problem *problem)
{
	struct inputs *inputs = memory_new(1, sizeof(*inputs));

	inputs->sign = sign;
	for (size_t i = 0; i < configs->count; i++) {
		inputs->items[i] = input_open(sign, ports, &configs->items[i], problem);
		if (!inputs->items[i]) {
			inputs_close(inputs);
			return NULL;
		}
		inputs->count++;
	}
	return inputs;
}

bool inputs_open(struct inputs **inputs, struct sign *sign, struct ports *ports,
		 const struct config *config, const struct endpoint *api_endpoint,
		 struct problem *problem)
{
	struct input_configs configs;

	*inputs = NULL;
	if (!input_configs_read(&configs, config, api_endpoint, problem))
		return false;
	if (configs.count == 0)
		return true;
	*inputs = open_all(sign, ports, &configs, problem);
	return *inputs;
}

void inputs_succeed(struct inputs *inputs, const struct inputs *old)
{
	for (size_t i = 0; inputs && i < inputs->count; i++) {
		for (size_t j = 0; old && j < old->count; j++)
			input_succeed(inputs->items[i], old->items[j]);
	}
}

void inputs_start(struct inputs *inputs)
{
	if (!inputs)
		return;
	inputs->reporter = (struct sign_reporter){ "inputs", describe, inputs };
	sign_add_reporter(inputs->sign, &inputs->reporter);
	for (size_t i = 0; i < inputs->count; i++)
		input_start(inputs->items[i]);
}

void inputs_close(struct inputs *inputs)
{
	if (!inputs)
		return;
	if (inputs->reporter.key)
		sign_remove_reporter(&inputs->reporter);
	for (size_t i = 0; i < inputs->count; i++)
		input_close(inputs->items[i]);
	free(inputs);
}
