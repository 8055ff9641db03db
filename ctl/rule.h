/* Reads a rule of the schedule from words such as "7:00 weekdays on scene open". */
#pragma once

#include "ctl/command.h"

/* Puts the command's words, and those of its pairs that are a rule's, in the object @rule. */
int rule_take(struct command *command, json_t *rule);
