#include "tests/bench/clocks/run.h"

#include <err.h>
#include <math.h>

#include "chips/sim/sim.h"
#include "daemon/base/memory.h"
#include "daemon/output/levels.h"
#include "daemon/output/output.h"

#define NS_PER_S 1e9
#define PATIENCE_NS 60000000000ULL
/* Of one level's current, so that the next level up or down never passes. */
#define LIGHT_TOLERANCE 0.25

enum {
	MOST_CHIPS = 5,
};

enum phase {
	PHASE_SET_UP,
	PHASE_COUNTING,
	PHASE_OVER,
};

/* What a chip should hold, and what the other strategies have paid to get it there. */
struct account {
	struct levels levels;
	struct chip_frame frame;
	struct tally tallies[STRATEGY_COUNT];
};

struct run {
	const struct config *config;
	const char *name;
	struct workload *workload;
	bool still;
	struct hardware *hardware;
	struct output *output;
	struct chip_tuning tunings[MOST_CHIPS];
	struct account accounts[MOST_CHIPS];

	enum phase phase;
	uint64_t phase_ns; /* when it began */
	uint64_t serial, shown;
	uint64_t set_up_clocks;
	struct run_result result;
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

static void open_account(struct account *account, const struct config *config, size_t index)
{
	const struct chip_config *chip = &config->chips[index];
	struct gamma_curve curve = { 0 };

	gamma_curve_set(&curve, config->settings.gamma);
	account->levels.chip = chip;
	account->frame.settings = chip->tuning.settings;
	levels_tune(&account->levels, &curve, config->settings.brightness, chip->tuning.current_ma);
	for (enum strategy strategy = 0; strategy < STRATEGY_COUNT; strategy++)
		account->tallies[strategy] = tally_begin(strategy, chip->wiring.model->name);
}

struct run *run_new(const struct config *config, enum workload_kind kind, bool still)
{
	struct run *run = memory_new(1, sizeof(*run));

	if (config->chip_count > MOST_CHIPS || config->bus_count != 1)
		errx(EXIT_FAILURE, "a wall is one bus of up to %d chips", MOST_CHIPS);
	run->config = config;
	run->name = workload_name(kind);
	run->workload = workload_new(kind, config);
	run->still = still;
	run->hardware = hardware_new_simulated(config);
	for (size_t chip = 0; chip < config->chip_count; chip++) {
		run->tunings[chip] = config->chips[chip].tuning;
		open_account(&run->accounts[chip], config, chip);
	}
	return run;
}

static void show_next(struct run *run)
{
	const uint8_t *rgb = workload_next(run->workload);

	output_show(run->output, ++run->serial, rgb, &run->config->settings, run->tunings);
	for (size_t chip = 0; chip < run->config->chip_count; chip++) {
		struct account *account = &run->accounts[chip];
		struct chip_frame before = account->frame;

		levels_render(&account->levels, rgb, run->config->width, &account->frame);
		for (size_t i = 0; i < STRATEGY_COUNT && run->phase == PHASE_COUNTING; i++)
			tally_add(&account->tallies[i], before.levels, account->frame.levels);
	}
}

static void on_shown(void *context, uint64_t serial)
{
	((struct run *)context)->shown = serial;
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

static void enter(struct run *run, enum phase phase)
{
	uint64_t now_ns = uv_hrtime();

	if (phase == PHASE_COUNTING)
		run->set_up_clocks = clocks_so_far(run);
	run->result = (struct run_result){ .frames = run->serial - 1,
					   .clocks = clocks_so_far(run) - run->set_up_clocks,
					   .seconds = (double)(now_ns - run->phase_ns) / NS_PER_S };
	run->phase = phase;
	run->phase_ns = now_ns;
}

bool run_advance(struct run *run)
{
	uint64_t age_ns = uv_hrtime() - run->phase_ns;

	if (age_ns > PATIENCE_NS)
		errx(EXIT_FAILURE, "%s: a frame was never shown", run->name);
	if (run->shown < run->serial)
		return true;
	if (run->phase == PHASE_SET_UP && age_ns >= set_up_ns())
		enter(run, PHASE_COUNTING);
	else if (run->phase == PHASE_COUNTING && age_ns >= counting_ns())
		enter(run, PHASE_OVER);
	/* A frame that changes no LED may be shown at once. */
	while (run->phase == PHASE_COUNTING && !run->still && run->shown == run->serial)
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
	for (unsigned led = 0; led < CHIP_MAX_LEDS; led++) {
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
	for (size_t chip = 0; chip < run->config->chip_count; chip++) {
		check_light(run, chip);
		for (size_t i = 0; i < STRATEGY_COUNT; i++)
			result.strategy_clocks[i] += tally_clocks(&run->accounts[chip].tallies[i]);
	}
	if (result.clocks < result.strategy_clocks[STRATEGY_MINIMUM])
		errx(EXIT_FAILURE, "%s: the output beat the minimum, so that is wrong", run->name);
	output_free(run->output);
	run->hardware->ops->free(run->hardware);
	workload_free(run->workload);
	free(run);
	return result;
}
