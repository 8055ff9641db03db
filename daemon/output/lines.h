/* The GPIO lines that we drive, shared by name among chips and their threads. */
#pragma once

#include "daemon/output/hardware/hardware.h"

struct lines;
struct line;

/* @hardware must outlive the lines. */
struct lines *lines_new(struct hardware *hardware);
/* Gives every line back to the system. Takes NULL. */
void lines_free(struct lines *lines);
/*
 * The one line called @name, or NULL for NULL; @name must outlive it. A new line is requested at
 * once, at the level @rests_high. Only the loop may call this.
 */
struct line *lines_get(struct lines *lines, const char *name, bool rests_high);

/* Any thread may call the rest. */

/* Requests the line if it is not ours yet. */
bool line_request(struct line *line, struct problem *problem);
/* For a line that has one user. */
bool line_set(struct line *line, bool high, struct problem *problem);
/* Keeps a line that rests low high until line_release(), and tells the uv_hrtime() of its rise. */
bool line_hold(struct line *line, uint64_t *rose_ns, struct problem *problem);
/* The line falls when its last holder lets go. */
void line_release(struct line *line);
