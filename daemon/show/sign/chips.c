/* What the sign keeps and does for single chips. */
#include <string.h>
#include <sys/param.h>

#include "chips/sim/sim.h"
#include "daemon/base/memory.h"
#include "daemon/show/sign/internal.h"

enum {
	BLINK_MS = 250,
};

void sign_chips_init(struct sign *sign)
{
	const struct config *config = sign->config;

	free(sign->tunings);
	sign->tunings = memory_new(config->chip_count, sizeof(*sign->tunings));
	sign->chips = memory_new(config->chip_count, sizeof(*sign->chips));
	for (size_t i = 0; i < config->chip_count; i++)
		sign->tunings[i] = config->chips[i].tuning;
}

void sign_chips_release(struct sign_chip *chips, const struct config *config)
{
	for (size_t i = 0; i < config->chip_count; i++) {
		json_decref(chips[i].notes.breathing);
		json_decref(chips[i].notes.test);
		free(chips[i].programs);
	}
	free(chips);
}

const struct chip_tuning *sign_tuning(const struct sign *sign, size_t chip)
{
	return &sign->tunings[chip];
}

void sign_set_tuning(struct sign *sign, size_t chip, const struct chip_tuning *tuning)
{
	sign->tunings[chip] = *tuning;
	sign_invalidate(sign);
	sign_notify(sign, SIGN_CHIP, chip);
}

const struct chip_notes *sign_chip_notes(const struct sign *sign, size_t chip)
{
	return &sign->chips[chip].notes;
}

static void keep_breathing(struct sign *sign, size_t chip, const struct breathing *breathing,
			   json_t *description)
{
	struct sign_chip *kept = &sign->chips[chip];

	json_decref(kept->notes.breathing);
	kept->notes.breathing = description;
	free(kept->programs);
	kept->programs = breathing ? memory_copy(breathing, sizeof(*breathing)) : NULL;
	output_set_breathing(sign->output, chip, breathing);
}

void sign_set_breathing(struct sign *sign, size_t chip, const struct breathing *breathing,
			json_t *description)
{
	keep_breathing(sign, chip, breathing, description);
	sign_invalidate(sign);
	sign_notify(sign, SIGN_CHIP, chip);
}

void sign_chips_inherit(struct sign *sign, const struct sign_chip *chips,
			const struct config *before)
{
	for (size_t old = 0; old < before->chip_count; old++) {
		const struct chip_config *was = &before->chips[old];

		for (size_t i = 0; chips[old].programs && i < sign->config->chip_count; i++) {
			const struct chip_config *is = &sign->config->chips[i];

			if (strcmp(was->name, is->name) == 0 && json_equal(was->source, is->source))
				keep_breathing(sign, i, chips[old].programs,
					       json_incref(chips[old].notes.breathing));
		}
	}
}

void sign_note_test(struct sign *sign, size_t chip, json_t *result)
{
	json_decref(sign->chips[chip].notes.test);
	sign->chips[chip].notes.test = result;
	sign_notify(sign, SIGN_CHIP, chip);
}

void sign_identify(struct sign *sign, size_t chip)
{
	sign->chips[chip].identify_until_ms = moment_now().ms + SIGN_IDENTIFY_MS;
	sign_invalidate(sign);
}

uint64_t sign_chips_blink(struct sign *sign, uint64_t now_ms)
{
	uint64_t next_ms = MOMENT_NEVER;

	for (size_t i = 0; i < sign->config->chip_count; i++) {
		uint64_t until_ms = sign->chips[i].identify_until_ms;

		if (until_ms == 0)
			continue;
		if (until_ms <= now_ms) {
			sign->chips[i].identify_until_ms = 0;
			output_set_override(sign->output, i, -1);
			continue;
		}

		uint64_t phases_left = (until_ms - now_ms - 1) / BLINK_MS;
		output_set_override(sign->output, i, phases_left % 2 ? 255 : 0);
		next_ms = MIN(next_ms, until_ms - phases_left * BLINK_MS);
	}
	return next_ms;
}

static enum sim_led_fault led_fault(const struct chip_led_faults *faults, unsigned led)
{
	if (faults->open[led])
		return SIM_LED_OPEN;
	return faults->shorted[led] ? SIM_LED_SHORT : SIM_LED_GOOD;
}

void sign_simulate_faults(struct sign *sign, size_t chip, const struct simulated_faults *faults)
{
	const struct chip_model *model = sign->config->chips[chip].wiring.model;
	struct sim_chip *simulated = hardware_simulated_chip(sign->hardware, chip);
	struct simulated_faults *present = &sign->chips[chip].notes.simulated;

	if (faults->unplugged != present->unplugged)
		sim_chip_set_plugged(simulated, !faults->unplugged);
	sim_chip_set_stalled(simulated, faults->stalled);
	for (unsigned led = 0; led < chip_model_led_count(model); led++)
		sim_chip_set_led(simulated, chip_model_led_channel(model, led),
				 chip_model_led_line(model, led), led_fault(&faults->leds, led));
	*present = *faults;
	sign_notify(sign, SIGN_CHIP, chip);
	sign_notify(sign, SIGN_SHOWN, 0);
}

void sign_simulate_reset(struct sign *sign, size_t chip)
{
	sim_chip_brown_out(hardware_simulated_chip(sign->hardware, chip));
	sign_notify(sign, SIGN_SHOWN, 0);
}
