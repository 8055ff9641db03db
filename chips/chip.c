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
		.batch = { .bus = bus, .address = wiring->address },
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

	if (chip->state == CHIP_LIT || !model->driver->identify)
		return 0;
	return identify(model, &chip->batch, &id_register);
}

void chip_forget(struct chip *chip)
{
	bool was_lit = chip->state == CHIP_LIT || chip->state == CHIP_FORGOTTEN;

	chip->state = was_lit ? CHIP_FORGOTTEN : CHIP_NEW;
	shadow_forget(&chip->shadow);
}

static bool same_frame(const struct chip_frame *a, const struct chip_frame *b)
{
	return memcmp(a, b, sizeof(*a)) == 0;
}

/* The levels of @frame, under currents that are no higher than before it or after it. */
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

	if (chip->state == CHIP_NEW || chip->state == CHIP_DARK) {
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
	if (chip->state != CHIP_LIT)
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
	if (error) {
		chip_forget(chip);
		return error;
	}
	chip->state = CHIP_LIT;
	chip->frame = allowed;
	return 0;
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
			frame.levels[led] = wiring->fitted[led] ? (uint8_t)level : 0;
		counter.clocks = 0;
		wiring->model->driver->update(&chip, &frame);
		batch_finish(&chip.batch);
	}
	return counter.clocks;
}
