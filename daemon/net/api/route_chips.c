/* /boards, /models, /chips, and the routes of a chip that need no answer from its bus */
#include "daemon/config/boards.h"
#include "daemon/net/api/chip_call.h"
#include "daemon/net/api/describe.h"
#include "daemon/net/api/routes.h"

bool boards_get(struct api_call *call)
{
	return call_answer(call, boards_describe());
}

static json_t *describe_model(const struct chip_model *model)
{
	json_t *addresses = json_array();

	for (unsigned address = 0; address <= INT8_MAX; address++) {
		if (chip_model_address(model, address))
			json_array_append_new(addresses, json_sprintf("0x%02X", address));
	}
	return json_pack("{ss so sb}", "name", model->name, "addresses", addresses, "bare",
			 !board_find(model->name));
}

bool models_get(struct api_call *call)
{
	const struct chip_model *model;
	json_t *list = json_array();

	for (size_t i = 0; (model = chip_model_at(i)); i++)
		json_array_append_new(list, describe_model(model));
	return call_answer(call, list);
}

bool chips_get(struct api_call *call)
{
	return call_answer(call, describe_chips(call->sign));
}

bool chip_get(struct api_call *call)
{
	return call_find_chip(call) &&
	       call_answer(call, describe_chip_fully(call->sign, call->chip));
}

bool chip_settings_get(struct api_call *call)
{
	return call_find_chip(call) &&
	       call_answer(call, chip_tuning_to_json(sign_tuning(call->sign, call->chip),
						     call_chip_config(call)->wiring.model));
}

bool chip_settings_patch(struct api_call *call)
{
	struct fields fields;

	if (!call_find_chip(call) || !call_begin_fields(call, &fields))
		return false;

	struct chip_tuning tuning = *sign_tuning(call->sign, call->chip);
	chip_tuning_read(&tuning, call_chip_config(call), &fields);
	if (!fields_end(&fields))
		return false;
	sign_set_tuning(call->sign, call->chip, &tuning);
	return chip_settings_get(call);
}

bool chip_identify_post(struct api_call *call)
{
	if (!call_find_chip(call))
		return false;
	if (!sign_settings(call->sign)->on)
		return problem_set(&call->problem, PROBLEM_CONFLICT,
				   "the sign is off, so nothing can blink; set \"on\" first");
	sign_identify(call->sign, call->chip);
	return call_answer(call, json_pack("{si}", "seconds", SIGN_IDENTIFY_MS / 1000));
}
