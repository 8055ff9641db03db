#include "daemon/net/inputs/framing.h"

#include "daemon/base/memory.h"

enum {
	/* How long a universe counts as one of the sender's. Art-Net repeats a still every 4 s. */
	MEMORY_MS = 5000,
	/* How long a frame waits for a universe that is sure to come. */
	PATIENCE_MS = 100,
	/* A pause that ends a frame, from a sender that leaves universes out. */
	PAUSE_MS = 10,
	/* So many rounds with every universe show that a sender leaves none out. */
	ROUNDS_TO_TRUST = 25,
	/* A gap this many times as long as another, and the jitter more, is clearly longer. */
	CLEARLY_LONGER = 4,
	JITTER_MS = 5,
};

struct universe {
	uint64_t arrived_ms; /* 0 for never */
	int sequence;
	bool awaited, in_frame;
	bool in_round; /* a round lasts until a universe comes again, whatever the pauses are */
};

struct framing {
	bool open;        /* a frame has begun */
	size_t missing;   /* awaited universes that it lacks */
	uint64_t lead_ms; /* the gap before it */
	uint64_t began_ms;

	/*
	 * Many senders give all universes of a frame one sequence number. That tells more than any
	 * gap: on a busy machine, QLC+ sends a universe of two frames before the next of either.
	 */
	bool agrees;       /* the frame has all its universes, with one number */
	bool in_lockstep;  /* so had the frames before */
	unsigned wariness; /* frames that have to agree before that is believed again */

	size_t last;    /* the universe that came last */
	size_t run;     /* packets in a row that came in the order of their numbers */
	unsigned doubt; /* rounds until the sender is trusted to send every universe */
	size_t count;
	struct universe universes[];
};

struct framing *framing_new(size_t universe_count)
{
	struct framing *framing =
		memory_new(1, sizeof(*framing) + universe_count * sizeof(struct universe));

	framing->count = universe_count;
	return framing;
}

static bool is_recent(const struct universe *universe, uint64_t now_ms)
{
	return universe->arrived_ms && now_ms - universe->arrived_ms < MEMORY_MS;
}

static uint64_t gap_before(const struct framing *framing, uint64_t arrived_ms)
{
	return arrived_ms - framing->universes[framing->last].arrived_ms;
}

/* The sender's universe after the last, or after its highest its lowest. */
static size_t next_in_order(const struct framing *framing, uint64_t now_ms)
{
	size_t next = framing->last;

	do
		next = (next + 1) % framing->count;
	while (next != framing->last && !is_recent(&framing->universes[next], now_ms));
	return next;
}

static bool keeps_order(const struct framing *framing)
{
	return framing->run > 2 * framing->count;
}

static bool leaves_universes_out(const struct framing *framing)
{
	return framing->doubt > 0 && !keeps_order(framing);
}

/*
 * After a lost packet, counting alone would join the end of each frame to the start of the next,
 * for ever. Frames really end at the longest gap. If the gaps are even, the order has to tell.
 */
static bool is_out_of_step(const struct framing *framing, size_t universe, uint64_t gap_ms)
{
	if (gap_ms >= CLEARLY_LONGER * framing->lead_ms + JITTER_MS)
		return true;
	return keeps_order(framing) && universe < framing->last && gap_ms > 0 &&
	       gap_ms >= framing->lead_ms;
}

bool framing_is_over(const struct framing *framing, size_t universe, uint64_t arrived_ms)
{
	uint64_t gap_ms = gap_before(framing, arrived_ms);
	bool repeats = framing->universes[universe].in_frame;

	if (!framing->open)
		return false;
	if (framing->in_lockstep)
		return repeats && arrived_ms - framing->began_ms >= PATIENCE_MS;
	return repeats || (leaves_universes_out(framing) && gap_ms >= PAUSE_MS) ||
	       is_out_of_step(framing, universe, gap_ms);
}

/* Which universes a new sender has is unknown, so its first frame awaits all of the layer's. */
static void begin_frame(struct framing *framing, uint64_t now_ms)
{
	bool is_new = !is_recent(&framing->universes[framing->last], now_ms);

	framing->open = true;
	framing->began_ms = now_ms;
	framing->lead_ms = is_new ? MEMORY_MS : gap_before(framing, now_ms);
	framing->missing = 0;
	for (size_t i = 0; i < framing->count; i++) {
		struct universe *universe = &framing->universes[i];

		universe->in_frame = false;
		universe->awaited = is_new || is_recent(universe, now_ms);
		framing->missing += universe->awaited;
	}
}

static void end_round(struct framing *framing, uint64_t now_ms)
{
	if (framing->doubt > 0)
		framing->doubt--;
	for (size_t i = 0; i < framing->count; i++) {
		struct universe *universe = &framing->universes[i];

		if (!universe->in_round && is_recent(universe, now_ms))
			framing->doubt = ROUNDS_TO_TRUST;
		universe->in_round = false;
	}
}

static bool all_have(const struct framing *framing, int sequence)
{
	for (size_t i = 0; i < framing->count; i++) {
		if (framing->universes[i].in_frame && framing->universes[i].sequence != sequence)
			return false;
	}
	return sequence != FRAMING_UNNUMBERED;
}

unsigned framing_add(struct framing *framing, size_t universe, int sequence, uint64_t arrived_ms)
{
	struct universe *added = &framing->universes[universe];

	if (!framing->open)
		begin_frame(framing, arrived_ms);
	if (added->in_round)
		end_round(framing, arrived_ms);
	framing->run = universe == next_in_order(framing, arrived_ms) ? framing->run + 1 : 0;
	framing->last = universe;
	framing->missing -= added->awaited;
	*added = (struct universe){ arrived_ms, sequence, .in_frame = true, .in_round = true };
	framing->agrees = framing->missing == 0 && all_have(framing, sequence);
	if (framing->in_lockstep && sequence != FRAMING_UNNUMBERED)
		return framing->agrees ? 0 : PATIENCE_MS;
	if (framing->missing == 0)
		return 0;
	return leaves_universes_out(framing) ? PAUSE_MS : PATIENCE_MS;
}

void framing_end(struct framing *framing)
{
	if (!framing->open)
		return;
	if (framing->in_lockstep && !framing->agrees)
		framing->wariness = ROUNDS_TO_TRUST;
	else if (framing->agrees && framing->wariness > 0)
		framing->wariness--;
	framing->in_lockstep = framing->agrees && framing->wariness == 0;
	framing->open = false;
}
