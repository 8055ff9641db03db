/* The files "token" and "token-view" in the state folder. */
#pragma once

#include "daemon/net/http/access.h"

/* Reads both, after making any that is missing, and @folder too. */
bool tokens_load(struct access_tokens *tokens, const char *folder, struct problem *problem);
