/*
 * IS31FL3731: 144 charlieplexed LEDs with 8-bit PWM, no ID and no current register. Two of its
 * eight frames take turns: a picture is drawn in the hidden one, and then put on show by a single
 * byte.
 */
#include <string.h>

#include "chips/driver.h"

enum {
	REG_PAGE = 0xFD,
	PAGE_FUNCTIONS = 0x0B, /* pages 0 to 7 are the frames */

	REG_MODE = 0x00,
	REG_SHOWN = 0x01,
	REG_OPTIONS = 0x05, /* then the audio's register */
	REG_FADES = 0x08,   /* two of them */
	REG_POWER = 0x0A,
	REG_GHOSTING = 0xC2,
	POWER_OFF = 0x00,
	POWER_ON = 0x01,

	FRAMES = 2, /* that are used */

	/* A frame has an enable bit for each LED, a blink bit, and then the levels. */
	LEDS = 144,
	FRAME_ENABLES = LEDS / 8,
	FRAME_LEVELS = 0x24,
	FRAME_SIZE = FRAME_LEVELS + LEDS,
	LEVELS_OF_ONE_COLOR = 3,
};

static const struct chip_address addresses[] = {
	{ 0x74, "AD to GND", true, { false } },
	{ 0x75, "AD to SCL" },
	{ 0x76, "AD to SDA" },
	{ 0x77, "AD to VCC", true, { true } },
};

static const struct chip_setting settings[] = {
	{ .name = "ghost_reduction",
	  .title = "Ghost reduction",
	  .help = "Lessens the faint glow of LEDs that should be dark.",
	  .kind = CHIP_SETTING_SWITCH,
	  .field = { REG_GHOSTING, 4, 1 } },
};

/* The frames read back only while the chip is shut down, so they are not listed. */
static const struct chip_register_run register_runs[] = {
	{ "Configuration", REG_MODE, 1, "function", .page = PAGE_FUNCTIONS },
	{ "Picture Display", REG_SHOWN, 1, "function", .page = PAGE_FUNCTIONS },
	{ "Display Option", REG_OPTIONS, 1, "function", .page = PAGE_FUNCTIONS },
	{ "Audio Synchronization", REG_OPTIONS + 1, 1, "function", .page = PAGE_FUNCTIONS },
	{ "Breath Control", REG_FADES, 2, "function", .page = PAGE_FUNCTIONS },
	{ "Shutdown", REG_POWER, 1, "function", .page = PAGE_FUNCTIONS },
};

static double current_ma(unsigned code, unsigned rext)
{
	return 680000.0 / rext;
}

/* The shadow has the functions at their own numbers, and then the two frames. */
static struct chip_block functions(uint8_t reg, uint16_t count)
{
	return (struct chip_block){ PAGE_FUNCTIONS, reg, { reg, count } };
}

static struct chip_block frame_block(uint8_t frame, uint16_t count)
{
	return (struct chip_block){ frame, 0, { CHIP_PAGE_SIZE + frame * FRAME_SIZE, count } };
}

static void select_page(struct batch *batch, uint8_t page)
{
	batch_write(batch, REG_PAGE, &page, 1);
}

static void write_function(struct chip *chip, uint8_t reg, uint8_t value)
{
	chip_write_paged(chip, functions(reg, 1), &value);
}

static void darken(struct chip *chip)
{
	chip_select_page(chip, PAGE_FUNCTIONS);
	chip_write_register(chip, REG_POWER, POWER_OFF);
}

/* Turns off what the chip could do by itself: playing frames, blinking, audio and fading. */
static void show_plain_pictures(struct chip *chip)
{
	static const uint8_t off[2];

	chip_write_paged(chip, functions(REG_MODE, 1), off);
	chip_write_paged(chip, functions(REG_OPTIONS, 2), off);
	chip_write_paged(chip, functions(REG_FADES, 2), off);
}

/*
 * The frames are random at power-on, and waking the chip may clear them. So it wakes on a frame
 * with no LED enabled, and the pictures are written afterwards.
 */
static void reset(struct chip *chip)
{
	static const uint8_t none[FRAME_ENABLES];

	darken(chip);
	chip_write_paged(chip, frame_block(0, FRAME_ENABLES), none);
	show_plain_pictures(chip);
	write_function(chip, REG_SHOWN, 0);
	write_function(chip, REG_POWER, POWER_ON);
}

static bool is_running(struct chip *chip)
{
	chip_select_page(chip, PAGE_FUNCTIONS);
	return batch_read(&chip->batch, REG_POWER) & POWER_ON;
}

/* Nobody knows whether the last flip arrived, so ask which frame must not be drawn in. */
static void recover(struct chip *chip)
{
	if (!is_running(chip)) {
		reset(chip);
		return;
	}

	uint8_t shown = batch_read(&chip->batch, REG_SHOWN);

	shadow_store(&chip->shadow, functions(REG_SHOWN, 1).slots, &shown);
	show_plain_pictures(chip);
}

/* An enabled place with no LED makes others glow, so only the fitted ones are. */
static void draw_by_levels(const struct chip *chip, const uint8_t *levels, uint8_t *picture)
{
	memset(picture, 0, FRAME_LEVELS);
	chip_pack_bits(picture, chip->wiring->fitted, LEDS);
	memcpy(picture + FRAME_LEVELS, levels, LEDS);
}

/*
 * Darkens LEDs by their enable bits, and leaves their levels. A text in one colour then costs a bit
 * an LED, not a byte. False if what @frame holds is not known.
 */
static bool draw_by_enables(const struct chip *chip, uint8_t frame, const uint8_t *levels,
			    uint8_t *picture)
{
	struct span slots = frame_block(frame, FRAME_SIZE).slots;

	if (frame >= FRAMES || !shadow_knows_all(&chip->shadow, slots))
		return false;
	memcpy(picture, chip->shadow.values + slots.first, FRAME_SIZE);
	for (unsigned led = 0; led < LEDS; led++) {
		uint8_t bit = 1U << led % 8;

		if (levels[led]) {
			picture[FRAME_LEVELS + led] = levels[led];
			picture[led / 8] |= bit;
		} else if (picture[FRAME_LEVELS + led]) {
			picture[led / 8] &= ~bit;
		}
	}
	return true;
}

static bool shows(const struct chip *chip, uint8_t frame, const uint8_t *levels)
{
	uint8_t picture[FRAME_SIZE];

	return draw_by_enables(chip, frame, levels, picture) &&
	       shadow_holds_all(&chip->shadow, frame_block(frame, FRAME_SIZE).slots, picture);
}

/* In any other picture an LED seldom comes back at its old level, and would be paid for twice. */
static bool is_one_color(const uint8_t *levels)
{
	bool seen[UINT8_MAX + 1] = { [0] = true };
	unsigned count = 0;

	for (unsigned led = 0; led < LEDS; led++) {
		count += !seen[levels[led]];
		seen[levels[led]] = true;
	}
	return count <= LEVELS_OF_ONE_COLOR;
}

static void draw(struct chip *chip, uint8_t frame, const uint8_t *levels)
{
	struct chip_block block = frame_block(frame, FRAME_SIZE);
	uint8_t plain[FRAME_SIZE], gated[FRAME_SIZE];

	draw_by_levels(chip, levels, plain);

	bool gates = is_one_color(levels) && draw_by_enables(chip, frame, levels, gated) &&
		     chip_bank_clocks(chip, block.slots, gated) <=
			     chip_bank_clocks(chip, block.slots, plain);

	chip_write_paged(chip, block, gates ? gated : plain);
}

static void update(struct chip *chip, const struct chip_frame *frame)
{
	uint8_t registers[CHIP_PAGE_SIZE] = { 0 };
	uint8_t shown = chip->shadow.values[REG_SHOWN], hidden = !shown;

	chip_settings_pack(&frame->settings, chip->wiring->model, registers);
	chip_write_optional(chip, functions(REG_GHOSTING, 1), registers[REG_GHOSTING]);
	if (shows(chip, shown, frame->levels))
		return;
	draw(chip, hidden, frame->levels);
	write_function(chip, REG_SHOWN, hidden);
}

/* The levels go first, since an LED that is disabled may still have an old one. */
static void touch_up(struct chip *chip, const uint8_t *levels)
{
	uint8_t shown = chip->shadow.values[REG_SHOWN], picture[FRAME_SIZE];
	struct chip_block block = frame_block(shown, FRAME_SIZE);
	struct span level_slots = { block.slots.first + FRAME_LEVELS, LEDS };

	chip_write_paged(chip, (struct chip_block){ shown, FRAME_LEVELS, level_slots }, levels);
	draw_by_levels(chip, levels, picture);
	chip_write_paged(chip, block, picture);
}

static enum chip_health check(struct chip *chip)
{
	return is_running(chip) ? CHIP_HEALTHY : CHIP_WAS_RESET;
}

static const struct chip_driver driver = {
	.select_page = select_page,
	.reset = reset,
	.recover = recover,
	.update = update,
	.darken = darken,
	.check = check,
	.touch_up = touch_up,
};

const struct chip_model chip_is31fl3731 = {
	.name = "IS31FL3731",
	.features = CHIP_READABLE | CHIP_HAS_SDB | CHIP_HAS_REXT | CHIP_FIXED_CURRENT,
	.max_hz = 400000,
	.channels = 16,
	.lines = 9,
	.channel_stride = 1,
	.line_stride = 16,
	.min_scan_lines = 9,
	.level_max = 255,
	.level_divisor = 256 * 10.5 / 9, /* with the pauses, a scan is as long as 10.5 lines */
	CHIP_ADDRESSES(addresses),
	.address_pins = 1,
	.default_rext = 20000,
	.current_steps = 1,
	.current_ma = current_ma,
	.rated_ma = 680 / 18.0, /* the least REXT is 18 kohm */
	CHIP_SETTINGS(settings),
	CHIP_REGISTERS(register_runs),
	.driver = &driver,
};
