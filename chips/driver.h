/*
 * The interface between the chip core and each model's driver. A new model defines `chip_NAME`, a
 * struct chip_model, and adds NAME to the list in list.h.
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
#define CHIP_PACKAGES(array) .packages = (array), .package_count = COUNT_OF(array)
#define CHIP_CHOICES(array) .choices = (array), .choice_count = COUNT_OF(array)

enum {
	CHIP_PAGE_SIZE = PLAN_MAX_REGISTERS,
};

/* Consecutive registers of one page, and their place in the shadow. */
struct chip_block {
	uint8_t page, reg;
	struct span slots;
};

/* Consecutive registers that share one name in the datasheet. */
struct chip_register_run {
	const char *name;
	uint8_t first, count;
	const char *space; /* NULL for "register" */
	uint8_t slot;      /* the first one's index in the shadow, or 0 to use @first */
	uint8_t opcode;    /* for an instruction: added to the fields that the shadow keeps */
	uint8_t page;      /* on a model with pages */
};

/*
 * For chips that take instructions: single bytes, with the opcode in the high bits. The shadow
 * keeps each one's fields in a slot past the LED data.
 */
#define CHIP_INSTRUCTION_SLOT(opcode) (0xF0 + ((opcode) >> 4))
#define CHIP_INSTRUCTION_RUN(name, opcode)                                                         \
	{                                                                                          \
		(name), (opcode), 1, "instruction", CHIP_INSTRUCTION_SLOT(opcode), (opcode)        \
	}

enum chip_health {
	CHIP_HEALTHY,
	CHIP_WAS_RESET,
	CHIP_IS_ANOTHER,
};

enum chip_state {
	CHIP_NEW,       /* its contents are unknown, and there is no picture to preserve */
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
	struct chip_frame frame;    /* what it shows; if forgotten, the dimmest it may be showing */
	struct breathing breathing; /* of fitted LEDs only */
	bool breathing_is_new;      /* until a chip_show() succeeds */
};

/* A model's operations. They queue messages on the chip's batch; the caller handles its errors. */
struct chip_driver {
	/*
	 * Before any write to a chip that is not lit: reads the ID register, and says whether it is
	 * this model's. NULL for a model with no ID.
	 */
	bool (*identify)(const struct chip_model *model, struct batch *batch, uint8_t *id_register);
	/* Queues the choice of a page. NULL for a model with none. */
	void (*select_page)(struct batch *batch, uint8_t page);
	/* Blanks a new or dark chip before it is updated. The shadow is empty. May be NULL. */
	void (*reset)(struct chip *chip);
	/* Prepares a forgotten chip for its first update. The shadow is empty. May be NULL. */
	void (*recover)(struct chip *chip);
	/*
	 * Writes the settings and the current, then the levels, and turns the display neither on
	 * nor off. It is called for each changed frame, and twice if the current or a dimming
	 * setting rises.
	 */
	void (*update)(struct chip *chip, const struct chip_frame *frame);
	/* Turns the display on, after the updates of a chip that was not lit. May be NULL. */
	void (*light)(struct chip *chip, const struct chip_frame *frame);
	/* Puts the chip in its lowest-power state. It must work whatever the chip holds. */
	void (*darken)(struct chip *chip);
	/* Finds out whether a lit chip has been reset or replaced. NULL for a write-only model. */
	enum chip_health (*check)(struct chip *chip);
	/* Forgets what CHIP_REFRESH_PICTURE is to send again. NULL if that is everything. */
	void (*forget_picture)(struct chip *chip);
	/* With CHIP_TESTS_LEDS, for a lit chip. Leaves in chip->frame what the chip then shows. */
	void (*test_leds)(struct chip *chip, struct chip_led_faults *faults);
	/* With CHIP_HAS_IRQ. */
	void (*clear_interrupt)(struct chip *chip);
	/*
	 * For a model whose update draws in a hidden picture: changes the levels of the one that a
	 * lit chip shows. NULL for the others.
	 */
	void (*touch_up)(struct chip *chip, const uint8_t *levels);

	/* For chip_prices(): how many go before a burst of levels, each as a transfer. */
	unsigned burst_instructions;
};

/* How many level registers, counted from the first, cover all the LEDs that are scanned. */
uint16_t chip_level_count(const struct chip *chip);

/* Adds to @registers what the chip's batch reads, or for a write-only model what was written. */
void chip_list_registers(struct chip *chip, struct chip_registers *registers);

/* Queues a write even if the shadow already holds @value, and records it in the shadow. */
void chip_write_register(struct chip *chip, uint8_t reg, uint8_t value);
/* Likewise for an instruction. */
void chip_send_instruction(struct chip *chip, uint8_t opcode, uint8_t fields);
/* Sends the instruction unless the chip holds those @fields already. */
void chip_set_instruction(struct chip *chip, uint8_t opcode, uint8_t fields);
/*
 * Queues writes for the registers of @block that differ from @values, in which index 0 is the
 * block's first register. Only for chips whose register pointer advances by itself.
 */
void chip_write_block(struct chip *chip, struct span block, const uint8_t *values);
/*
 * Like chip_write_block(), for banked registers: @block is the bank's place in the shadow, and @reg
 * is its first register on the chip.
 */
void chip_write_bank(struct chip *chip, struct span block, uint8_t reg, const uint8_t *values);
/* The clocks that chip_write_bank() would take. */
unsigned chip_bank_clocks(const struct chip *chip, struct span block, const uint8_t *values);
/* Packs one bit for each of @count @flags into @bytes, lowest first. @bytes starts zeroed. */
void chip_pack_bits(uint8_t *bytes, const bool *flags, size_t count);

/* Selects @page even if the shadow says that it is selected, since a reset changes the page. */
void chip_select_page(struct chip *chip, uint8_t page);
/* Like chip_write_bank(), and selects the block's page first if anything is to be written. */
void chip_write_paged(struct chip *chip, struct chip_block block, const uint8_t *values);
/* For one register that not every chip of the model has: it is left alone while @value stays 0. */
void chip_write_optional(struct chip *chip, struct chip_block block, uint8_t value);
