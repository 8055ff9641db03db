#include "chips/chip.h"

#include <assert.h>
#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "chips/driver.h"

static void chip_init(struct chip *chip, const struct chip_wiring *wiring, struct bus *bus)
{
	assert(wiring->channels > 0 && wiring->lines > 0);
	assert(chip_wiring_scan_lines(wiring) <= wiring->model->lines);
	*chip = (struct chip){
		.wiring = wiring,
		.batch = { .bus = bus,
			   .address = wiring->address,
			   .needs_stop = wiring->model->features & CHIP_NEEDS_STOP },
		.state = CHIP_NEW,
		.highest_code = (uint8_t)chip_wiring_code_at_most(wiring, INFINITY),
	};
}

struct chip *chip_new(const struct chip_wiring *wiring, struct bus *bus)
{
	struct chip *chip = malloc(sizeof(*chip));

	if (chip)
		chip_init(chip, wiring, bus);
	return chip;
}

void chip_free(struct chip *chip)
{
	free(chip);
}

static int identify(const struct chip_model *model, struct batch *batch, uint8_t *id_register)
{
	bool matches = model->driver->identify(model, batch, id_register);
	int error = batch_finish(batch);

	if (error)
		return error;
	return matches ? 0 : -ENODEV;
}

int chip_probe(const struct chip_model *model, struct bus *bus, uint8_t address,
	       uint8_t *id_register)
{
	struct batch batch = { .bus = bus, .address = address };

	return model->driver->identify ? identify(model, &batch, id_register) : -ENOTSUP;
}

/* 0 if the device at the chip's address may be written to. */
static int check_id(struct chip *chip)
{
	const struct chip_model *model = chip->wiring->model;
	uint8_t id_register;

	if (chip->state == CHIP_LIT || !model->driver->identify || chip->wiring->ignores_id)
		return 0;
	return identify(model, &chip->batch, &id_register);
}

static bool was_lit(const struct chip *chip)
{
	return chip->state == CHIP_LIT || chip->state == CHIP_FORGOTTEN;
}

void chip_forget(struct chip *chip)
{
	chip->state = was_lit(chip) ? CHIP_FORGOTTEN : CHIP_NEW;
	shadow_forget(&chip->shadow);
}

void chip_restart(struct chip *chip)
{
	chip->state = CHIP_NEW;
	shadow_forget(&chip->shadow);
}

static int forget_on_error(struct chip *chip, int error)
{
	if (error)
		chip_forget(chip);
	return error;
}

static bool same_frame(const struct chip_frame *a, const struct chip_frame *b)
{
	return memcmp(a, b, sizeof(*a)) == 0;
}

/* Returns @frame with its current and dimming settings capped at those that the chip has now. */
static struct chip_frame dimmer_frame(const struct chip *chip, const struct chip_frame *frame)
{
	struct chip_frame dimmer = *frame;

	if (chip->frame.current_code < dimmer.current_code)
		dimmer.current_code = chip->frame.current_code;
	chip_settings_keep_dimmer(&dimmer.settings, &chip->frame.settings, chip->wiring->model);
	return dimmer;
}

static void queue_frame(struct chip *chip, const struct chip_frame *frame)
{
	const struct chip_driver *driver = chip->wiring->model->driver;

	if (!was_lit(chip)) {
		if (driver->reset)
			driver->reset(chip);
		chip->frame = *frame;
	} else {
		if (chip->state == CHIP_FORGOTTEN && driver->recover)
			driver->recover(chip);
		chip->frame = dimmer_frame(chip, frame);
	}
	driver->update(chip, &chip->frame);
	if (!same_frame(&chip->frame, frame))
		driver->update(chip, frame);
	if (chip->state != CHIP_LIT && driver->light)
		driver->light(chip, frame);
}

int chip_show(struct chip *chip, const struct chip_frame *frame)
{
	struct chip_frame allowed = *frame;

	if (allowed.current_code > chip->highest_code)
		allowed.current_code = chip->highest_code;
	if (chip->state == CHIP_LIT && same_frame(&allowed, &chip->frame))
		return 0;

	int error = check_id(chip);

	if (!error) {
		queue_frame(chip, &allowed);
		error = batch_finish(&chip->batch);
	}
	if (error)
		return forget_on_error(chip, error);
	chip->breathing_is_new = false;
	chip->state = CHIP_LIT;
	chip->frame = allowed;
	return 0;
}

int chip_touch_up(struct chip *chip, const struct chip_frame *frame)
{
	const struct chip_driver *driver = chip->wiring->model->driver;
	struct chip_frame touched = chip->frame;

	memcpy(touched.levels, frame->levels, sizeof(touched.levels));
	if (!driver->touch_up || chip->state != CHIP_LIT || !same_frame(&touched, frame) ||
	    same_frame(&chip->frame, frame))
		return chip_show(chip, frame);
	driver->touch_up(chip, frame->levels);

	int error = batch_finish(&chip->batch);

	if (!error)
		chip->frame = touched;
	return forget_on_error(chip, error);
}

int chip_darken(struct chip *chip)
{
	if (chip->state == CHIP_DARK)
		return 0;

	int error = check_id(chip);

	if (!error) {
		chip->wiring->model->driver->darken(chip);
		error = batch_finish(&chip->batch);
	}
	chip->state = error ? CHIP_NEW : CHIP_DARK;
	shadow_forget(&chip->shadow);
	return error;
}

static void prepare_refresh(struct chip *chip)
{
	const struct chip_driver *driver = chip->wiring->model->driver;

	if (chip->wiring->refresh == CHIP_REFRESH_OFF)
		return;
	chip->state = CHIP_FORGOTTEN;
	if (chip->wiring->refresh == CHIP_REFRESH_PICTURE && driver->forget_picture)
		driver->forget_picture(chip);
	else
		shadow_forget(&chip->shadow);
}

int chip_check(struct chip *chip, bool *was_reset)
{
	const struct chip_driver *driver = chip->wiring->model->driver;

	*was_reset = false;
	if (!was_lit(chip))
		return 0;
	if (!driver->check) {
		prepare_refresh(chip);
		return 0;
	}

	enum chip_health health = driver->check(chip);
	int error = batch_finish(&chip->batch);

	if (error || health == CHIP_IS_ANOTHER)
		return forget_on_error(chip, error ? error : -ENODEV);
	*was_reset = health == CHIP_WAS_RESET;
	if (*was_reset)
		chip_forget(chip);
	return 0;
}

int chip_read_registers(struct chip *chip, struct chip_registers *registers)
{
	int error = check_id(chip);

	registers->read_back = chip->wiring->model->features & CHIP_READABLE;
	registers->count = 0;
	if (!error) {
		chip_list_registers(chip, registers);
		error = batch_finish(&chip->batch);
	}
	if (error)
		registers->count = 0;
	return forget_on_error(chip, error);
}

int chip_test_leds(struct chip *chip, struct chip_led_faults *faults)
{
	struct chip_led_faults found = { 0 };
	bool was_reset;

	assert(chip->wiring->model->features & CHIP_TESTS_LEDS);
	*faults = found;
	if (chip->state != CHIP_LIT)
		return -EAGAIN;
	chip->wiring->model->driver->test_leds(chip, &found);

	/* A chip that was reset reports no faults, so check for that. This also sends the batch. */
	int error = chip_check(chip, &was_reset);

	if (error || was_reset)
		return error ? error : -EAGAIN;
	*faults = found;
	return 0;
}

void chip_set_breathing(struct chip *chip, const struct breathing *breathing)
{
	assert(chip->wiring->model->features & CHIP_BREATHES);
	memset(&chip->breathing, 0, sizeof(chip->breathing));
	for (unsigned led = 0; breathing && led < BREATHING_MAX_LEDS; led++)
		if (chip->wiring->fitted[led])
			chip->breathing.leds[led] = breathing->leds[led];
	chip->breathing_is_new = true;
	/*
	 * Loading the programs ends with display-on. After an unnoticed reset that would show
	 * random memory, so have everything rewritten first.
	 */
	if (was_lit(chip))
		chip_forget(chip);
}

int chip_clear_interrupt(struct chip *chip)
{
	assert(chip->wiring->model->features & CHIP_HAS_IRQ);
	chip->wiring->model->driver->clear_interrupt(chip);
	return forget_on_error(chip, batch_finish(&chip->batch));
}

struct counting_bus {
	struct bus bus;
	unsigned clocks;
};

static int count_transfer(struct bus *bus, uint8_t address, const struct bus_message *messages,
			  size_t count)
{
	((struct counting_bus *)bus)->clocks += bus_transfer_clocks(messages, count);
	return 0;
}

/* A dry run of the driver itself, so that the figure cannot drift from what is sent. */
unsigned chip_wiring_frame_clocks(const struct chip_wiring *wiring)
{
	/* The first frame sets up, and the second may change how the levels are addressed. */
	enum {
		FRAMES_TO_STEADY_STATE = 3
	};
	static const struct bus_ops ops = { .transfer = count_transfer };
	struct counting_bus counter = { .bus = { .ops = &ops, .traits = { .chains = true } } };
	struct chip_frame frame = { 0 };
	struct chip chip;

	chip_init(&chip, wiring, &counter.bus);
	chip_settings_init(&frame.settings, wiring->model);
	for (unsigned level = 0; level < FRAMES_TO_STEADY_STATE; level++) {
		for (unsigned led = 0; led < chip_model_led_count(wiring->model); led++)
			frame.levels[led] =
				wiring->fitted[led] ? level % (wiring->model->level_max + 1U) : 0;
		counter.clocks = 0;
		wiring->model->driver->update(&chip, &frame);
		batch_finish(&chip.batch);
	}
	return counter.clocks;
}
