/* What each model of chip is and can do, as data. Nothing here touches a bus. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "chips/setting.h"

enum {
	CHIP_MAX_LEDS = 144,
	CHIP_MAX_ADDRESS_PINS = 2,
	CHIP_REXT_INTERNAL = 0,
};

enum chip_feature {
	CHIP_READABLE = 1 << 0, /* has an ID, and registers that read back */
	CHIP_HAS_SDB = 1 << 1,
	CHIP_HAS_IRQ = 1 << 2,
	CHIP_HAS_REXT = 1 << 3,
	CHIP_CAN_SELECT = 1 << 4, /* ADDR may be toggled as a chip select */
	CHIP_FOLDS = 1 << 5,      /* has no scan lines; its outputs are laid out in rows */
	CHIP_TESTS_LEDS = 1 << 6, /* finds open and shorted LEDs */
	CHIP_BREATHES = 1 << 7,
};

struct chip_address {
	uint8_t address;   /* 7-bit */
	const char *strap; /* how the pins are wired for it, such as "ADDR to GND" */
	bool by_level;     /* false for a strap to SCL or SDA, which a GPIO cannot imitate */
	bool levels[CHIP_MAX_ADDRESS_PINS]; /* ADDR alone, or CS1 then CS0 */
};

struct chip_driver;
struct chip_register_run;

struct chip_model {
	const char *name;
	unsigned features;
	unsigned max_hz;

	/* LED index = channel * channel_stride + line * line_stride. */
	uint8_t channels, lines;
	uint8_t channel_stride, line_stride;
	uint8_t min_scan_lines;

	/* An LED at level n carries n / level_divisor of the chip's current. */
	uint8_t level_max;
	uint16_t level_divisor;

	const struct chip_address *addresses;
	uint8_t address_count, address_pins;

	unsigned default_rext, min_rext; /* ohms, or CHIP_REXT_INTERNAL */
	uint8_t current_steps;
	/* An LED's current for a code below current_steps; it rises with the code. */
	double (*current_ma)(unsigned code, unsigned rext);
	double ground_limit_ma; /* cap on the sum of all channels; 0 for none */
	double line_limit_ma;   /* a scan line's rating, used only for warnings; or 0 */

	const struct chip_setting *settings;
	size_t setting_count;

	const struct chip_register_run *register_runs;
	size_t register_run_count;

	const struct chip_driver *driver;
	const void *driver_data; /* this model's parameters for a driver that several share */
};

/* How one chip is built into a panel. */
struct chip_wiring {
	const struct chip_model *model;
	uint8_t address;
	uint8_t channels, lines; /* the fitted grid; with CHIP_FOLDS, its columns and rows */
	unsigned rext;
	bool fitted[CHIP_MAX_LEDS]; /* by LED index */
};

/* The models in a fixed order, or NULL past the last. */
const struct chip_model *chip_model_at(size_t index);
/* Takes any letter case and a package suffix, as in "et6144q". NULL if there is none. */
const struct chip_model *chip_model_find(const char *name);
/* NULL if the model cannot have @address. */
const struct chip_address *chip_model_address(const struct chip_model *model, unsigned address);
/*
 * The address that a chip selected at @address has while its select pin is at the other level. NULL
 * if the chip cannot be selected at @address.
 */
const struct chip_address *chip_model_parking_address(const struct chip_model *model,
						      unsigned address);

static inline unsigned chip_model_led_count(const struct chip_model *model)
{
	return (unsigned)model->channels * model->lines;
}

/* The output and the scan line, from 0, that LED @led hangs between. */
unsigned chip_model_led_channel(const struct chip_model *model, unsigned led);
unsigned chip_model_led_line(const struct chip_model *model, unsigned led);

/* The index of the LED at @column and @row of the fitted grid. */
unsigned chip_wiring_led_at(const struct chip_wiring *wiring, unsigned column, unsigned row);
/* How many lines share the time: an LED's mean current is its peak divided by this. */
unsigned chip_wiring_scan_lines(const struct chip_wiring *wiring);
double chip_wiring_current_ma(const struct chip_wiring *wiring, unsigned code);
/* The highest code that exceeds neither @ma nor the ground limit, or 0 if every code does. */
unsigned chip_wiring_code_at_most(const struct chip_wiring *wiring, double ma);
/* The lowest code that gives at least @ma, or else the highest that the ground limit allows. */
unsigned chip_wiring_code_at_least(const struct chip_wiring *wiring, double ma);
/*
 * The current at full brightness when @ma is asked for. That is the step which
 * chip_wiring_code_at_most() picks, or @ma itself if it is below the lowest step.
 */
double chip_wiring_full_ma(const struct chip_wiring *wiring, double ma);
/* SCL clocks that a frame takes in which every fitted LED changes. */
unsigned chip_wiring_frame_clocks(const struct chip_wiring *wiring);
