#include "daemon/net/http/inbox.h"

#include <string.h>
#include <sys/param.h>

#include "daemon/base/limits.h"
#include "daemon/base/memory.h"

enum {
	FIRST_BYTES = 1 << 10,
	KEPT_BYTES = LIMIT_PIXELS * 4,
	LEAST_PROGRESS_BYTES = 4 << 10,
	PROGRESS_STEPS = 32,
};

bool inbox_reserve(struct inbox *inbox, uint64_t length, struct problem *problem)
{
	if (length <= inbox->capacity)
		return true;
	if (length > LIMIT_BODY_BYTES)
		return problem_set(problem, PROBLEM_TOO_LARGE,
				   "the %s is over the limit of %d MiB (%d bytes)", inbox->noun,
				   LIMIT_BODY_BYTES >> 20, LIMIT_BODY_BYTES);
	if (!budget_claim(inbox->budget, inbox->capacity, (size_t)length, problem))
		return false;
	inbox->capacity = (size_t)length;
	inbox->bytes = memory_resize(inbox->bytes, inbox->capacity, 1);
	return true;
}

static size_t round_up(size_t length)
{
	size_t capacity = FIRST_BYTES;

	while (capacity < length && capacity < LIMIT_BODY_BYTES)
		capacity *= 2;
	return MAX(capacity, length);
}

bool inbox_append(struct inbox *inbox, const void *bytes, size_t length, struct problem *problem)
{
	size_t total = inbox->length + length;

	if (total > inbox->capacity && !inbox_reserve(inbox, round_up(total), problem))
		return false;
	if (length > 0)
		memcpy(inbox->bytes + inbox->length, bytes, length);
	inbox->length = total;
	return true;
}

/* The more of the budget a sender holds, the faster it has to be. */
bool inbox_made_progress(struct inbox *inbox)
{
	size_t step = MAX(inbox->capacity / PROGRESS_STEPS, (size_t)LEAST_PROGRESS_BYTES);

	if (inbox->length - inbox->milestone < step)
		return false;
	inbox->milestone = inbox->length;
	return true;
}

const uint8_t *inbox_bytes(const struct inbox *inbox)
{
	return inbox->bytes ? inbox->bytes : (const uint8_t *)"";
}

void inbox_recycle(struct inbox *inbox)
{
	if (inbox->capacity > KEPT_BYTES)
		inbox_clear(inbox);
	inbox->length = 0;
	inbox->milestone = 0;
}

void inbox_clear(struct inbox *inbox)
{
	budget_release(inbox->budget, inbox->capacity);
	free(inbox->bytes);
	*inbox = (struct inbox){ .budget = inbox->budget, .noun = inbox->noun };
}
