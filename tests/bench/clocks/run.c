#include "tests/bench/clocks/run.h"

#include <err.h>
#include <math.h>
#include <string.h>

#include "chips/sim/sim.h"
#include "daemon/base/memory.h"
#include "daemon/output/mapper.h"
#include "daemon/output/output.h"

#define NS_PER_S 1e9
#define PATIENCE_NS 60000000000ULL
/* Of one level's current, so that the next level up or down never passes. */
#define LIGHT_TOLERANCE 0.25

enum {
	MOST_CHIPS = 5,
	/* The contents of an IS31FL3731's two frames are unknown until each has been drawn in. */
	SET_UP_FRAMES = 2,
};

enum phase {
	PHASE_SET_UP,
	PHASE_COUNTING,
	PHASE_OVER,
};

/* What a chip should hold, and what the other strategies have paid to get it there. */
struct account {
	struct chip_frame frame, previous;
	struct tally tallies[STRATEGY_COUNT];
};

struct run {
	const struct config *config;
	char *name;
	enum workload_kind kind;
	struct workload *workload;
	enum pace pace;
	struct mapper *mapper; /* beside the output's own, to tell what the chips should hold */
	struct hardware *hardware;
	struct output *output;
	struct chip_tuning tunings[MOST_CHIPS];
	struct account accounts[MOST_CHIPS];

	enum phase phase;
	uint64_t phase_ns; /* when it began */
	uint64_t serial, shown;
	uint64_t frames; /* the first, and those that changed an LED */
	struct run_result set_up, result;
};

/* Counting starts between two health checks, so that none falls on the edge of the count. */
static uint64_t set_up_ns(void)
{
	return output_default_intervals.check_ns / 2;
}

/* The shortest time that holds whole periods of both the checks and the refreshes. */
static uint64_t counting_ns(void)
{
	uint64_t ns = output_default_intervals.refresh_ns;

	while (ns % output_default_intervals.check_ns)
		ns += output_default_intervals.refresh_ns;
	return ns;
}

struct run *run_new(const char *wall, const struct config *config, enum workload_kind kind,
		    enum pace pace)
{
	struct run *run = memory_new(1, sizeof(*run));

	if (config->chip_count > MOST_CHIPS || config->bus_count != 1)
		errx(EXIT_FAILURE, "a wall is one bus of up to %d chips", MOST_CHIPS);
	run->config = config;
	run->name = memory_format("%s: %s", wall, workload_name(kind));
	run->kind = kind;
	run->workload = workload_new(kind, config);
	run->pace = pace;
	run->mapper = mapper_new(config);
	run->hardware = hardware_new_simulated(config);
	for (size_t chip = 0; chip < config->chip_count; chip++) {
		run->tunings[chip] = config->chips[chip].tuning;
		for (enum strategy strategy = 0; strategy < STRATEGY_COUNT; strategy++)
			run->accounts[chip].tallies[strategy] =
				tally_begin(strategy, config->chips[chip].wiring.model->name);
	}
	return run;
}

/* Gamma or a low current could make two of the workload's greys the same level. */
static void check_every_led(const struct run *run, size_t chip, const uint8_t *levels)
{
	const struct chip_wiring *wiring = &run->config->chips[chip].wiring;
	const struct account *account = &run->accounts[chip];
	bool has_greys = !chip_model_is_one_bit(wiring->model);

	for (unsigned led = 0; led < chip_model_led_count(wiring->model); led++) {
		bool repeats = levels[led] == account->frame.levels[led] ||
			       (has_greys && levels[led] == account->previous.levels[led]);

		if (wiring->fitted[led] && repeats)
			errx(EXIT_FAILURE, "%s: LED %u repeats a level", run->name, led);
	}
}

/* True if @frame changes an LED. */
static bool book(struct account *account, const struct chip_frame *frame)
{
	account->previous = account->frame;
	account->frame = *frame;
	for (size_t i = 0; i < STRATEGY_COUNT; i++)
		tally_add(&account->tallies[i], account->previous.levels, frame->levels);
	return memcmp(account->previous.levels, frame->levels, sizeof(frame->levels)) != 0;
}

static void show_next(struct run *run)
{
	const uint8_t *rgb = workload_next(run->workload);
	bool counts = run->serial == 0;

	output_show(run->output, ++run->serial, rgb, &run->config->settings, run->tunings);
	mapper_render(run->mapper, rgb, &run->config->settings, run->tunings);
	for (size_t chip = 0; chip < run->config->chip_count; chip++) {
		const struct chip_frame *frame = &mapper_frames(run->mapper)[chip];

		if (run->kind == WORKLOAD_EVERY_LED && run->phase == PHASE_COUNTING)
			check_every_led(run, chip, frame->levels);
		counts |= book(&run->accounts[chip], frame);
	}
	run->frames += counts;
}

static void on_shown(void *context, struct output_progress progress)
{
	((struct run *)context)->shown = progress.exact;
}

/* A chip that is offline or hung shows in the checks at the end. */
static void on_chip_changed(void *context, size_t chip)
{
}

void run_start(struct run *run, uv_loop_t *loop)
{
	struct output_listener listener = { on_shown, on_chip_changed, .context = run };
	struct problem problem;

	run->phase_ns = uv_hrtime();
	run->output = output_new(loop, run->config, run->hardware, listener, &problem);
	if (!run->output)
		errx(EXIT_FAILURE, "%s", problem.detail);
	show_next(run);
}

static uint64_t clocks_so_far(const struct run *run)
{
	uint64_t clocks = 0;

	for (size_t i = 0; i < run->config->chip_count; i++) {
		struct sim_chip *chip = hardware_simulated_chip(run->hardware, i);
		struct sim_counters counters = sim_chip_counters(chip);

		if (counters.misuses)
			errx(EXIT_FAILURE, "%s: %s", run->name, sim_chip_last_misuse(chip));
		clocks += counters.clocks;
	}
	return clocks;
}

static uint64_t strategy_clocks_so_far(const struct run *run, enum strategy strategy)
{
	uint64_t clocks = 0;

	for (size_t chip = 0; chip < run->config->chip_count; chip++)
		clocks += run->accounts[chip].tallies[strategy].clocks;
	return clocks;
}

static bool has_ration_left(const struct run *run)
{
	uint64_t clocks = strategy_clocks_so_far(run, STRATEGY_MINIMUM) -
			  run->set_up.strategy_clocks[STRATEGY_MINIMUM];

	return run->pace == PACE_RATIONED && run->frames - run->set_up.frames < RATION_FRAMES &&
	       (double)clocks < RATION_HZ * (double)counting_ns() / NS_PER_S;
}

static bool wants_frame(const struct run *run)
{
	if (run->phase == PHASE_SET_UP)
		return run->frames < SET_UP_FRAMES;
	return run->phase == PHASE_COUNTING &&
	       (run->pace == PACE_BACK_TO_BACK || has_ration_left(run));
}

/* Returns what the phase that ends has added to the one before it. */
static struct run_result enter(struct run *run, enum phase phase)
{
	uint64_t now_ns = uv_hrtime();
	struct run_result added = { .frames = run->frames - run->set_up.frames,
				    .clocks = clocks_so_far(run) - run->set_up.clocks,
				    .seconds = (double)(now_ns - run->phase_ns) / NS_PER_S,
				    .cut_short = has_ration_left(run) };

	for (enum strategy i = 0; i < STRATEGY_COUNT; i++)
		added.strategy_clocks[i] =
			strategy_clocks_so_far(run, i) - run->set_up.strategy_clocks[i];
	run->phase = phase;
	run->phase_ns = now_ns;
	return added;
}

bool run_advance(struct run *run)
{
	uint64_t age_ns = uv_hrtime() - run->phase_ns;

	if (age_ns > PATIENCE_NS)
		errx(EXIT_FAILURE, "%s: a frame was never shown, or none changes", run->name);
	if (run->shown < run->serial)
		return true;
	if (run->phase == PHASE_SET_UP && age_ns >= set_up_ns() && !wants_frame(run))
		run->set_up = enter(run, PHASE_COUNTING);
	else if (run->phase == PHASE_COUNTING && age_ns >= counting_ns())
		run->result = enter(run, PHASE_OVER);
	if (wants_frame(run))
		show_next(run);
	return run->phase != PHASE_OVER;
}

static void check_light(const struct run *run, size_t chip)
{
	const struct chip_wiring *wiring = &run->config->chips[chip].wiring;
	const struct chip_frame *frame = &run->accounts[chip].frame;
	double wanted_ma[CHIP_MAX_LEDS], ma[CHIP_MAX_LEDS];

	levels_estimate(wiring, frame, wanted_ma);
	run->hardware->ops->measure(run->hardware, chip, ma);
	for (unsigned led = 0; led < chip_model_led_count(wiring->model); led++) {
		double level_ma = frame->levels[led] ? wanted_ma[led] / frame->levels[led] : 0;

		if (fabs(ma[led] - wanted_ma[led]) > LIGHT_TOLERANCE * level_ma)
			errx(EXIT_FAILURE, "%s: LED %u of the %s ends at %g mA, not %g", run->name,
			     led, wiring->model->name, ma[led], wanted_ma[led]);
	}
}

struct run_result run_finish(struct run *run)
{
	struct run_result result = run->result;
	struct bus_status bus;

	output_bus_status(run->output, 0, &bus);
	if (bus.skipped || bus.errors)
		errx(EXIT_FAILURE, "%s: a frame was skipped or a transfer failed", run->name);
	for (size_t chip = 0; chip < run->config->chip_count; chip++)
		check_light(run, chip);
	if (result.clocks < result.strategy_clocks[STRATEGY_MINIMUM] &&
	    !tally_can_be_beaten(&run->accounts[0].tallies[STRATEGY_MINIMUM]))
		errx(EXIT_FAILURE, "%s: the output beat the minimum, so that is wrong", run->name);
	output_free(run->output);
	run->hardware->ops->free(run->hardware);
	mapper_free(run->mapper);
	workload_free(run->workload);
	free(run->name);
	free(run);
	return result;
}
