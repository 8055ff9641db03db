#include "daemon/config/chip_config.h"

#include <math.h>
#include <string.h>

#include "daemon/base/memory.h"
#include "daemon/base/spelling.h"
#include "daemon/base/strings.h"
#include "daemon/config/address.h"
#include "daemon/config/boards.h"
#include "daemon/config/geometry.h"

#define USUAL_SUPPLY_V 5.0
#define HIGHEST_V 6.0

enum {
	DEFAULT_MAX_CURRENT_MA = 20,
	HIGHEST_MAX_CURRENT_MA = 1000,
	HIGHEST_REXT = 1000000,
	LONGEST_LINE = 128,
};

static void read_name(struct chip_config *chip, size_t number, struct fields *fields)
{
	const char *name = NULL;
	struct problem problem;

	if (fields_name(fields, "name", &name) && !string_check_name(name, "chip", &problem))
		fields_fail(fields, "name", "%s", problem.detail);
	chip->name = name ? memory_copy_text(name) : memory_format("chip%zu", number);
}

/* After an error it returns the first model, so the other keys can still be checked for typos. */
static const struct chip_model *read_model(struct chip_config *chip, struct fields *fields)
{
	const json_t *value = fields_trimmed(fields, "model");
	const char *name = json_string_value(value);
	const struct chip_model *model = name ? chip_model_find(name) : NULL;
	char models[256] = "";

	if (model) {
		chip->package = chip_model_package(model, name);
		return model;
	}
	for (size_t i = 0; (model = chip_model_at(i)); i++)
		string_append(models, sizeof(models), "%s%s",
			      string_list_separator(i, chip_model_at(i + 1) ? SIZE_MAX : i + 1),
			      model->name);
	if (name && board_find(name))
		fields_fail(fields, "model", "that is a board; write \"board\": \"%s\"",
			    board_find(name)->id);
	else if (value)
		fields_reject(fields, "model", models);
	else
		fields_fail(fields, "model", "is required; use %s, or give a \"board\" instead",
			    models);
	return chip_model_at(0);
}

static const struct board *read_board(struct fields *fields)
{
	const json_t *value = fields_trimmed(fields, "board");
	const struct board *board = NULL;
	struct problem problem;

	if (json_is_string(value) && !(board = boards_find(json_string_value(value), &problem)))
		fields_fail(fields, "board", "%s", problem.detail);
	else if (value && !board)
		fields_reject(fields, "board", "a name that ledmatrixd --boards lists");
	return board;
}

static void read_kind(struct chip_config *chip, struct fields *fields)
{
	chip->board = read_board(fields);
	if (chip->board && !fields_has(fields, "model")) {
		chip->wiring.model = board_model(chip->board);
		return;
	}
	chip->wiring.model = read_model(chip, fields);
	if (chip->board && chip->wiring.model != board_model(chip->board)) {
		fields_fail(fields, "model", "%s has the %s; remove this key", chip->board->id,
			    chip->board->model);
		chip->board = NULL;
	}
}

static void read_rext(struct chip_config *chip, struct fields *fields)
{
	struct chip_wiring *wiring = &chip->wiring;
	const struct chip_model *model = wiring->model;
	const json_t *value = fields_value(fields, "rext");
	double ohms = fields_any_number(fields, "rext", UNIT_OHMS);
	bool has_internal = model->features & CHIP_HAS_INTERNAL_REXT;
	char expected[96];

	wiring->rext = chip->board && chip->board->rext ? chip->board->rext : model->default_rext;
	if (!value)
		return;
	if (!(model->features & CHIP_HAS_REXT)) {
		fields_fail(fields, "rext", "%s has no REXT pin; remove this key", model->name);
	} else if (has_internal && spelling_matches(json_string_value(value), "internal")) {
		wiring->rext = CHIP_REXT_INTERNAL;
	} else if (ohms >= 1 && ohms <= HIGHEST_REXT) {
		wiring->rext = (unsigned)lround(ohms);
		fields_settle_number(fields, "rext", ohms);
	} else {
		snprintf(expected, sizeof(expected), "%sa number from 1 to %d ohms",
			 has_internal ? "\"internal\" or " : "", HIGHEST_REXT);
		fields_reject(fields, "rext", expected);
	}
}

static bool is_digits(const char *text)
{
	return *text && !text[strspn(text, "0123456789")];
}

/* A bare number could be a header pin or an offset on any GPIO chip, so it is not guessed at. */
static bool is_line(const char *text)
{
	const char *colon = strrchr(text, ':');
	size_t length = strlen(text);

	if (length == 0 || length > LONGEST_LINE || is_digits(text) || text[0] == ' ' ||
	    text[length - 1] == ' ' || !string_is_printable(text))
		return false;
	return !colon || (colon != text && is_digits(colon + 1));
}

/* Returns NULL if @value is null, missing or invalid. The caller frees the result. */
static char *line_from_json(const json_t *value, const char *key, struct fields *fields)
{
	char found[96];

	if (!value || json_is_null(value))
		return NULL;
	if (json_is_string(value) && is_line(json_string_value(value)))
		return memory_copy_text(json_string_value(value));
	json_describe_value(value, found, sizeof(found));
	fields_fail(fields, key,
		    "must be a GPIO line's name, such as \"GPIO17\", or a chip and an offset, such "
		    "as \"pinctrl-rp1:17\", not %s",
		    found);
	return NULL;
}

static char *read_pin(const struct chip_model *model, const char *key, enum chip_feature feature,
		      const char *lack, struct fields *fields)
{
	const json_t *value = fields_trimmed(fields, key);

	if (value && !json_is_null(value) && !(model->features & feature))
		fields_fail(fields, key, "%s %s; remove this key", model->name, lack);
	return line_from_json(value, key, fields);
}

static void read_addr(struct chip_config *chip, struct fields *fields)
{
	const struct chip_model *model = chip->wiring.model;
	const json_t *value = fields_trimmed(fields, "addr");

	if (!value || json_is_null(value))
		return;
	if (model->address_pins == 0) {
		fields_fail(fields, "addr",
			    "%s has no address pin for a GPIO line; remove this key", model->name);
	} else if (model->address_pins == 1) {
		chip->addr[0] = line_from_json(value, "addr", fields);
	} else if (json_array_size(value) == model->address_pins) {
		for (size_t pin = 0; pin < model->address_pins; pin++)
			chip->addr[pin] =
				line_from_json(json_array_get(value, pin), "addr", fields);
	} else {
		fields_reject(fields, "addr", "[CS1, CS0], each a GPIO line or null");
	}
}

static void refuse_strap(const struct chip_model *model, const struct chip_address *address,
			 const char *key, struct fields *fields)
{
	char others[64] = "";

	for (size_t i = 0; i < model->address_count; i++) {
		if (model->addresses[i].by_level)
			string_append(others, sizeof(others), "%s0x%02X", *others ? " or " : "",
				      model->addresses[i].address);
	}
	fields_fail(fields, key,
		    "address 0x%02X needs %s, which no GPIO line can give; remove this key, or use "
		    "address %s",
		    address->address, address->strap, others);
}

static void check_address_pins(const struct chip_config *chip, const struct chip_address *address,
			       struct fields *fields)
{
	const struct chip_model *model = chip->wiring.model;

	/* A select line is wired to the last of the address pins. */
	if (chip->select && model->address_pins > 0 && chip->addr[model->address_pins - 1])
		fields_fail(fields, "select", "drives the same pin as addr; %s",
			    model->address_pins == 1 ? "keep one of the two"
						     : "write addr as [CS1, null]");
	if (!address->by_level && (chip->select || chip->addr[0]))
		refuse_strap(model, address, chip->select ? "select" : "addr", fields);
}

static void read_wiring(struct chip_config *chip, struct fields *fields)
{
	const struct chip_model *model = chip->wiring.model;
	const struct chip_address *address = address_read(chip, fields);

	read_rext(chip, fields);
	chip->sdb = read_pin(model, "sdb", CHIP_HAS_SDB, "has no SDB pin", fields);
	chip->irq = read_pin(model, "irq", CHIP_HAS_IRQ, "has no IRQ pin", fields);
	chip->select = read_pin(model, "select", CHIP_CAN_SELECT,
				"cannot use ADDR as a chip select", fields);
	read_addr(chip, fields);
	if (address) {
		chip->wiring.address = address->address;
		check_address_pins(chip, address, fields);
	}
}

static void read_care(struct chip_wiring *wiring, struct fields *fields)
{
	bool checks_id = true, refreshes = true;

	fields_bool(fields, "check_id", &checks_id);
	wiring->ignores_id = !checks_id;
	if (!fields_value(fields, "refresh"))
		return;
	if (wiring->model->features & CHIP_READABLE)
		fields_fail(fields, "refresh",
			    "%s is read back, and so needs no refresh; remove this key",
			    wiring->model->name);
	else if (fields_word_or_bool(fields, "refresh", "all", &refreshes))
		wiring->refresh = CHIP_REFRESH_ALL;
	else if (!refreshes)
		wiring->refresh = CHIP_REFRESH_OFF;
}

/* Where the maker or a resistor has settled the current, the LEDs are taken to suit it. */
static void read_power(struct chip_config *chip, struct fields *fields)
{
	const struct chip_model *model = chip->wiring.model;

	chip->max_current_ma = DEFAULT_MAX_CURRENT_MA;
	if (chip->board || model->features & CHIP_FIXED_CURRENT)
		chip->max_current_ma = ceil(chip_wiring_full_ma(&chip->wiring, INFINITY));
	chip->supply_v = model->supply_v > 0 ? model->supply_v : USUAL_SUPPLY_V;
	chip->led_v = chip->board ? chip->board->led_v : 0;
	fields_number(fields, "max_current_ma", UNIT_MILLIAMPS, CHIP_TUNING_MIN_MA,
		      HIGHEST_MAX_CURRENT_MA, &chip->max_current_ma);
	fields_number(fields, "supply_v", UNIT_VOLTS, 1, HIGHEST_V, &chip->supply_v);
	fields_number(fields, "led_v", UNIT_VOLTS, 1, HIGHEST_V, &chip->led_v);
}

static bool read_tuning(struct chip_config *chip, const json_t *object, const char *chip_path,
			struct problem *problem)
{
	char path[CHIP_PATH_SIZE + sizeof(".settings")];
	struct fields fields;

	chip->tuning.current_ma = chip->max_current_ma;
	chip_settings_init(&chip->tuning.settings, chip->wiring.model);
	snprintf(path, sizeof(path), "%s.settings", chip_path);
	fields_begin(&fields, object, path, problem);
	chip_tuning_read(&chip->tuning, chip, &fields);
	return fields_end(&fields);
}

bool chip_config_read(struct chip_config *chip, const json_t *object, const char *path,
		      size_t number, struct problem *problem)
{
	struct fields fields;

	chip->source = object;
	fields_begin(&fields, object, path, problem);
	read_name(chip, number, &fields);
	read_kind(chip, &fields);
	read_wiring(chip, &fields);
	geometry_read(chip, &fields);
	read_care(&chip->wiring, &fields);
	read_power(chip, &fields);

	const json_t *settings = fields_object(&fields, "settings");
	if (fields_has(&fields, "current_ma")) {
		fields_fail(&fields, "current_ma", "belongs inside this chip's \"settings\"");
		fields_skip_rest(&fields);
	}
	return fields_end(&fields) && read_tuning(chip, settings, path, problem);
}

void chip_config_clear(struct chip_config *chip)
{
	free(chip->name);
	free(chip->sdb);
	free(chip->irq);
	free(chip->select);
	for (size_t pin = 0; pin < CHIP_MAX_ADDRESS_PINS; pin++)
		free(chip->addr[pin]);
}

void chip_config_path(const struct config *config, const struct chip_config *chip,
		      char path[CHIP_PATH_SIZE])
{
	snprintf(path, CHIP_PATH_SIZE, "buses[%zu].chips[%zu]", chip->bus,
		 (size_t)(chip - config->chips) - config->buses[chip->bus].first_chip);
}
