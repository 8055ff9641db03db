/* The daemon proper: puts the parts together on one loop and runs until it is told to stop. */
#pragma once

#include "daemon/canvas/canvas.h"
#include "daemon/config/config.h"
#include "daemon/options.h"

/* Takes over @canvas. False if it could not start. */
bool service_run(const struct options *options, const struct config *config, struct canvas *canvas,
		 struct problem *problem);
