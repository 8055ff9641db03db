/*
 * What follows from the command line, one reading of the configuration's file, and the keys that
 * were set over it. It opens no device.
 */
#pragma once

#include "daemon/config/overlay.h"
#include "daemon/output/hardware/hardware.h"
#include "daemon/service/options.h"
#include "daemon/show/canvas/canvas.h"

struct setup {
	struct overlay_file file;
	json_t *overlay;     /* by key, the values that are in use in place of the file's */
	json_t *passed_over; /* by key, why a stored value is not */

	struct config *config;
	struct endpoint listen;
	struct fonts *fonts;
	struct hardware *hardware;
	struct canvas *canvas; /* with the configuration's layers, until a sign takes it over */
};

/* A problem leaves nothing to clear. */

/*
 * Reads the file, and the overlay's document from the state folder. A stored key that does not work
 * with the file is passed over with a warning, since only a sign that runs can be set up again.
 */
bool setup_load(struct setup *setup, const struct options *options, struct problem *problem);
/* Likewise, with the @document in hand. It fails rather than pass over a key that @running uses. */
bool setup_reload(struct setup *setup, const struct options *options, const struct setup *running,
		  const json_t *document, struct problem *problem);
/* The file of @running, with exactly @overlay. The problem starts with the key. */
bool setup_vary(struct setup *setup, const struct options *options, const struct setup *running,
		const json_t *overlay, struct problem *problem);
void setup_clear(struct setup *setup);
struct canvas *setup_take_canvas(struct setup *setup);
/* The keys of setup.overlay, as a list. */
json_t *setup_list_stored(const struct setup *setup);

/* Two steps of setup_load(), for a tool that needs only the chips. */

/* NULL on a problem. */
struct config *setup_read_config(const struct options *options, struct problem *problem);
/* Linux's, or with --simulate the chips of @config. */
struct hardware *setup_new_hardware(const struct options *options, const struct config *config);
