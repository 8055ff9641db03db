#include "chips/model.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "chips/driver.h"

#define EACH_MODEL(DO) DO(et61128) DO(et61629) DO(et6144) DO(et6296y) DO(et6038)

#define DECLARE(name) extern const struct chip_model chip_##name;
#define POINT_AT(name) &chip_##name,

EACH_MODEL(DECLARE)

static const struct chip_model *const models[] = { EACH_MODEL(POINT_AT) };

/* Absorbs rounding errors, so that the step 12 + 1.2 x 7 equals the 20.4 mA that a user types. */
static const double tolerance_ma = 1e-6;

const struct chip_model *chip_model_at(size_t index)
{
	return index < COUNT_OF(models) ? models[index] : NULL;
}

static bool is_package_suffix(const char *text)
{
	static const char *const suffixes[] = { "", "Y", "Y1", "Q", "M" };

	for (size_t i = 0; i < COUNT_OF(suffixes); i++)
		if (strcasecmp(text, suffixes[i]) == 0)
			return true;
	return false;
}

const struct chip_model *chip_model_find(const char *name)
{
	for (size_t i = 0; i < COUNT_OF(models); i++) {
		const char *own = models[i]->name;
		size_t stem = strlen(own);

		/* A model that comes in one package has the suffix in its name. */
		if (isalpha((unsigned char)own[stem - 1]))
			stem--;
		if (strncasecmp(name, own, stem) == 0 && is_package_suffix(name + stem))
			return models[i];
	}
	return NULL;
}

const struct chip_address *chip_model_address(const struct chip_model *model, unsigned address)
{
	for (size_t i = 0; i < model->address_count; i++)
		if (model->addresses[i].address == address)
			return &model->addresses[i];
	return NULL;
}

const struct chip_address *chip_model_parking_address(const struct chip_model *model,
						      unsigned address)
{
	const struct chip_address *selected = chip_model_address(model, address);

	if (!(model->features & CHIP_CAN_SELECT) || !selected || !selected->by_level)
		return NULL;

	struct chip_address parked = *selected;
	size_t select_pin = model->address_pins - 1U;

	parked.levels[select_pin] = !parked.levels[select_pin];
	for (size_t i = 0; i < model->address_count; i++) {
		const struct chip_address *other = &model->addresses[i];

		if (other->by_level && !memcmp(other->levels, parked.levels, sizeof(parked.levels)))
			return other;
	}
	return NULL;
}

unsigned chip_model_led_channel(const struct chip_model *model, unsigned led)
{
	return led / model->channel_stride % model->channels;
}

unsigned chip_model_led_line(const struct chip_model *model, unsigned led)
{
	return led / model->line_stride % model->lines;
}

unsigned chip_wiring_led_at(const struct chip_wiring *wiring, unsigned column, unsigned row)
{
	const struct chip_model *model = wiring->model;

	if (model->features & CHIP_FOLDS)
		return row * wiring->channels + column;
	return column * model->channel_stride + row * model->line_stride;
}

unsigned chip_wiring_scan_lines(const struct chip_wiring *wiring)
{
	const struct chip_model *model = wiring->model;

	if (model->features & CHIP_FOLDS)
		return 1;
	return wiring->lines > model->min_scan_lines ? wiring->lines : model->min_scan_lines;
}

double chip_wiring_current_ma(const struct chip_wiring *wiring, unsigned code)
{
	return wiring->model->current_ma(code, wiring->rext);
}

/* @ma, or less if every fitted LED at that current would exceed the ground limit. */
static double within_ground_limit(const struct chip_wiring *wiring, double ma)
{
	double limit = wiring->model->ground_limit_ma;
	unsigned fitted = 0;

	if (limit <= 0)
		return ma;
	for (unsigned led = 0; led < chip_model_led_count(wiring->model); led++)
		fitted += wiring->fitted[led];
	return fitted && ma * fitted > limit ? limit / fitted : ma;
}

unsigned chip_wiring_code_at_most(const struct chip_wiring *wiring, double ma)
{
	double most = within_ground_limit(wiring, ma) + tolerance_ma;
	unsigned code = 0;

	while (code + 1 < wiring->model->current_steps &&
	       chip_wiring_current_ma(wiring, code + 1) <= most)
		code++;
	return code;
}

unsigned chip_wiring_code_at_least(const struct chip_wiring *wiring, double ma)
{
	unsigned code = chip_wiring_code_at_most(wiring, ma);

	if (chip_wiring_current_ma(wiring, code) >= ma - tolerance_ma ||
	    code + 1 == wiring->model->current_steps)
		return code;
	return chip_wiring_code_at_most(wiring, chip_wiring_current_ma(wiring, code + 1));
}

double chip_wiring_full_ma(const struct chip_wiring *wiring, double ma)
{
	double step = chip_wiring_current_ma(wiring, chip_wiring_code_at_most(wiring, ma));

	return step > ma + tolerance_ma ? ma : step;
}
