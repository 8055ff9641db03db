#include "chips/sibling.h"

#include <limits.h>

enum {
	REG_POWER = 0x00,
	REG_LEVELS = 0x10,

	POWER_OFF = 0x00,
	POWER_ON = 0x01,
	POWER_RESET = 0xD8,
	RESET_US = 2000,

	DISPLAY_ON = 0x01,
};

const struct chip_choice sibling_oscillator_mhz[] = { { 0, 1 }, { 1, 2 }, { 2, 4 }, { 3, 8 } };
const struct chip_choice sibling_line_change_clocks[] = {
	{ 0, 4 }, { 1, 8 }, { 2, 12 }, { 3, 16 }
};
const struct chip_choice sibling_channel_blanking[] = {
	{ 0, .word = "off" },
	{ 1, .word = "weak" },
	{ 2, .word = "medium" },
	{ 3, .word = "strong" },
};
const struct chip_choice sibling_line_blanking[] = {
	{ 0, .word = "off" },
	{ 2, .word = "weak" },
	{ 3, .word = "strong" },
};
const struct chip_choice sibling_trim_percent[] = { { 0, 25 }, { 1, 50 }, { 2, 75 }, { 3, 100 } };
const struct chip_choice sibling_vds_extra_mv[] = { { 0, 0 }, { 1, 100 } };
const struct chip_choice sibling_spread_period_us[] = { { 1, 1000 }, { 0, 2000 } };
const struct chip_choice sibling_open_threshold_mv[] = {
	{ 0, 100 }, { 1, 200 }, { 2, 300 }, { 3, 400 }
};

static const struct sibling *sibling_of(const struct chip *chip)
{
	return chip->wiring->model->driver_data;
}

static bool identify(const struct chip_model *model, struct batch *batch, uint8_t *id_register)
{
	const struct sibling *sibling = model->driver_data;

	*id_register = batch_read(batch, sibling->id_reg);
	return (*id_register & sibling->id_mask) == sibling->id;
}

static void write_power(struct chip *chip, uint8_t value)
{
	batch_write_alone(&chip->batch, REG_POWER, &value, 1);
}

static void reset(struct chip *chip)
{
	write_power(chip, POWER_OFF);
	write_power(chip, POWER_RESET);
	batch_wait_us(&chip->batch, RESET_US);
}

/*
 * The current shares its register with display-on. To lower it ahead of the levels, without
 * blanking a lit chip or lighting one that was reset, we have to know which this is.
 */
static void recover(struct chip *chip)
{
	const struct sibling *sibling = sibling_of(chip);
	uint8_t reg = sibling->current.reg;
	uint8_t value = batch_read(&chip->batch, reg);

	if (reg == sibling->id_reg)
		value &= (uint8_t)~sibling->id_mask;
	shadow_store(&chip->shadow, (struct span){ reg, 1 }, &value);
}

static void enable_fitted_channels(const struct chip_wiring *wiring, uint8_t *enables)
{
	for (unsigned channel = 0; channel < wiring->model->channels; channel++)
		if (wiring->fitted[channel])
			enables[channel / CHAR_BIT] |= 1U << channel % CHAR_BIT;
}

static void compose(const struct chip *chip, const struct chip_frame *frame, uint8_t *registers)
{
	const struct chip_wiring *wiring = chip->wiring;
	const struct sibling *sibling = sibling_of(chip);
	uint8_t display = sibling->current.reg;

	registers[REG_POWER] = POWER_ON;
	if (chip->shadow.known[display])
		registers[display] = chip->shadow.values[display] & DISPLAY_ON;
	chip_settings_pack(&frame->settings, wiring->model, registers);
	chip_field_put(sibling->current, registers, frame->current_code);
	chip_field_put(sibling->scan, registers,
		       sibling->scan_code_of_one_line + chip_wiring_scan_lines(wiring) - 1);
	chip_field_put(sibling->internal_rext, registers, wiring->rext == CHIP_REXT_INTERNAL);
	if (sibling->channel_enable_reg)
		enable_fitted_channels(wiring, registers + sibling->channel_enable_reg);
}

static void update(struct chip *chip, const struct chip_frame *frame)
{
	const struct span *controls = sibling_of(chip)->controls;
	uint8_t registers[SHADOW_SIZE] = { 0 };

	compose(chip, frame, registers);
	/* Until it is on, the chip drops writes to its other registers. */
	if (!chip->shadow.known[REG_POWER]) {
		write_power(chip, registers[REG_POWER]);
		shadow_store(&chip->shadow, (struct span){ REG_POWER, 1 }, registers + REG_POWER);
	}
	for (size_t i = 0; i < SIBLING_MAX_BLOCKS && controls[i].count; i++)
		chip_write_block(chip, controls[i], registers + controls[i].first);
	chip_write_block(chip, (struct span){ REG_LEVELS, chip_level_count(chip) }, frame->levels);
}

static void light(struct chip *chip, const struct chip_frame *frame)
{
	uint8_t reg = sibling_of(chip)->current.reg;
	uint8_t value = chip->shadow.values[reg] | DISPLAY_ON;

	batch_write(&chip->batch, reg, &value, 1);
	shadow_store(&chip->shadow, (struct span){ reg, 1 }, &value);
}

static void darken(struct chip *chip)
{
	write_power(chip, POWER_OFF);
}

const struct chip_driver sibling_driver = {
	.identify = identify,
	.reset = reset,
	.recover = recover,
	.update = update,
	.light = light,
	.darken = darken,
};
