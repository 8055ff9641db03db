#include "daemon/show/storage/pace.h"

#include <stdbool.h>
#include <sys/param.h>

/* The earliest time at which one more write leaves no more than @limit to be earned back. */
static uint64_t affordable_ms(const struct pace *pace, uint64_t limit, uint64_t now_ms)
{
	uint64_t credit_ms = (limit - 1) * PACE_PERIOD_MS;

	return pace->repaid_ms > now_ms + credit_ms ? pace->repaid_ms - credit_ms : now_ms;
}

uint64_t pace_note_change(struct pace *pace, uint64_t now_ms)
{
	uint64_t if_calm_ms = affordable_ms(pace, PACE_SAVED_WRITES, now_ms);
	uint64_t if_hasty_ms = affordable_ms(pace, PACE_HASTY_WRITES, now_ms);
	bool is_calm = now_ms >= pace->calm_ms;

	pace->calm_ms = now_ms + PACE_CALM_MS;
	if (is_calm)
		return if_calm_ms;
	return MIN(if_hasty_ms, MAX(if_calm_ms, pace->calm_ms));
}

void pace_note_write(struct pace *pace, uint64_t now_ms)
{
	pace->repaid_ms = MAX(pace->repaid_ms, now_ms) + PACE_PERIOD_MS;
}
