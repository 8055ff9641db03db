#include "tests/bench/clocks/strategy.h"

#include <assert.h>
#include <string.h>
#include <sys/param.h>

#include "daemon/base/memory.h"

enum {
	MOST_LEVELS = 144,
	IMPOSSIBLE = 1 << 24,

	BYTE = 9,
	STOP = 1,
	/* START, the address, and the register or instruction that leads any levels. */
	LEAD = 1 + 2 * BYTE,
	/* On ET61629 each message is a transfer, and a window is Cx, Ex, then the levels. */
	INSTRUCTION = LEAD + STOP,
	WINDOW = 3 * INSTRUCTION,
};

struct changes {
	bool at[MOST_LEVELS];
	size_t count;      /* of levels, changed or not */
	size_t first, end; /* of what must be written */
};

/* The ways to write a frame to an ET61629, before any change of mode. */
struct ways {
	unsigned from_zero; /* one burst, with ADS = 0 */
	unsigned windows;   /* with ADS = 1 */
	unsigned both;
};

struct tally tally_begin(enum strategy strategy, const char *model)
{
	static const struct {
		const char *name;
		size_t level_count;
		bool has_pointer;
	} models[] = {
		{ "ET61128", 128, true }, { "ET61629", 144, false }, { "ET6144", 144, true },
		{ "ET6296Y", 54, true },  { "ET6038", 36, true },
	};
	struct tally tally = { .strategy = strategy, .clocks = { 0, INSTRUCTION } };

	for (size_t i = 0; i < ARRAY_LENGTH(models); i++) {
		if (strcmp(models[i].name, model) == 0) {
			tally.level_count = models[i].level_count;
			tally.has_pointer = models[i].has_pointer;
		}
	}
	assert(tally.level_count > 0);
	return tally;
}

/* Sets each @rest[i] to the cheapest cover of the changes from i on, by bursts of any extent. */
static void cover(const struct changes *changes, unsigned start_clocks, unsigned *rest)
{
	unsigned rest_in_burst = 0; /* the same, when a burst has come as far as i */

	rest[changes->count] = 0;
	for (size_t i = changes->count; i-- > 0;) {
		unsigned written = BYTE + rest_in_burst;
		unsigned passed = changes->at[i] ? IMPOSSIBLE : rest[i + 1];

		rest[i] = MIN(start_clocks + written, passed);
		rest_in_burst = MIN(written, rest[i]);
	}
}

static unsigned level_clocks(size_t count)
{
	return BYTE * (unsigned)count;
}

/* A chip's bursts share one transfer. */
static unsigned pointer_clocks(enum strategy strategy, const struct changes *changes)
{
	unsigned rest[MOST_LEVELS + 1];

	if (strategy != STRATEGY_MINIMUM)
		return LEAD + level_clocks(changes->end - changes->first) + STOP;
	cover(changes, LEAD, rest);
	return rest[0] + STOP;
}

static struct ways find_ways(enum strategy strategy, const struct changes *changes)
{
	struct ways ways = { .from_zero = INSTRUCTION + level_clocks(changes->end),
			     .windows = WINDOW + level_clocks(changes->end - changes->first),
			     .both = IMPOSSIBLE };
	unsigned rest[MOST_LEVELS + 1];

	if (strategy != STRATEGY_MINIMUM)
		return ways;
	cover(changes, WINDOW, rest);
	ways.windows = rest[0];
	for (size_t head = 1; head < changes->end; head++)
		ways.both = MIN(ways.both, INSTRUCTION + level_clocks(head) + rest[head]);
	return ways;
}

/* The cheapest frame that finds ADS at @from and leaves it at @to. */
static unsigned passage_clocks(struct ways ways, unsigned from, unsigned to)
{
	unsigned from_zero = ways.from_zero + INSTRUCTION * (from + to);
	unsigned windows = ways.windows + INSTRUCTION * (2 - from - to);
	unsigned both = ways.both + INSTRUCTION * (from == to ? 2 : 1);

	return MIN(MIN(from_zero, windows), both);
}

/* Keeping the best total for either mode chooses each frame's way as if the future were known. */
static void add_ways(struct tally *tally, struct ways ways)
{
	uint64_t at_zero = tally->clocks[0], at_one = tally->clocks[1];

	for (unsigned to = 0; to < ARRAY_LENGTH(tally->clocks); to++)
		tally->clocks[to] = MIN(at_zero + passage_clocks(ways, 0, to),
					at_one + passage_clocks(ways, 1, to));
}

void tally_add(struct tally *tally, const uint8_t *before, const uint8_t *after)
{
	struct changes changes = { .count = tally->level_count, .first = tally->level_count };

	for (size_t i = 0; i < changes.count; i++) {
		changes.at[i] = before[i] != after[i];
		if (changes.at[i]) {
			changes.first = MIN(changes.first, i);
			changes.end = i + 1;
		}
	}
	if (changes.end == 0)
		return;
	if (tally->strategy == STRATEGY_WHOLE) {
		changes.first = 0;
		changes.end = changes.count;
	}
	if (tally->has_pointer)
		tally->clocks[0] += pointer_clocks(tally->strategy, &changes);
	else
		add_ways(tally, find_ways(tally->strategy, &changes));
}

uint64_t tally_clocks(const struct tally *tally)
{
	return tally->has_pointer ? tally->clocks[0] : MIN(tally->clocks[0], tally->clocks[1]);
}
