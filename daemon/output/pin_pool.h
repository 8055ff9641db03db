/* The GPIO lines that we drive, shared by name among chips and their threads. */
#pragma once

#include "daemon/output/hardware/hardware.h"

struct pin_pool;
struct shared_pin;

/* @hardware must outlive the lines. */
struct pin_pool *pin_pool_new(struct hardware *hardware);
/* Gives every line back to the system. Takes NULL. */
void pin_pool_free(struct pin_pool *pins);
/*
 * The one line called @name, or NULL for NULL; @name must outlive it. A new line is requested at
 * once, at the level @rests_high. Only the loop may call this.
 */
struct shared_pin *pin_pool_get(struct pin_pool *pins, const char *name, bool rests_high);

/* Any thread may call the rest. */

/* Requests the line if it is not ours yet. */
bool shared_pin_request(struct shared_pin *shared, struct problem *problem);
/* For a line that has one user. */
bool shared_pin_set(struct shared_pin *shared, bool high, struct problem *problem);
/* Keeps a line that rests low high until shared_pin_release(), and tells the uv_hrtime() of its
 * rise. */
bool shared_pin_hold(struct shared_pin *shared, uint64_t *rose_ns, struct problem *problem);
/* The line falls when its last holder lets go. */
void shared_pin_release(struct shared_pin *shared);
