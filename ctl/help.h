/* The help, which needs no daemon. */
#pragma once

#include "ctl/catalog.h"

/* For one command, or with NULL for all. */
void help_print(const struct command_type *type);
/* A few lines for someone who gave no command. */
void help_print_start(void);
