#include "tests/unit/output/rig.h"

#include <errno.h>
#include <math.h>

#include "daemon/base/color.h"
#include "daemon/base/log.h"
#include "daemon/base/memory.h"
#include "tests/unit/quoted.h"

#define PATIENCE_NS 20000000000ULL

const char rig_five_models[] =
	"{'buses': [{'device': '/dev/i2c-1', 'hz': 100000, 'chips': ["
	" {'model': 'ET61128', 'address': '0x2A'},"
	" {'model': 'ET61629', 'address': '0x3C', 'x': 16},"
	" {'model': 'ET6144', 'address': '0x32', 'x': 32},"
	" {'model': 'ET6296Y', 'address': '0x63', 'x': 44},"
	" {'model': 'ET6038', 'address': '0x3A', 'x': 53, 'channels': 6, 'lines': 6}]}]}";

static atomic_uint log_lines;

/* Linked in place of the daemon's own. */
void log_line(int priority, const char *format, ...)
{
	log_lines++;
}

unsigned rig_log_lines(void)
{
	return log_lines;
}

static int bus_transfer(struct bus *base, uint8_t address, const struct bus_message *messages,
			size_t count)
{
	struct rig_bus *bus = CONTAINER_OF(base, struct rig_bus, bus);

	while (bus->gated_address == address) {
		bus->at_gate = true;
		uv_sleep(1);
	}
	bus->at_gate = false;
	if (bus->missing)
		return -ENODEV;

	int error = bus->simulated->ops->transfer(bus->simulated, address, messages, count);

	bus->timeouts += error == -ETIMEDOUT;
	if (bus->transferred)
		bus->transferred(bus);
	return error;
}

static void bus_wait_us(struct bus *base, unsigned microseconds)
{
	struct bus *simulated = CONTAINER_OF(base, struct rig_bus, bus)->simulated;

	simulated->ops->wait_us(simulated, microseconds);
}

static void bus_close(struct bus *base)
{
	struct bus *simulated = CONTAINER_OF(base, struct rig_bus, bus)->simulated;

	simulated->ops->close(simulated);
}

static struct bus *open_bus(struct hardware *hardware, const struct bus_config *config,
			    struct problem *problem)
{
	static const struct bus_ops ops = { bus_transfer, bus_wait_us, bus_close };
	struct rig *rig = CONTAINER_OF(hardware, struct rig, hardware);
	struct rig_bus *bus = &rig->buses[config - rig->config->buses];

	if (bus->missing) {
		problem_describe(problem, PROBLEM_UNAVAILABLE, "no bus %s", config->device);
		return NULL;
	}
	bus->simulated = rig->simulated->ops->open_bus(rig->simulated, config, problem);
	bus->bus = (struct bus){ .ops = &ops, .traits = config->traits };
	bus->opens++;
	return &bus->bus;
}

static bool claim_address(struct bus *bus, uint8_t address, struct problem *problem)
{
	if (CONTAINER_OF(bus, struct rig_bus, bus)->owned_address == address)
		return problem_set(problem, PROBLEM_UNAVAILABLE, "a driver owns 0x%02X", address);
	return true;
}

static int pin_set(struct pin *pin, bool high)
{
	struct rig_line *line = CONTAINER_OF(pin, struct rig_line, pin);

	if (line->broken)
		return -EIO;
	line->sets++;
	line->rises += high && !line->high;
	line->high = high;
	return line->cut ? 0 : line->simulated->ops->set(line->simulated, high);
}

static void pin_close(struct pin *pin)
{
	struct pin *simulated = CONTAINER_OF(pin, struct rig_line, pin)->simulated;

	simulated->ops->close(simulated);
}

static struct rig_line *find_line(struct rig *rig, const char *name, struct problem *problem)
{
	struct rig_line *line = &rig->lines[strtoul(name + strlen("GPIO"), NULL, 10)];

	if (!line->missing)
		return line;
	problem_describe(problem, PROBLEM_UNAVAILABLE, "no line %s", name);
	return NULL;
}

static struct pin *open_input(struct hardware *hardware, const char *name, struct problem *problem)
{
	struct rig *rig = CONTAINER_OF(hardware, struct rig, hardware);

	if (!find_line(rig, name, problem))
		return NULL;
	return rig->simulated->ops->open_input(rig->simulated, name, problem);
}

static struct pin *open_output(struct hardware *hardware, const char *name, bool high,
			       struct problem *problem)
{
	static const struct pin_ops ops = { .set = pin_set, .close = pin_close };
	struct rig *rig = CONTAINER_OF(hardware, struct rig, hardware);
	struct rig_line *line = find_line(rig, name, problem);

	if (!line)
		return NULL;
	line->simulated =
		rig->simulated->ops->open_output(rig->simulated, name, high && !line->cut, problem);
	line->pin = (struct pin){ .ops = &ops, .edge_fd = -1 };
	line->high = high;
	return &line->pin;
}

static void measure(struct hardware *hardware, size_t chip, double ma[CHIP_MAX_LEDS])
{
	struct hardware *simulated = CONTAINER_OF(hardware, struct rig, hardware)->simulated;

	simulated->ops->measure(simulated, chip, ma);
}

struct config *rig_parse(const char *text)
{
	char *json = with_double_quotes(text);
	struct problem problem;
	struct config *config = config_parse(json, strlen(json), "rig", &problem);

	free(json);
	if (!config)
		fail_msg("%s", problem.detail);
	return config;
}

struct rig *rig_new(const char *config)
{
	struct rig *rig = memory_new(1, sizeof(*rig));

	rig->config = rig_parse(config);
	rig->simulated = hardware_new_simulated(rig->config);
	rig->ops = (struct hardware_ops){ .open_bus = open_bus,
					  .claim_address = claim_address,
					  .open_output = open_output,
					  .open_input = open_input,
					  .measure = measure };
	rig->hardware.ops = &rig->ops;
	rig->intervals = (struct output_intervals){ RIG_NEVER_NS, RIG_NEVER_NS, RIG_SOON_NS };
	rig->canvas_size = 3 * (size_t)rig->config->width * (size_t)rig->config->height;
	rig->canvas = memory_new(rig->canvas_size, 1);
	rig->settings = (struct settings){ .on = true, .brightness = 100, .gamma = 1 };
	for (size_t chip = 0; chip < rig->config->chip_count; chip++)
		rig->tunings[chip] = rig->config->chips[chip].tuning;
	assert_int_equal(uv_loop_init(&rig->loop), 0);
	assert_int_equal(uv_async_init(&rig->loop, &rig->keep_alive, NULL), 0);
	rig_scribble(rig);
	return rig;
}

static void on_shown(void *context, struct output_progress progress)
{
	struct rig *rig = context;

	assert_in_range(progress.shown, rig->shown, rig->serial);
	assert_in_range(progress.exact, rig->exact, progress.shown);
	assert_true(progress.shown > rig->shown || progress.exact > rig->exact);
	rig->shown = progress.shown;
	rig->exact = progress.exact;
}

static void on_chip_changed(void *context, size_t chip)
{
	((struct rig *)context)->changes[chip]++;
}

static void on_rewritten(void *context)
{
	((struct rig *)context)->rewrites++;
}

static void on_interrupted(void *context, size_t chip)
{
	((struct rig *)context)->interrupts[chip]++;
}

bool rig_start(struct rig *rig)
{
	struct output_listener listener = { on_shown, on_chip_changed, on_rewritten, on_interrupted,
					    rig };

	rig->output =
		output_prepare(&rig->loop, rig->config, &rig->hardware, listener, &rig->problem);
	if (rig->output)
		output_start(rig->output, rig->intervals);
	return rig->output != NULL;
}

void rig_light(struct rig *rig)
{
	assert_true(rig_start(rig));
	rig_show(rig);
}

void rig_stop(struct rig *rig)
{
	output_free(rig->output);
	rig->output = NULL;
	uv_run(&rig->loop, UV_RUN_NOWAIT);
}

void rig_free(struct rig *rig)
{
	uv_close((uv_handle_t *)&rig->keep_alive, NULL);
	rig_stop(rig);
	assert_int_equal(uv_loop_close(&rig->loop), 0);
	for (size_t chip = 0; chip < rig->config->chip_count; chip++)
		assert_string_equal(sim_chip_last_misuse(rig_chip(rig, chip)), "");
	rig->simulated->ops->free(rig->simulated);
	config_free(rig->config);
	free(rig->canvas);
	free(rig);
}

static void scribble_one_bit(struct rig *rig, const struct chip_config *chip)
{
	for (int y = chip->y; y < chip->y + chip->height; y++) {
		for (int x = chip->x; x < chip->x + chip->width; x++)
			memset(&rig->canvas[3 * (size_t)(y * rig->config->width + x)],
			       255 * (int)random_below(&rig->seed, 2), 3);
	}
}

void rig_scribble(struct rig *rig)
{
	for (size_t i = 0; i < rig->canvas_size; i += 3)
		memset(&rig->canvas[i], (int)random_below(&rig->seed, 256), 3);
	for (size_t chip = 0; chip < rig->config->chip_count; chip++) {
		if (chip_model_is_one_bit(rig->config->chips[chip].wiring.model))
			scribble_one_bit(rig, &rig->config->chips[chip]);
	}
}

void rig_send(struct rig *rig)
{
	output_show(rig->output, ++rig->serial, rig->canvas, &rig->settings, rig->tunings);
}

void rig_show(struct rig *rig)
{
	rig_send(rig);
	rig_await(rig, rig->shown == rig->serial);
}

void rig_turn(struct rig *rig, uint64_t start_ns, const char *condition)
{
	if (uv_hrtime() - start_ns > PATIENCE_NS)
		fail_msg("waited in vain for %s", condition);
	uv_sleep(1);
	uv_run(&rig->loop, UV_RUN_NOWAIT);
}

static void on_done(struct chip_task *done)
{
	struct rig_task *task = CONTAINER_OF(done, struct rig_task, task);

	assert_true(task->pending);
	task->pending = false;
	task->order = ++task->rig->tasks_done;
}

void rig_submit(struct rig *rig, struct rig_task *task, enum chip_task_kind kind, size_t chip)
{
	*task = (struct rig_task){ .task = { .kind = kind, .chip = chip, .done = on_done },
				   .rig = rig,
				   .pending = true };
	output_submit(rig->output, &task->task);
	assert_true(task->pending);
}

bool rig_run(struct rig *rig, struct rig_task *task, enum chip_task_kind kind, size_t chip)
{
	rig_submit(rig, task, kind, chip);
	rig_await(rig, !task->pending);
	return task->task.succeeded;
}

void rig_breathe(struct rig *rig, size_t chip, unsigned led, unsigned level, unsigned ms,
		 unsigned repeat)
{
	struct breathing breathing = { 0 };

	breathing_compile(&breathing.leds[led], &(struct breathing_ramp){ level, level, ms }, 1);
	breathing.leds[led].repeat = (uint8_t)repeat;
	output_set_breathing(rig->output, chip, &breathing);
}

struct sim_chip *rig_chip(struct rig *rig, size_t chip)
{
	return hardware_simulated_chip(rig->simulated, chip);
}

struct chip_status rig_chip_status(struct rig *rig, size_t chip)
{
	struct chip_status status;

	output_chip_status(rig->output, chip, &status);
	return status;
}

struct bus_status rig_bus_status(struct rig *rig, size_t bus)
{
	struct bus_status status;

	output_bus_status(rig->output, bus, &status);
	return status;
}

double rig_measure_ma(struct rig *rig, size_t chip)
{
	double ma[CHIP_MAX_LEDS];
	double total = 0;

	measure(&rig->hardware, chip, ma);
	for (unsigned led = 0; led < CHIP_MAX_LEDS; led++)
		total += ma[led];
	return total;
}

static double wanted_light(const struct rig *rig, const struct led_place *place)
{
	const uint8_t *pixel = &rig->canvas[3 * (place->y * rig->config->width + place->x)];
	unsigned value = place->color == LED_MONO ? color_luma(pixel[0], pixel[1], pixel[2])
						  : pixel[place->color];

	if (!rig->settings.on)
		return 0;
	return pow(value / 255.0, rig->settings.gamma) * rig->settings.brightness / 100;
}

bool rig_chip_is_right(struct rig *rig, size_t chip)
{
	const struct chip_config *config = &rig->config->chips[chip];
	const struct chip_wiring *wiring = &config->wiring;
	double full_ma = chip_wiring_full_ma(wiring, rig->tunings[chip].current_ma);
	double share = 1.0 / wiring->model->level_divisor / chip_wiring_scan_lines(wiring);
	double half_level_ma = 0.501 * fmax(full_ma, chip_wiring_current_ma(wiring, 0)) * share;
	double white_ma = full_ma * wiring->model->level_max * share;
	double ma[CHIP_MAX_LEDS];

	/* Such a chip is off by a step of its duty at most. */
	if (chip_model_is_one_bit(wiring->model))
		half_level_ma = chip_wiring_current_ma(wiring, 0) * share;
	measure(&rig->hardware, chip, ma);
	for (unsigned led = 0; led < CHIP_MAX_LEDS; led++) {
		double light = wiring->fitted[led] ? wanted_light(rig, &config->leds[led]) : 0;

		if (fabs(ma[led] - light * white_ma) > half_level_ma)
			return false;
	}
	return true;
}

void rig_assert_all_right(struct rig *rig)
{
	for (size_t chip = 0; chip < rig->config->chip_count; chip++) {
		if (!rig_chip_is_right(rig, chip))
			fail_msg("chip %zu does not show frame %u", chip, (unsigned)rig->serial);
	}
}

static bool all_are_right(struct rig *rig)
{
	for (size_t chip = 0; chip < rig->config->chip_count; chip++) {
		if (!rig_chip_status(rig, chip).online || !rig_chip_is_right(rig, chip))
			return false;
	}
	return true;
}

void rig_await_all_right(struct rig *rig)
{
	rig_await(rig, all_are_right(rig));
}

void rig_assert_offline(struct rig *rig, size_t chip, const char *reason)
{
	struct chip_status status = rig_chip_status(rig, chip);

	assert_false(status.online);
	assert_contains(status.problem.detail, reason);
}
