/* The arguments that start with two dashes: the program's own options, and keys as --KEY VALUE. */
#pragma once

#include "ctl/invocation.h"

/* A text such as "--> Exit" or "--- OPEN ---" is none. */
bool flag_is_one(const char *argument);
/* Moves *@rest, which ends with NULL, past the value if that is an argument of its own. */
int flag_take(struct invocation *invocation, const char *argument, char ***rest);
/* Once the command is known, checks the keys that came before it. */
int flag_check_early_keys(const struct invocation *invocation);
