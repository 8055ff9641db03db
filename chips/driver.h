/*
 * What a model's file provides, and what it is given. A new model defines `chip_NAME`, a
 * struct chip_model, and adds NAME to the list in model.c.
 */
#pragma once

#include "chips/batch.h"
#include "chips/chip.h"
#include "chips/shadow.h"

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

/* For the initializers of a chip_model and a chip_setting. */
#define CHIP_ADDRESSES(array) .addresses = (array), .address_count = COUNT_OF(array)
#define CHIP_SETTINGS(array) .settings = (array), .setting_count = COUNT_OF(array)
#define CHIP_REGISTERS(array) .register_runs = (array), .register_run_count = COUNT_OF(array)
#define CHIP_CHOICES(array) .choices = (array), .choice_count = COUNT_OF(array)

/* Documented registers in a row that share a name. */
struct chip_register_run {
	const char *name;
	uint8_t first, count;
	const char *space; /* NULL for "register" */
	uint8_t slot;      /* where the shadow keeps the first, if not at its address */
	uint8_t opcode;    /* of an instruction, whose shadow has only the fields */
};

enum chip_health {
	CHIP_HEALTHY,
	CHIP_WAS_RESET,
	CHIP_IS_ANOTHER,
};

enum chip_state {
	CHIP_NEW,       /* holds anything; no picture of ours is there to keep */
	CHIP_DARK,      /* in its lowest-power state */
	CHIP_LIT,       /* holds what the shadow says */
	CHIP_FORGOTTEN, /* was lit; may still be, or may have been reset */
};

struct chip {
	const struct chip_wiring *wiring;
	struct batch batch;
	struct shadow shadow;
	enum chip_state state;
	uint8_t highest_code;
	struct chip_frame frame;    /* what it shows; if forgotten, the dimmest that it may show */
	struct breathing breathing; /* of fitted LEDs only */
	bool breathing_is_new;      /* until a chip_show() succeeds */
};

/* The slots queue on the chip's batch, whose errors are their caller's business. */
struct chip_driver {
	/*
	 * Before any write to a chip that is not lit: reads the ID register, and says whether it is
	 * this model's. NULL for a write-only model.
	 */
	bool (*identify)(const struct chip_model *model, struct batch *batch, uint8_t *id_register);
	/* Before the first update of a new or dark chip, with an empty shadow: display off. */
	void (*reset)(struct chip *chip);
	/* Before the first update of a forgotten chip, with an empty shadow. May be NULL. */
	void (*recover)(struct chip *chip);
	/*
	 * For each changed frame, twice if anything brightens: writes the settings and the current,
	 * then the levels. It turns the display neither on nor off.
	 */
	void (*update)(struct chip *chip, const struct chip_frame *frame);
	/* After the updates of a chip that was not lit: display on. */
	void (*light)(struct chip *chip, const struct chip_frame *frame);
	/* At any time, whatever the chip holds: lowest power. */
	void (*darken)(struct chip *chip);
	/* For a chip that was lit. NULL for a write-only model. */
	enum chip_health (*check)(struct chip *chip);
	/* With CHIP_TESTS_LEDS, for a lit chip. Leaves in chip->frame what the chip then shows. */
	void (*test_leds)(struct chip *chip, struct chip_led_faults *faults);
	/* With CHIP_HAS_IRQ. */
	void (*clear_interrupt)(struct chip *chip);
};

/* How many levels, from the first, take in every LED that is scanned. */
uint8_t chip_level_count(const struct chip *chip);

/* Adds to @registers what the chip's batch reads, or for a write-only model what was written. */
void chip_list_registers(struct chip *chip, struct chip_registers *registers);

/* Queues a write, whatever the shadow says, and notes it there. */
void chip_write_register(struct chip *chip, uint8_t reg, uint8_t value);
/* For chips with a register pointer: queues what @block lacks of @values, its first value first. */
void chip_write_block(struct chip *chip, struct span block, const uint8_t *values);
/* The same for a block that the shadow keeps apart from others that also start at @reg. */
void chip_write_bank(struct chip *chip, struct span block, uint8_t reg, const uint8_t *values);
