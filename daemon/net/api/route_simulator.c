/* /simulator, where simulated chips are made to fail */
#include "daemon/net/api/chip_call.h"
#include "daemon/net/api/describe.h"
#include "daemon/net/api/routes.h"

static bool find_simulated_chip(struct api_call *call)
{
	if (!sign_is_simulated(call->sign))
		return problem_set(
			&call->problem, PROBLEM_NOT_FOUND,
			"these chips are real; /simulator is only there with --simulate");
	return call_find_chip(call);
}

bool simulator_get(struct api_call *call)
{
	return find_simulated_chip(call) &&
	       call_answer(call, describe_simulated_faults(call->sign, call->chip));
}

bool simulator_patch(struct api_call *call)
{
	struct fields fields;

	if (!find_simulated_chip(call) || !call_begin_fields(call, &fields))
		return false;

	struct simulated_faults faults = sign_chip_notes(call->sign, call->chip)->simulated;
	fields_bool(&fields, "unplugged", &faults.unplugged);
	fields_bool(&fields, "stalled", &faults.stalled);
	call_read_leds(call, &fields, "open", faults.leds.open);
	call_read_leds(call, &fields, "short", faults.leds.shorted);
	for (int led = 0; led < CHIP_MAX_LEDS; led++) {
		if (faults.leds.open[led] && faults.leds.shorted[led])
			fields_fail(&fields, "short", "LED %d cannot be both open and short", led);
	}
	if (!fields_end(&fields))
		return false;
	sign_simulate_faults(call->sign, call->chip, &faults);
	return simulator_get(call);
}

bool simulator_reset_post(struct api_call *call)
{
	if (!find_simulated_chip(call))
		return false;
	sign_simulate_reset(call->sign, call->chip);
	return call_answer_nothing(call);
}
