/* What each command does to a chip, on its bus's thread. */
#pragma once

#include "daemon/output/node.h"

/* Fills in the outcome of @command. If it disturbs the picture, that is shown again. */
void command_run(struct chip_command *command, struct node *node);
