/* What a change over the network must not do: name a file, or send a password elsewhere. */
#pragma once

#include "daemon/service/setup.h"

/*
 * Whether @key of @source, a whole configuration, names no path but I2C and GPIO devices and those
 * that @file has for the same purpose. Another is PROBLEM_FORBIDDEN. It opens nothing.
 */
bool guard_check_paths(const json_t *source, const char *key, const json_t *file,
		       struct problem *problem);
/*
 * Gives @mqtt, if it has no key "password", the one that @running or its file has for the same
 * broker and user. Says whether that leaves a user without the password that was in use.
 */
bool guard_inherit_password(json_t *mqtt, const struct setup *running);
