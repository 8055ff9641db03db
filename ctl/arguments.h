/* Sorts what follows a command into its words and its KEY=VALUE pairs. */
#pragma once

#include "ctl/command.h"

/* Fills in @command from its invocation. Call arguments_clear() afterwards, even on failure. */
int arguments_take(struct command *command);
void arguments_clear(struct command *command);
