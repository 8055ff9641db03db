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
#define CHIP_CHOICES(array) .choices = (array), .choice_count = COUNT_OF(array)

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
	struct chip_frame frame; /* what it shows; if forgotten, the dimmest that it may show */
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
};

/* How many levels, from the first, take in every LED that is scanned. */
uint8_t chip_level_count(const struct chip *chip);

/* For chips with a register pointer: queues what @block lacks of @values, its first value first. */
void chip_write_block(struct chip *chip, struct span block, const uint8_t *values);
/* The same for a block that the shadow keeps apart from others that also start at @reg. */
void chip_write_bank(struct chip *chip, struct span block, uint8_t reg, const uint8_t *values);
