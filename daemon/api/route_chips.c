/* /chips */
#include <string.h>

#include "daemon/api/describe.h"
#include "daemon/api/routes.h"

static bool find_chip(struct api_call *call, size_t *index)
{
	const struct config *config = sign_config(call->sign);

	for (*index = 0; *index < config->chip_count; ++*index) {
		if (strcmp(config->chips[*index].name, call->name) == 0)
			return true;
	}

	json_t *names = json_array();
	for (size_t i = 0; i < config->chip_count; i++)
		json_array_append_new(names, json_string(config->chips[i].name));
	return call_fail_not_found(call, "chip", names);
}

bool chips_get(struct api_call *call)
{
	return call_answer(call, describe_chips(call->sign));
}

bool chip_get(struct api_call *call)
{
	size_t chip;

	return find_chip(call, &chip) && call_answer(call, describe_chip_fully(call->sign, chip));
}
