/*
 * From the canvas to the chips. Each bus has a thread, which always takes the newest frame.
 * Everything here is called, and calls back, on the loop's thread, and never waits for a bus.
 */
#pragma once

#include <uv.h>

#include "chips/chip.h"
#include "daemon/output/hardware/hardware.h"
#include "daemon/output/meter.h"

/* The serials of the newest frames that all chips have reached, but for those that are offline. */
struct output_progress {
	uint64_t shown; /* they hold it whole, or have gone on to a later one */
	uint64_t exact; /* they have held it whole, or a later one */
};

struct output_listener {
	/* Either serial has risen. */
	void (*shown)(void *context, struct output_progress progress);
	/* The state or the error of config.chips[@chip] is another now. */
	void (*chip_changed)(void *context, size_t chip);
	/* A chip was mended, or has a part of a frame. May be NULL. */
	void (*rewritten)(void *context);
	/* The IRQ line says that the programs of config.chips[@chip] have ended. May be NULL. */
	void (*interrupted)(void *context, size_t chip);
	void *context;
};

struct chip_status {
	bool online;
	struct problem problem; /* why not */
	uint64_t frames;        /* that changed something on it */
	uint64_t clocks, errors;
	uint64_t resets; /* found by the health check */
	double power_ma; /* estimated mean LED current of the newest frame */
};

/* The small changes that a bus has left for later, since frames come faster than it can write. */
struct put_off {
	unsigned leds;
	double steps; /* the largest, as in triage.h */
};

struct bus_status {
	bool open;
	struct problem problem;  /* why not */
	uint64_t frames;         /* written */
	uint64_t skipped;        /* replaced by a newer one before their turn */
	uint64_t partial_frames; /* written with something put off */
	struct put_off put_off;  /* of the last one written */
	uint64_t transfers, messages, clocks, errors;
	uint64_t busy_ns; /* spent in transfers */
	struct meter_reading measured;
	struct bus_traits traits; /* as configured, less what the adapter has refused */
	struct adapter adapter;
};

/* How often chips are looked after. Each is above 0. */
struct output_intervals {
	uint64_t check_ns;   /* a readable chip is asked whether it was reset */
	uint64_t refresh_ns; /* a write-only chip is written anew */
	uint64_t retry_ns;   /* an offline chip, or an IRQ line that fails, is tried again */
};

extern const struct output_intervals output_default_intervals;

struct output;

/*
 * Does all that can fail, which is to make the buses' threads, and touches no hardware. So a new
 * output can be prepared while an old one still has the buses. @config and @hardware must outlive
 * the output, which does not by itself keep @loop running.
 */
struct output *output_prepare(uv_loop_t *loop, const struct config *config,
			      struct hardware *hardware, struct output_listener listener,
			      struct problem *problem);
/*
 * Opens the buses and GPIO lines. Nothing is written before the first frame. One that cannot be
 * opened makes its chips offline and is tried again. Until now, only output_free() may be called.
 */
void output_start(struct output *output, struct output_intervals intervals);
/* Both steps, with the default intervals. */
struct output *output_new(uv_loop_t *loop, const struct config *config, struct hardware *hardware,
			  struct output_listener listener, struct problem *problem);
/* Darkens the LEDs and waits for the threads. The loop must run once more. Takes NULL. */
void output_free(struct output *output);

/*
 * Hands over a frame: the canvas as RGB, and one tuning for each of config.chips. @serial rises
 * from call to call, starting above 0. Allocates nothing.
 */
void output_show(struct output *output, uint64_t serial, const uint8_t *rgb,
		 const struct settings *settings, const struct chip_tuning *tunings);
/* Has nothing put off until frame @serial, which may be still to come, is exact. */
void output_insist(struct output *output, uint64_t serial);

/*
 * Fills a canvas of RGB with each LED's light, 255 being its chip's full current: as measured
 * in the simulator, or else as last written.
 */
void output_read_leds(struct output *output, uint8_t *rgb);
/* The same, but 255 is white as brightness and power limit leave it, so dim shades are kept. */
void output_read_undimmed(struct output *output, uint8_t *rgb);
void output_chip_status(struct output *output, size_t chip, struct chip_status *status);
void output_bus_status(struct output *output, size_t bus, struct bus_status *status);
/* False, with the problem of the first, if there are buses and none is open. */
bool output_has_a_bus(struct output *output, struct problem *problem);
/* The device of a bus whose thread has been at one chip for longer than @patience_ns, or NULL. */
const char *output_hung_bus(struct output *output, uint64_t patience_ns);
/* The share of the brightness, up to 1, that the power limit left to the newest frame. */
double output_power_share(const struct output *output);

/* The next two take effect with the next output_show(). */

/* As chip_set_breathing(). The programs outlast resets, unplugging and being off. */
void output_set_breathing(struct output *output, size_t chip, const struct breathing *breathing);
/* Has every LED of the chip take the grey @value instead of its pixel; -1 ends that. */
void output_set_override(struct output *output, size_t chip, int value);

enum chip_task_kind {
	CHIP_TASK_READ_REGISTERS,
	CHIP_TASK_RESET,           /* and show the picture again */
	CHIP_TASK_TEST_LEDS,       /* likewise */
	CHIP_TASK_CLEAR_INTERRUPT, /* the output sends this itself */
};

struct chip_task {
	enum chip_task_kind kind;
	size_t chip; /* its model can do it */
	/* Called once, never from within output_submit(), and at the latest from output_free(). */
	void (*done)(struct chip_task *task);

	/* The outcome. A chip that is offline is PROBLEM_UNAVAILABLE; off, PROBLEM_CONFLICT. */
	bool succeeded;
	struct problem problem;
	union {
		struct chip_registers registers;
		struct chip_led_faults faults;
	};

	/* The output's. */
	struct chip_task *next;
	uint64_t after_posts;
};

/* Runs @task on its bus after the frames so far. It is the caller's again once it is done. */
void output_submit(struct output *output, struct chip_task *task);
