#include "tests/bench/motion/showing.h"

#include <err.h>
#include <math.h>

#include "daemon/base/memory.h"
#include "daemon/output/levels.h"
#include "daemon/output/output.h"
#include "tests/bench/motion/film.h"

#define NS_PER_S 1e9

enum {
	MOST_CHIPS = 5,
};

struct reading {
	uint64_t ns;
	struct bus_status bus;
};

struct showing {
	const struct config *config;
	struct settings settings;
	struct chip_tuning tunings[MOST_CHIPS];
	double white_ma[MOST_CHIPS][CHIP_MAX_LEDS];
	struct film *film;

	/* The simulator's operations, and copies of them that film each transfer. */
	struct hardware *hardware;
	const struct hardware_ops *plain_hardware_ops;
	const struct bus_ops *plain_bus_ops;
	struct hardware_ops hardware_ops;
	struct bus_ops bus_ops;

	struct output *output;
	uint64_t serial, sent_ns, exact_ns; /* the last is 0 while the newest frame is not exact */
	struct reading begun, ended;
};

static void film_leds(struct showing *showing, size_t chip, uint64_t ns)
{
	const struct chip_wiring *wiring = &showing->config->chips[chip].wiring;
	float steps[CHIP_MAX_LEDS] = { 0 };
	double ma[CHIP_MAX_LEDS];

	showing->plain_hardware_ops->measure(showing->hardware, chip, ma);
	for (unsigned led = 0; led < CHIP_MAX_LEDS; led++) {
		if (wiring->fitted[led])
			steps[led] = (float)(UINT8_MAX * pow(ma[led] / showing->white_ma[chip][led],
							     1 / showing->settings.gamma));
	}
	film_add(showing->film, REEL_LEDS, chip, ns, steps);
}

/* A real chip takes its levels byte by byte, so a transfer counts from its middle. */
static int transfer(struct bus *bus, uint8_t address, const struct bus_message *messages,
		    size_t count)
{
	struct showing *showing = CONTAINER_OF(bus->ops, struct showing, bus_ops);
	uint64_t start_ns = uv_hrtime();
	int error = showing->plain_bus_ops->transfer(bus, address, messages, count);
	uint64_t middle_ns = start_ns + (uv_hrtime() - start_ns) / 2;

	for (size_t chip = 0; chip < showing->config->chip_count; chip++) {
		if (showing->config->chips[chip].wiring.address == address)
			film_leds(showing, chip, middle_ns);
	}
	return error;
}

static struct bus *open_bus(struct hardware *hardware, const struct bus_config *config,
			    struct problem *problem)
{
	struct showing *showing = CONTAINER_OF(hardware->ops, struct showing, hardware_ops);
	struct bus *bus = showing->plain_hardware_ops->open_bus(hardware, config, problem);

	showing->plain_bus_ops = bus->ops;
	showing->bus_ops = *bus->ops;
	showing->bus_ops.transfer = transfer;
	bus->ops = &showing->bus_ops;
	return bus;
}

static void on_shown(void *context, struct output_progress progress)
{
	struct showing *showing = context;

	if (progress.exact == showing->serial)
		showing->exact_ns = uv_hrtime();
}

/* A chip that goes offline shows in the bus's errors at the end. */
static void on_chip_changed(void *context, size_t chip)
{
}

static void find_white(struct showing *showing, size_t chip)
{
	struct levels levels = { .chip = &showing->config->chips[chip] };
	struct chip_frame frame = { .settings = showing->tunings[chip].settings };
	struct gamma_curve curve = { 0 };

	gamma_curve_set(&curve, showing->settings.gamma);
	levels_tune(&levels, &curve, showing->settings.brightness,
		    showing->tunings[chip].current_ma);
	levels_fill(&levels, UINT8_MAX, &frame);
	levels_estimate(&levels.chip->wiring, &frame, showing->white_ma[chip]);
}

struct showing *showing_new(uv_loop_t *loop, const struct config *config, bool exact)
{
	struct showing *showing = memory_new(1, sizeof(*showing));
	struct output_listener listener = { on_shown, on_chip_changed, .context = showing };
	struct problem problem;

	if (config->chip_count > MOST_CHIPS || config->bus_count != 1)
		errx(EXIT_FAILURE, "a wall is one bus of up to %d chips", MOST_CHIPS);
	showing->config = config;
	showing->settings = config->settings;
	showing->settings.exact = exact;
	for (size_t chip = 0; chip < config->chip_count; chip++) {
		showing->tunings[chip] = config->chips[chip].tuning;
		find_white(showing, chip);
	}
	showing->film = film_new(config);
	showing->hardware = hardware_new_simulated(config);
	showing->plain_hardware_ops = showing->hardware->ops;
	showing->hardware_ops = *showing->hardware->ops;
	showing->hardware_ops.open_bus = open_bus;
	showing->hardware->ops = &showing->hardware_ops;
	showing->output = output_new(loop, config, showing->hardware, listener, &problem);
	if (!showing->output)
		errx(EXIT_FAILURE, "%s", problem.detail);
	return showing;
}

static void film_source(struct showing *showing, size_t chip, const uint8_t *rgb)
{
	const struct chip_config *config = &showing->config->chips[chip];
	float steps[CHIP_MAX_LEDS] = { 0 };

	for (unsigned led = 0; led < CHIP_MAX_LEDS; led++) {
		const struct led_place *place = &config->leds[led];

		if (!config->wiring.fitted[led])
			continue;

		const uint8_t *pixel =
			rgb + 3 * ((size_t)place->y * showing->config->width + place->x);
		enum led_color color = led_place_color(place, 0);

		steps[led] = color == LED_MONO ? levels_mono_value(pixel, showing->settings.mono)
					       : pixel[color];
	}
	film_add(showing->film, REEL_SOURCE, chip, showing->sent_ns, steps);
}

void showing_send(struct showing *showing, const uint8_t *rgb)
{
	showing->sent_ns = uv_hrtime();
	showing->exact_ns = 0;
	output_show(showing->output, ++showing->serial, rgb, &showing->settings, showing->tunings);
	for (size_t chip = 0; chip < showing->config->chip_count; chip++)
		film_source(showing, chip, rgb);
}

static struct reading read_bus(const struct showing *showing)
{
	struct reading reading = { uv_hrtime() };

	output_bus_status(showing->output, 0, &reading.bus);
	return reading;
}

void showing_begin_counting(struct showing *showing)
{
	showing->begun = read_bus(showing);
}

void showing_end_counting(struct showing *showing)
{
	showing->ended = read_bus(showing);
}

bool showing_is_exact(const struct showing *showing)
{
	return showing->exact_ns > 0;
}

static double frame_ns(const struct config *config)
{
	double clocks = 0;

	for (size_t chip = 0; chip < config->chip_count; chip++)
		clocks += chip_wiring_frame_clocks(&config->chips[chip].wiring);
	return clocks / config->buses[0].hz * NS_PER_S;
}

struct showing_result showing_finish(struct showing *showing)
{
	const struct reading *begun = &showing->begun, *ended = &showing->ended;

	if (read_bus(showing).bus.errors)
		errx(EXIT_FAILURE, "a transfer failed");
	output_free(showing->output);

	struct showing_result result = {
		.error = film_error(showing->film, begun->ns, ended->ns),
		.updates_per_second = (double)(ended->bus.frames - begun->bus.frames) * NS_PER_S /
				      (double)(ended->ns - begun->ns),
		.partial_frames = ended->bus.partial_frames,
		.settling =
			(double)(showing->exact_ns - showing->sent_ns) / frame_ns(showing->config),
	};

	showing->hardware->ops->free(showing->hardware);
	film_free(showing->film);
	free(showing);
	return result;
}
