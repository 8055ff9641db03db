/*
 * ET61629: 16 channels by 9 scan lines, write-only, with no register pointer. A write is one
 * instruction, then levels until STOP, so every message is a transfer of its own.
 */
#include <limits.h>

#include "chips/driver.h"

/*
 * An instruction is one byte: an opcode and its fields. The settings table gives the opcode where
 * other models give a register number.
 */
enum {
	OP_CURRENT = 0x00,
	OP_LINES = 0x40,
	OP_PROTECTION = 0x50,
	OP_MODE = 0x60,
	OP_DISPLAY = 0x80,
	OP_RESET = 0x90,
	OP_START_HIGH = 0xC0,
	OP_START_LOW = 0xE0,

	MODE_SVGD = 0x08,
	MODE_ADS = 0x04, /* levels go to the start address, not to 0 */
	MODE_EXTERNAL_REXT = 0x02,
	MODE_SLEEP = 0x01,
	DISPLAY_ON = 0x02,
	RESET_NOW = 0x02,

	LEDS = 144,
	SVGD_AUTO = 2, /* packs as 0; compose() then decides */
	SVGD_BELOW_MA = 10,

	WINDOW_INSTRUCTIONS = 2, /* the halves of its start address */
};

static const struct chip_address addresses[] = {
	{ 0x3C, "CS1 to GND, CS0 to GND", true, { false, false } },
	{ 0x3D, "CS1 to GND, CS0 to VDD", true, { false, true } },
	{ 0x3E, "CS1 to VDD, CS0 to GND", true, { true, false } },
	{ 0x3F, "CS1 to VDD, CS0 to VDD", true, { true, true } },
};

static const struct chip_choice frame_rate_hz[] = {
	{ 0, 400 }, { 1, 800 }, { 2, 1600 }, { 3, 3200 }
};
static const struct chip_choice dead_time_clocks[] = { { 0, 4 }, { 1, 8 }, { 2, 16 }, { 3, 24 } };
static const struct chip_choice blanking[] = { { 0, .word = "off" }, { 1, .word = "on" } };
static const struct chip_choice svgd[] = {
	{ SVGD_AUTO, .word = "auto" },
	{ 1, .word = "on" },
	{ 0, .word = "off" },
};

/* low_current_mode must stay first, because compose() reads its code at index 0. */
static const struct chip_setting settings[] = {
	{ .name = "low_current_mode",
	  .title = "Low-current mode",
	  .help = "The SVGD bit, which the datasheet advises below 10 mA; auto follows the "
		  "current.",
	  .kind = CHIP_SETTING_WORD,
	  CHIP_CHOICES(svgd),
	  .default_code = SVGD_AUTO,
	  .field = { OP_MODE, 3, 1 } },
	{ .name = "frame_rate_hz",
	  .title = "Frame rate",
	  .help = "How often nine lines are scanned; a higher rate flickers less on camera.",
	  .unit = "Hz",
	  .kind = CHIP_SETTING_NUMBER,
	  CHIP_CHOICES(frame_rate_hz),
	  .field = { OP_DISPLAY, 2, 2 } },
	{ .name = "dead_time_clocks",
	  .title = "Dead time",
	  .help = "The dark pause between scan lines; a longer one reduces ghosting.",
	  .unit = "clocks",
	  .kind = CHIP_SETTING_NUMBER,
	  CHIP_CHOICES(dead_time_clocks),
	  .field = { OP_PROTECTION, 2, 2 } },
	{ .name = "channel_blanking",
	  .title = "Channel blanking",
	  .help = "Whether the channels are discharged between lines, against ghosting.",
	  .kind = CHIP_SETTING_WORD,
	  CHIP_CHOICES(blanking),
	  .field = { OP_DISPLAY, 0, 1 } },
	{ .name = "over_temperature_protection",
	  .title = "Over-temperature protection",
	  .help = "Turns the outputs off above 150 °C.",
	  .kind = CHIP_SETTING_SWITCH,
	  .default_code = 1,
	  .field = { OP_PROTECTION, 1, 1, .inverted = true } },
	{ .name = "over_temperature_dimming",
	  .title = "Over-temperature dimming",
	  .help = "Lowers the current to two thirds above 125 °C.",
	  .kind = CHIP_SETTING_SWITCH,
	  .default_code = 1,
	  .field = { OP_PROTECTION, 0, 1, .inverted = true } },
	{ .name = "low_voltage_reset",
	  .title = "Low-voltage reset",
	  .help = "Resets the chip when its supply falls to about 2 V.",
	  .kind = CHIP_SETTING_SWITCH,
	  .field = { OP_RESET, 0, 1 } },
};

/* The datasheet gives only thermal resistances. These are ET61128's limits, scaled by them. */
static const struct chip_package packages[] = {
	{ "Q", "LQFP32", 700 },
	{ "Y1", "QFN32 of 4 mm", 1250 },
	{ "Y", "QFN32 of 5 mm", 1400 },
};

static const struct chip_register_run register_runs[] = {
	CHIP_INSTRUCTION_RUN("current", OP_CURRENT),
	CHIP_INSTRUCTION_RUN("scan lines", OP_LINES),
	CHIP_INSTRUCTION_RUN("dead time and protection", OP_PROTECTION),
	CHIP_INSTRUCTION_RUN("mode", OP_MODE),
	CHIP_INSTRUCTION_RUN("display", OP_DISPLAY),
	CHIP_INSTRUCTION_RUN("reset", OP_RESET),
	CHIP_INSTRUCTION_RUN("start address, high", OP_START_HIGH),
	CHIP_INSTRUCTION_RUN("start address, low", OP_START_LOW),
	{ "PWM", 0x00, LEDS, "ram" },
};

static double current_ma(unsigned code, unsigned rext)
{
	return (17 + code) * (rext == CHIP_REXT_INTERNAL ? 0.375 : 1120.0 / rext);
}

static uint8_t held_fields(const struct chip *chip, uint8_t opcode)
{
	return chip->shadow.known[CHIP_INSTRUCTION_SLOT(opcode)]
		       ? chip->shadow.values[CHIP_INSTRUCTION_SLOT(opcode)]
		       : 0;
}

/* Levels must follow an instruction and there is no no-op, so the current is set again. */
static void send_levels(struct chip *chip, const uint8_t *levels, size_t count)
{
	batch_write(&chip->batch, OP_CURRENT | held_fields(chip, OP_CURRENT), levels, count);
}

static void send_head(struct chip *chip, uint8_t mode, const uint8_t *levels, size_t count)
{
	if (!count)
		return;
	chip_set_instruction(chip, OP_MODE, mode);
	send_levels(chip, levels, count);
}

/* The start address may not survive a burst, so both its halves are sent each time. */
static void send_windows(struct chip *chip, uint8_t mode, const uint8_t *levels,
			 const struct span *windows, size_t count)
{
	for (size_t i = 0; i < count; i++) {
		chip_set_instruction(chip, OP_MODE, mode | MODE_ADS);
		chip_send_instruction(chip, OP_START_HIGH, windows[i].first >> 4);
		chip_send_instruction(chip, OP_START_LOW, windows[i].first & 0x0F);
		send_levels(chip, levels + windows[i].first, windows[i].count);
	}
}

/*
 * The head is a burst from address 0, and a window is a burst with a start address of its own.
 * Returns how long the head must be to replace the first @merged windows.
 */
static size_t head_length(const struct plan *plan, size_t merged)
{
	return merged ? plan->spans[merged - 1].first + plan->spans[merged - 1].count : 0U;
}

/* How many mode instructions it takes to send a head, windows or both. */
static unsigned mode_changes(const struct chip *chip, uint8_t mode, bool head, bool windows)
{
	bool ready_for_head = shadow_holds(&chip->shadow, CHIP_INSTRUCTION_SLOT(OP_MODE), mode);
	bool ready_for_windows =
		shadow_holds(&chip->shadow, CHIP_INSTRUCTION_SLOT(OP_MODE), mode | MODE_ADS);

	return (unsigned)(head && !ready_for_head) + (unsigned)(windows && !ready_for_windows);
}

/* How many of the plan's windows, from the first, are cheaper as one burst from 0. */
static size_t windows_to_merge(const struct chip *chip, uint8_t mode, const struct plan *plan)
{
	const struct bus_traits *traits = &chip->batch.bus->traits;
	unsigned instruction = plan_transfer_clocks(traits, 1);
	unsigned window_clocks = 0;
	unsigned least = UINT_MAX;
	size_t best = 0;

	for (size_t kept = 0; kept <= plan->count; kept++) {
		size_t merged = plan->count - kept;
		unsigned clocks = instruction * mode_changes(chip, mode, merged > 0, kept > 0);

		if (kept)
			window_clocks +=
				WINDOW_INSTRUCTIONS * instruction +
				plan_transfer_clocks(traits, 1U + plan->spans[merged].count);
		if (merged)
			clocks += plan_transfer_clocks(traits, 1 + head_length(plan, merged));
		if (clocks + window_clocks < least &&
		    head_length(plan, merged) <= plan_longest_burst(traits)) {
			least = clocks + window_clocks;
			best = merged;
		}
	}
	return best;
}

/* Sends the levels that changed. Leaves the chip in @mode, with the ADS bit as it was last used. */
static void write_levels(struct chip *chip, uint8_t mode, const uint8_t *levels)
{
	unsigned window_start =
		(WINDOW_INSTRUCTIONS + 1) * plan_transfer_clocks(&chip->batch.bus->traits, 1);
	struct span block = { 0, chip_level_count(chip) };
	struct plan plan;

	shadow_plan(&chip->shadow, block, levels, window_start,
		    plan_longest_burst(&chip->batch.bus->traits), &plan);

	size_t merged = windows_to_merge(chip, mode, &plan);
	bool windows_first = held_fields(chip, OP_MODE) & MODE_ADS;

	if (!windows_first)
		send_head(chip, mode, levels, head_length(&plan, merged));
	send_windows(chip, mode, levels, plan.spans + merged, plan.count - merged);
	if (windows_first)
		send_head(chip, mode, levels, head_length(&plan, merged));
	chip_set_instruction(chip, OP_MODE, mode | (held_fields(chip, OP_MODE) & MODE_ADS));
	shadow_store(&chip->shadow, block, levels);
}

static void compose(const struct chip *chip, const struct chip_frame *frame, uint8_t *fields)
{
	const struct chip_wiring *wiring = chip->wiring;

	chip_settings_pack(&frame->settings, wiring->model, fields);
	if (frame->settings.codes[0] == SVGD_AUTO &&
	    chip_wiring_current_ma(wiring, frame->current_code) < SVGD_BELOW_MA)
		fields[OP_MODE] |= MODE_SVGD;
	if (wiring->rext != CHIP_REXT_INTERNAL)
		fields[OP_MODE] |= MODE_EXTERNAL_REXT;
}

static void reset(struct chip *chip)
{
	chip_send_instruction(chip, OP_RESET, RESET_NOW);
}

static void update(struct chip *chip, const struct chip_frame *frame)
{
	uint8_t fields[CHIP_PAGE_SIZE] = { 0 };

	compose(chip, frame, fields);

	uint8_t display = fields[OP_DISPLAY] | DISPLAY_ON;
	bool lit = chip->state == CHIP_LIT;

	/*
	 * Changing a display setting also sends display-on. After an unnoticed reset that would
	 * show random RAM, so everything is rewritten first.
	 */
	if (lit && !shadow_holds(&chip->shadow, CHIP_INSTRUCTION_SLOT(OP_DISPLAY), display))
		shadow_forget(&chip->shadow);
	chip_set_instruction(chip, OP_CURRENT, frame->current_code);
	chip_set_instruction(chip, OP_LINES, (uint8_t)(chip_wiring_scan_lines(chip->wiring) - 1));
	chip_set_instruction(chip, OP_PROTECTION, fields[OP_PROTECTION]);
	chip_set_instruction(chip, OP_RESET, fields[OP_RESET]);
	write_levels(chip, fields[OP_MODE], frame->levels);
	if (lit)
		chip_set_instruction(chip, OP_DISPLAY, display);
}

static void light(struct chip *chip, const struct chip_frame *frame)
{
	uint8_t fields[CHIP_PAGE_SIZE] = { 0 };

	compose(chip, frame, fields);
	chip_set_instruction(chip, OP_DISPLAY, fields[OP_DISPLAY] | DISPLAY_ON);
}

static void darken(struct chip *chip)
{
	chip_send_instruction(chip, OP_DISPLAY, 0);
	chip_send_instruction(chip, OP_MODE, MODE_SLEEP);
}

static const struct chip_driver driver = {
	.reset = reset,
	.update = update,
	.light = light,
	.darken = darken,
	.burst_instructions = WINDOW_INSTRUCTIONS,
};

const struct chip_model chip_et61629 = {
	.name = "ET61629",
	.features = CHIP_HAS_REXT | CHIP_HAS_INTERNAL_REXT | CHIP_NEEDS_STOP | CHIP_REFUSES_READS |
		    CHIP_CAN_SELECT,
	.max_hz = 1000000,
	.channels = 16,
	.lines = 9,
	.channel_stride = 1,
	.line_stride = 16,
	.min_scan_lines = 1,
	.level_max = 255,
	.level_divisor = 255,
	CHIP_ADDRESSES(addresses),
	.address_pins = 2,
	.default_rext = CHIP_REXT_INTERNAL,
	.current_steps = 64,
	.current_ma = current_ma,
	.rated_ma = 44.8,
	.line_limit_ma = 500,
	CHIP_PACKAGES(packages),
	CHIP_SETTINGS(settings),
	CHIP_REGISTERS(register_runs),
	.driver = &driver,
};
