/*
 * Changes to the sign that have to outlast it. Each is on disk before it takes effect, so one that
 * cannot be written changes nothing. A `done` may be NULL, and may be called before its function
 * returns.
 */
#pragma once

#include "daemon/sign/sign.h"
#include "daemon/store/store.h"

struct state;

struct sign *state_sign(const struct state *state);
struct store *state_store(const struct state *state);
