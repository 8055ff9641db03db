/* Reads one entry of a bus's "chips". conflicts.h checks it against the other chips. */
#pragma once

#include "daemon/config/config.h"

enum {
	CHIP_PATH_SIZE = 64,
};

/*
 * Fills a zeroed @chip. @number counts from 1 and is used for the default name. The caller must
 * call chip_config_clear(), even after a problem.
 */
bool chip_config_read(struct chip_config *chip, const json_t *object, const char *path,
		      size_t number, struct problem *problem);
void chip_config_clear(struct chip_config *chip);
/* Writes where @chip is in the file, as in "buses[0].chips[2]". */
void chip_config_path(const struct config *config, const struct chip_config *chip,
		      char path[CHIP_PATH_SIZE]);
