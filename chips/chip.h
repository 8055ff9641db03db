/*
 * One chip on a bus. The caller says what the chip should hold; the driver remembers what it does
 * hold and sends the difference.
 *
 * Functions that return int give 0 or a negative errno: the bus's own, or -ENODEV for a device with
 * another ID, which is never written to unless the wiring ignores the ID. After any error the
 * chip's contents count as unknown, so the caller recovers simply by calling again.
 */
#pragma once

#include "chips/breathing.h"
#include "chips/bus.h"
#include "chips/model.h"

struct chip_frame {
	uint8_t current_code;
	uint8_t levels[CHIP_MAX_LEDS]; /* by LED index, up to level_max; 0 where none is fitted */
	struct chip_settings settings;
};

struct chip;

/* Sends nothing. @wiring and @bus must outlive the chip. NULL when out of memory. */
struct chip *chip_new(const struct chip_wiring *wiring, struct bus *bus);
/* Sends nothing. @chip may be NULL. */
void chip_free(struct chip *chip);

/*
 * Checks that the device at @address is a @model. The ID register is stored in @id_register even if
 * the ID is wrong. For a model with no ID it sends nothing and returns -ENOTSUP.
 */
int chip_probe(const struct chip_model *model, struct bus *bus, uint8_t address,
	       uint8_t *id_register);

/*
 * Makes the chip show @frame, in the fewest clocks; an unchanged frame sends nothing. A chip that
 * is new, dark or unknown is set up first, and lit only once its current and every level are
 * written. While the current changes, no LED is ever brighter than the brighter of its old and new
 * values.
 */
int chip_show(struct chip *chip, const struct chip_frame *frame);
/*
 * Like chip_show(), for a few levels at a time. A chip that draws in a hidden picture would have to
 * be sent each of them twice, so it has them changed in the picture that it shows.
 */
int chip_touch_up(struct chip *chip, const struct chip_frame *frame);

/*
 * Sends nothing, but makes the next chip_show() write everything, as it does after an error. That
 * rewrite neither resets the chip nor turns its display off, so a correct picture does not flicker;
 * only breathing programs are loaded anew.
 */
void chip_forget(struct chip *chip);

/*
 * Puts the chip in its lowest-power state, unless the last call did. The next chip_show() sets it
 * up afresh.
 */
int chip_darken(struct chip *chip);

/*
 * Call this now and then for a lit chip, to find out cheaply whether it was reset. A chip that was
 * reset, or is write-only and so may have been, is treated as by chip_forget(): the next
 * chip_show() restores it, a write-only one as far as its wiring's refresh says. @was_reset is true
 * only if a reset was really seen.
 */
int chip_check(struct chip *chip, bool *was_reset);
/* Sends nothing, but has the next chip_show() reset the chip and set it up as if it were new. */
void chip_restart(struct chip *chip);

enum {
	CHIP_MAX_REGISTERS = 192,
};

struct chip_register {
	const char *space; /* static: "register", or the name of another address space */
	const char *name;  /* static: as in the datasheet, or what the block holds */
	uint8_t address, value;
};

struct chip_registers {
	bool read_back; /* false for a write-only model: these are the values last written */
	size_t count;
	struct chip_register registers[CHIP_MAX_REGISTERS];
};

/*
 * Changes nothing on the chip. A write-only model's list leaves out what was never written, and
 * breathing programs. An instruction's address is its opcode, and its value the whole byte.
 */
int chip_read_registers(struct chip *chip, struct chip_registers *registers);

/* By LED index. Only fitted LEDs are ever true. */
struct chip_led_faults {
	bool open[CHIP_MAX_LEDS], shorted[CHIP_MAX_LEDS];
};

/*
 * Finds open and shorted LEDs. The model must have CHIP_TESTS_LEDS. The LEDs flash at the lowest
 * current for some tens of milliseconds, and the next chip_show() brings the picture back, also
 * after an error. Returns -EAGAIN, with no faults, if the chip is not lit or turns out to have been
 * reset.
 */
int chip_test_leds(struct chip *chip, struct chip_led_faults *faults);

/*
 * For a model with CHIP_BREATHES. Sends nothing: the next chip_show() loads the programs and starts
 * them together. @breathing is copied; NULL returns every LED to the frame.
 */
void chip_set_breathing(struct chip *chip, const struct breathing *breathing);
/* For a lit chip with CHIP_HAS_IRQ: lets the IRQ line rise again. */
int chip_clear_interrupt(struct chip *chip);
