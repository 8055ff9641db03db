#include "daemon/net/api/chip_call.h"

#include <string.h>

#include "daemon/base/strings.h"

bool call_find_chip(struct api_call *call)
{
	const struct config *config = sign_config(call->sign);

	for (call->chip = 0; call->chip < config->chip_count; call->chip++) {
		if (strcmp(config->chips[call->chip].name, call->name) == 0)
			return true;
	}

	json_t *names = json_array();
	for (size_t i = 0; i < config->chip_count; i++)
		json_array_append_new(names, json_string(config->chips[i].name));
	return call_fail_not_found(call, "chip", names);
}

bool call_find_chip_with(struct api_call *call, enum chip_feature feature, const char *what)
{
	if (!call_find_chip(call))
		return false;

	const struct chip_model *model = call_chip_config(call)->wiring.model, *other;
	char able[96] = "";

	if (model->features & feature)
		return true;
	for (size_t i = 0; (other = chip_model_at(i)); i++) {
		if (other->features & feature)
			string_append(able, sizeof(able), "%s%s", *able ? " or " : "", other->name);
	}
	return problem_set(&call->problem, PROBLEM_CONFLICT,
			   "chip \"%s\" is an %s, which has no %s; that takes an %s", call->name,
			   model->name, what, able);
}

const struct chip_config *call_chip_config(const struct api_call *call)
{
	return &sign_config(call->sign)->chips[call->chip];
}

bool call_read_leds(const struct api_call *call, struct fields *fields, const char *key,
		    bool leds[CHIP_MAX_LEDS])
{
	const struct chip_wiring *wiring = &call_chip_config(call)->wiring;
	const json_t *list = fields_list(fields, key);
	unsigned count = chip_model_led_count(wiring->model);
	const json_t *item;
	size_t index;

	if (!list)
		return false;
	memset(leds, 0, CHIP_MAX_LEDS * sizeof(*leds));
	json_array_foreach(list, index, item) {
		double led = quantity_from_json(item, UNIT_NONE).number;
		char found[96];

		if (led >= 0 && led < count && led == (int)led && wiring->fitted[(int)led]) {
			leds[(int)led] = true;
			continue;
		}
		json_describe_value(item, found, sizeof(found));
		fields_fail(fields, key,
			    "%s is not a fitted LED; they are numbered from 0 to %u, and /chips/%s "
			    "lists the fitted ones",
			    found, count - 1, call->name);
		return false;
	}
	return true;
}
