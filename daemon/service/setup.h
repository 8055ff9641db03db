/* What follows from the command line and one reading of the configuration. It opens no device. */
#pragma once

#include "daemon/output/hardware/hardware.h"
#include "daemon/service/options.h"
#include "daemon/show/canvas/canvas.h"

struct setup {
	struct config *config;
	struct endpoint listen;
	struct fonts *fonts;
	struct hardware *hardware;
	struct canvas *canvas; /* with the configuration's layers, until a sign takes it over */
};

/* The problem starts with the file's name, and leaves nothing to clear. */
bool setup_load(struct setup *setup, const struct options *options, struct problem *problem);
void setup_clear(struct setup *setup);
struct canvas *setup_take_canvas(struct setup *setup);

/* Two steps of setup_load(), for a tool that needs only the chips. */

/* The file that the options name, or else the demo wall. NULL on a problem. */
struct config *setup_read_config(const struct options *options, struct problem *problem);
/* Linux's, or with --simulate the chips of @config. */
struct hardware *setup_new_hardware(const struct options *options, const struct config *config);
