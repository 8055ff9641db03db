#include "daemon/config/conflicts.h"

#include <string.h>

#include "daemon/base/memory.h"
#include "daemon/config/chip_config.h"

enum {
	LINES_PER_CHIP = 3 + CHIP_MAX_ADDRESS_PINS,
};

/* One use of a GPIO line. */
struct line_use {
	const struct chip_config *chip;
	const char *key;
	char *line;
	bool shareable;
	bool high; /* the level that an addr line is held at */
};

static bool locate(const struct config *config, const struct chip_config *chip, const char *key,
		   struct problem *problem)
{
	char path[CHIP_PATH_SIZE];

	chip_config_path(config, chip, path);
	problem_locate(problem, "%s.%s", path, key);
	return false;
}

static bool check_names(const struct config *config, const struct chip_config *chip,
			const struct chip_config *earlier, struct problem *problem)
{
	char path[CHIP_PATH_SIZE];

	if (strcmp(chip->name, earlier->name) != 0)
		return true;
	chip_config_path(config, earlier, path);
	problem_describe(problem, PROBLEM_INVALID,
			 "\"%s\" is also the name of %s; give each chip its own", chip->name, path);
	return locate(config, chip, "name", problem);
}

static bool check_sharing(const struct config *config, const struct chip_config *chip,
			  const struct chip_config *earlier, struct problem *problem)
{
	if (chip->wiring.address != earlier->wiring.address || (chip->select && earlier->select))
		return true;
	problem_describe(problem, PROBLEM_INVALID,
			 "\"%s\" and \"%s\" are both at 0x%02X; give one another address or bus%s",
			 earlier->name, chip->name, chip->wiring.address,
			 chip->wiring.model->features & CHIP_CAN_SELECT
				 ? ", or give each its own select line"
				 : ", as this model cannot use select");
	return locate(config, chip, "address", problem);
}

static bool check_parking(const struct config *config, const struct chip_config *chip,
			  const struct chip_config *other, struct problem *problem)
{
	const struct chip_address *parking =
		chip_model_parking_address(chip->wiring.model, chip->wiring.address);

	if (!chip->select || !parking || parking->address != other->wiring.address)
		return true;
	problem_describe(
		problem, PROBLEM_INVALID,
		"\"%s\" is parked at 0x%02X while it is not selected, but \"%s\" is there; "
		"keep that address free on this bus",
		chip->name, parking->address, other->name);
	return locate(config, chip, "select", problem);
}

static bool check_pair(const struct config *config, const struct chip_config *later,
		       const struct chip_config *earlier, struct problem *problem)
{
	if (!check_names(config, later, earlier, problem))
		return false;
	return later->bus != earlier->bus || (check_sharing(config, later, earlier, problem) &&
					      check_parking(config, later, earlier, problem) &&
					      check_parking(config, earlier, later, problem));
}

/* Fills @uses with the lines that @chip uses, and returns their number. */
static size_t list_uses(const struct chip_config *chip, struct line_use *uses)
{
	const bool *levels = chip_model_address(chip->wiring.model, chip->wiring.address)->levels;
	const struct line_use all[LINES_PER_CHIP] = {
		{ chip, "sdb", chip->sdb, true },
		{ chip, "irq", chip->irq, true },
		{ chip, "select", chip->select, false },
		{ chip, "addr", chip->addr[0], true, levels[0] },
		{ chip, "addr", chip->addr[1], true, levels[1] },
	};
	size_t count = 0;

	for (size_t i = 0; i < ARRAY_LENGTH(all); i++) {
		if (all[i].line)
			uses[count++] = all[i];
	}
	return count;
}

static bool check_uses(const struct config *config, const struct line_use *use,
		       const struct line_use *earlier, struct problem *problem)
{
	if (strcasecmp(use->line, earlier->line) != 0)
		return true;
	if (strcmp(use->key, earlier->key) != 0 || !use->shareable) {
		problem_describe(problem, PROBLEM_INVALID,
				 "%s is already the %s line of \"%s\"; use another line", use->line,
				 earlier->key, earlier->chip->name);
	} else if (use->high != earlier->high) {
		problem_describe(problem, PROBLEM_INVALID,
				 "%s must be %s here, but is held %s for \"%s\"; use another line",
				 use->line, use->high ? "high" : "low", use->high ? "low" : "high",
				 earlier->chip->name);
	} else {
		memcpy(use->line, earlier->line, strlen(earlier->line) + 1);
		return true;
	}
	return locate(config, use->chip, use->key, problem);
}

static bool check_lines(struct config *config, struct problem *problem)
{
	struct line_use *uses = memory_new(config->chip_count * LINES_PER_CHIP + 1, sizeof(*uses));
	size_t count = 0;
	bool valid = true;

	for (size_t i = 0; i < config->chip_count; i++)
		count += list_uses(&config->chips[i], uses + count);
	for (size_t i = 0; i < count && valid; i++) {
		for (size_t j = 0; j < i && valid; j++)
			valid = check_uses(config, &uses[i], &uses[j], problem);
	}
	free(uses);
	return valid;
}

bool conflicts_check(struct config *config, struct problem *problem)
{
	for (size_t i = 0; i < config->chip_count; i++) {
		for (size_t j = 0; j < i; j++) {
			if (!check_pair(config, &config->chips[i], &config->chips[j], problem))
				return false;
		}
	}
	return check_lines(config, problem);
}
