#include "daemon/output/triage.h"

#include <math.h>
#include <string.h>

#include "chips/prices.h"
#include "daemon/base/memory.h"
#include "daemon/output/levels.h"

/* The eye's, whatever the setting is. */
#define SRGB_GAMMA 2.2

/*
 * A toll is the squared error that a clock must take away to be spent. At the lowest, every change
 * is worth its clocks, and at the highest none that may be put off.
 */
#define LOWEST_TOLL (1.0F / 256)
#define HIGHEST_TOLL ((float)(TRIAGE_MOST_STEPS * TRIAGE_MOST_STEPS) / BUS_CLOCKS_PER_BYTE)

enum {
	TOLL_TRIES = 6,
};

/* One chip's part. The arrays are by LED. */
struct part {
	const struct chip_wiring *wiring;
	unsigned led_count;
	struct chip_prices prices;
	const struct chip_frame *wanted;
	struct chip_frame frame; /* what the chip holds, and once chosen what it is to hold */

	float steps[CHIP_MAX_LEDS]; /* 0 where there is nothing to write */
	bool due[CHIP_MAX_LEDS];    /* it may not be put off */
	bool chosen[CHIP_MAX_LEDS];
	double urgency; /* the squared error that each of its chosen clocks takes away */
};

struct triage {
	float lightness[PIXEL_VALUES]; /* by level, in no particular unit */
	size_t led_count;
	double swept; /* the share of the LEDs, counted from the first, that have had their turn */
	size_t *turns;
	size_t count;
	struct part parts[];
};

struct triage *triage_new(const struct config *config, size_t bus)
{
	size_t count = config->buses[bus].chip_count;
	struct triage *triage = memory_new(1, sizeof(*triage) + count * sizeof(struct part));

	triage->count = count;
	triage->turns = memory_new(count, sizeof(*triage->turns));
	for (unsigned level = 0; level < PIXEL_VALUES; level++)
		triage->lightness[level] = (float)pow(level, 1 / SRGB_GAMMA);
	for (size_t chip = 0; chip < count; chip++) {
		struct part *part = &triage->parts[chip];

		part->wiring = &config->chips[config->buses[bus].first_chip + chip].wiring;
		part->led_count = chip_model_led_count(part->wiring->model);
		triage->led_count += part->led_count;
	}
	return triage;
}

void triage_free(struct triage *triage)
{
	if (triage)
		free(triage->turns);
	free(triage);
}

/* As the write planner would have it: a gap is written over if that is cheaper than a new burst. */
static double clocks_of(const struct part *part, const bool *written)
{
	const struct chip_prices *prices = &part->prices;
	unsigned clocks = 0, end = 0;

	for (unsigned led = 0; led < part->led_count; led++) {
		unsigned gap = (led - end) * prices->level;

		if (!written[led] || part->steps[led] == 0)
			continue;
		clocks += prices->level + (end > 0 && gap < prices->burst ? gap : prices->burst);
		end = led + 1;
	}
	return end > 0 ? clocks + prices->visit : 0;
}

/* A level means the same light only under the same current and settings. */
static bool is_comparable(struct triage_change change)
{
	return change.held && change.white > 0 &&
	       change.held->current_code == change.wanted->current_code &&
	       memcmp(&change.held->settings, &change.wanted->settings,
		      sizeof(change.held->settings)) == 0;
}

static void compare(const struct triage *triage, struct part *part, struct triage_change change)
{
	float scale = UINT8_MAX / triage->lightness[change.white];

	part->frame = *change.held;
	for (unsigned led = 0; led < part->led_count; led++)
		part->steps[led] = scale * fabsf(triage->lightness[change.wanted->levels[led]] -
						 triage->lightness[change.held->levels[led]]);
}

static void replace(struct part *part, struct triage_change change)
{
	part->frame = *change.wanted;
	for (unsigned led = 0; led < part->led_count; led++) {
		bool stays = change.held && change.held->levels[led] == change.wanted->levels[led];

		part->steps[led] = stays ? 0 : UINT8_MAX;
	}
}

double triage_examine(struct triage *triage, size_t chip, struct triage_change change,
		      struct bus_traits traits)
{
	struct part *part = &triage->parts[chip];

	part->prices = chip_prices(part->wiring->model, traits);
	part->wanted = change.wanted;
	if (!change.wanted)
		memset(part->steps, 0, sizeof(part->steps));
	else if (is_comparable(change))
		compare(triage, part, change);
	else
		replace(part, change);
	for (unsigned led = 0; led < part->led_count; led++) {
		part->due[led] = part->steps[led] > TRIAGE_MOST_STEPS;
		part->chosen[led] = true;
	}
	return clocks_of(part, part->chosen);
}

/* A run of neighbours, since that is the cheapest to write. */
static void sweep(struct triage *triage, double share)
{
	double end = triage->swept + fmin(share, 1);
	size_t first = (size_t)(triage->swept * (double)triage->led_count);
	size_t length = (size_t)(end * (double)triage->led_count) - first;
	size_t place = triage->led_count - first; /* in the run, of the LED at hand */

	triage->swept = fmod(end, 1);
	for (struct part *part = triage->parts; part < triage->parts + triage->count; part++) {
		for (unsigned led = 0; led < part->led_count; led++, place++) {
			if (part->steps[led] > 0 && place % triage->led_count < length)
				part->due[led] = true;
		}
	}
}

/*
 * Finds the bursts with the most gain: the squared error that they take away, less @toll for each
 * clock. It keeps the best gain so far with the LED at hand written, and with it left out.
 */
static void pick(const struct part *part, float toll, bool *picked)
{
	float start = toll * (float)part->prices.burst, level = toll * (float)part->prices.level;
	float written = -INFINITY, left_out = 0;
	/* Whether the LED before is written, on the best way to each of those. */
	bool before_written[CHIP_MAX_LEDS], before_left_out[CHIP_MAX_LEDS];

	for (unsigned led = 0; led < part->led_count; led++) {
		float goes_on = written, starts = left_out - start;

		before_written[led] = goes_on >= starts;
		before_left_out[led] = written > left_out;
		if (part->due[led])
			left_out = -INFINITY;
		else if (before_left_out[led])
			left_out = written;
		/* One that is due is in every choice, and its large error would drown the small. */
		written = (before_written[led] ? goes_on : starts) - level +
			  (part->due[led] ? 0 : part->steps[led] * part->steps[led]);
	}

	bool is_written = written > left_out;

	for (unsigned led = part->led_count; led-- > 0;) {
		picked[led] = is_written;
		is_written = is_written ? before_written[led] : before_left_out[led];
	}
}

static double choose_at(struct triage *triage, float toll)
{
	double clocks = 0;

	for (struct part *part = triage->parts; part < triage->parts + triage->count; part++) {
		pick(part, toll, part->chosen);
		clocks += clocks_of(part, part->chosen);
	}
	return clocks;
}

/* Adds what is picked at @toll, as far as @spare clocks go. Returns those that are left. */
static double top_up(struct part *part, float toll, double spare)
{
	const struct chip_prices *prices = &part->prices;
	bool picked[CHIP_MAX_LEDS];

	pick(part, toll, picked);
	for (unsigned led = 0; led < part->led_count && spare > 0; led++) {
		bool starts = led == 0 || !part->chosen[led - 1];

		if (!picked[led] || part->chosen[led])
			continue;
		part->chosen[led] = true;
		spare -= prices->level + (starts ? prices->burst : 0);
	}
	return spare;
}

/*
 * Finds the lowest toll that fits. When errors are alike, as in a fade, that may choose nothing and
 * the next lower one everything. So the clocks that are left go to a part of that.
 */
static void spend(struct triage *triage, double clocks)
{
	float too_low = LOWEST_TOLL, enough = HIGHEST_TOLL;

	if (choose_at(triage, enough) >= clocks)
		return;
	for (int i = 0; i < TOLL_TRIES; i++) {
		float toll = sqrtf(too_low * enough);

		if (choose_at(triage, toll) > clocks)
			too_low = toll;
		else
			enough = toll;
	}

	double spare = clocks - choose_at(triage, enough);

	for (size_t chip = 0; chip < triage->count && spare > 0; chip++)
		spare = top_up(&triage->parts[chip], too_low, spare);
}

static void take_chosen(struct part *part)
{
	for (unsigned led = 0; part->wanted && led < part->led_count; led++) {
		if (part->chosen[led])
			part->frame.levels[led] = part->wanted->levels[led];
	}
}

/* Adds the changes that lower an LED by @least levels or more, until they have saved @excess_ma. */
static double lower(struct part *part, int least, double excess_ma)
{
	double held_ma[CHIP_MAX_LEDS], wanted_ma[CHIP_MAX_LEDS];

	if (!part->wanted)
		return excess_ma;
	levels_estimate(part->wiring, &part->frame, held_ma);
	levels_estimate(part->wiring, part->wanted, wanted_ma);
	for (unsigned led = 0; led < part->led_count && excess_ma > 0; led++) {
		if (part->frame.levels[led] - part->wanted->levels[led] < least)
			continue;
		part->chosen[led] = true;
		excess_ma -= held_ma[led] - wanted_ma[led];
	}
	take_chosen(part);
	return excess_ma;
}

/* An LED that is left too bright draws what the power limit has given to another. */
static void save_power(struct triage *triage)
{
	double excess_ma = 0;

	for (struct part *part = triage->parts; part < triage->parts + triage->count; part++) {
		if (part->wanted)
			excess_ma += levels_power_ma(part->wiring, &part->frame) -
				     levels_power_ma(part->wiring, part->wanted);
	}
	for (int least = 2 * TRIAGE_MOST_STEPS; least > 0; least /= 2) {
		for (size_t chip = 0; chip < triage->count && excess_ma > 0; chip++)
			excess_ma = lower(&triage->parts[chip], least, excess_ma);
	}
}

static void add_up(struct part *part, struct triage_choice *choice)
{
	double clocks = clocks_of(part, part->chosen), gain = 0;
	bool rest[CHIP_MAX_LEDS];

	for (unsigned led = 0; led < part->led_count; led++) {
		rest[led] = !part->chosen[led];
		if (part->chosen[led]) {
			gain += part->steps[led] * part->steps[led];
		} else if (part->steps[led] > 0) {
			choice->leds++;
			choice->steps = fmax(choice->steps, part->steps[led]);
		}
	}
	choice->clocks += clocks;
	choice->rest_clocks += clocks_of(part, rest);
	part->urgency = clocks > 0 ? gain / clocks : 0;
}

/* An insertion sort, since qsort() may allocate. */
static void give_turn(struct triage *triage, size_t chip)
{
	size_t turn = chip;

	for (; turn > 0 &&
	       triage->parts[triage->turns[turn - 1]].urgency < triage->parts[chip].urgency;
	     turn--)
		triage->turns[turn] = triage->turns[turn - 1];
	triage->turns[turn] = chip;
}

struct triage_choice triage_choose(struct triage *triage, struct triage_terms terms)
{
	struct triage_choice choice = { 0 };

	sweep(triage, terms.sweep);
	spend(triage, terms.clocks);
	for (size_t chip = 0; chip < triage->count; chip++)
		take_chosen(&triage->parts[chip]);
	if (terms.saves_power)
		save_power(triage);
	for (size_t chip = 0; chip < triage->count; chip++) {
		add_up(&triage->parts[chip], &choice);
		give_turn(triage, chip);
	}
	return choice;
}

const struct chip_frame *triage_frame(const struct triage *triage, size_t chip)
{
	return &triage->parts[chip].frame;
}

size_t triage_chip_in_turn(const struct triage *triage, size_t turn)
{
	return triage->turns[turn];
}
