/* Requests that are slow to serve. None changes what the LEDs show, unless it says so. */
#pragma once

#include "tests/bench/timing/subject.h"

struct chore {
	const char *name, *method, *path;
	/* Each @round gets another, where a cache would otherwise answer. NULL for no body. */
	struct blob (*make_body)(const struct subject *subject, unsigned round);
	enum {
		CHORE_QUIET,
		CHORE_ON_LARGEST_CANVAS,
		CHORE_CHANGES_PICTURE,
		CHORE_HOLDS_LOOP, /* it is known to, and is measured only to say for how long */
	} kind;
};

/* NULL past the last. */
const struct chore *chore_at(size_t index);
/* Gives a full subject the scenes that the chores need. */
void chores_prepare(const struct subject *subject);
struct blob chore_make_body(const struct chore *chore, const struct subject *subject,
			    unsigned round);
/* Frees @body, and returns the time until the whole reply had come. */
uint64_t chore_run(const struct chore *chore, const struct subject *subject, struct blob body);
