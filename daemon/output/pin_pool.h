/* The GPIO lines that we drive, shared by name among chips and their threads. */
#pragma once

#include "daemon/output/hardware/hardware.h"

struct pin_pool;
struct shared_pin;

/* @hardware must outlive the pool. */
struct pin_pool *pin_pool_new(struct hardware *hardware);
/* Gives every line back to the system. Takes NULL. */
void pin_pool_free(struct pin_pool *pins);
/*
 * Returns the pool's pin for the line @name, or NULL if @name is NULL. @name must outlive the pool.
 * A new line is requested at once, at the level @rests_high. Only the loop may call this.
 */
struct shared_pin *pin_pool_get(struct pin_pool *pins, const char *name, bool rests_high);

/* Any thread may call the rest. */

/* Requests the line from the system, unless that has already succeeded. */
bool shared_pin_request(struct shared_pin *shared, struct problem *problem);
/* Sets the level. Only for a line that has a single user. */
bool shared_pin_set(struct shared_pin *shared, bool high, struct problem *problem);
/*
 * Raises a line that rests low, and keeps it high until shared_pin_release(). @rose_ns gets the
 * uv_hrtime() at which it rose, which is earlier if it already had a holder.
 */
bool shared_pin_hold(struct shared_pin *shared, uint64_t *rose_ns, struct problem *problem);
/* The line falls when its last holder lets go. */
void shared_pin_release(struct shared_pin *shared);
