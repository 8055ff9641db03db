#include <sysexits.h>

#include "daemon/base/log.h"
#include "daemon/canvas/recipe.h"
#include "daemon/inputs/inputs.h"
#include "daemon/mqtt/mqtt.h"
#include "daemon/options.h"
#include "daemon/service.h"
#include "daemon/text/fonts.h"
#include "daemon/tools/check.h"
#include "daemon/tools/scan.h"

static int fail(const struct problem *problem, int status)
{
	log_error("%s", problem->detail);
	return status;
}

static int scan(const struct options *options)
{
	struct config *demo = options->simulate ? config_demo() : NULL;
	struct hardware *hardware = demo ? hardware_new_simulated(demo) : hardware_new_linux();
	struct problem problem;
	bool scanned = scan_bus(hardware, options->scan_device, stdout, &problem);

	hardware->ops->free(hardware);
	config_free(demo);
	return scanned ? EX_OK : fail(&problem, EX_UNAVAILABLE);
}

/* The canvas with the configuration's layers on it, or NULL. */
static struct canvas *first_canvas(const struct config *config, struct fonts *fonts,
				   struct problem *problem)
{
	struct canvas *canvas = canvas_new(config, fonts);

	if (recipe_put_all(config->layers, canvas, moment_now(), problem))
		return canvas;
	canvas_free(canvas);
	return NULL;
}

static int check_or_run(const struct options *options)
{
	const char *path = options_config_path(options);
	struct problem problem;
	struct config *config = path ? config_load(path, &problem) : config_demo();
	int status = EX_OK;

	if (!config)
		return fail(&problem, EX_CONFIG);

	bool parts_valid = inputs_check(config, &problem) && mqtt_check(config, &problem);
	struct fonts *fonts = parts_valid ? fonts_new(config->fonts, &problem) : NULL;
	struct canvas *canvas = fonts ? first_canvas(config, fonts, &problem) : NULL;

	if (!canvas) {
		problem_locate(&problem, "%s", path ? path : "the demo wall");
		status = fail(&problem, EX_CONFIG);
	} else if (options->action == ACTION_CHECK) {
		check_report(config, stdout);
		canvas_free(canvas);
	} else if (!service_run(options, config, canvas, &problem)) {
		status = fail(&problem, EX_UNAVAILABLE);
	}
	fonts_free(fonts);
	config_free(config);
	return status;
}

int main(int argc, char **argv)
{
	struct options options;
	struct problem problem;

	if (!options_parse(&options, argc, argv, &problem)) {
		log_error("%s", problem.detail);
		log_info("ledmatrixd --help lists the options");
		return EX_USAGE;
	}

	switch (options.action) {
	case ACTION_HELP:
		options_print_help(stdout);
		return EX_OK;
	case ACTION_VERSION:
		puts("ledmatrixd " LEDMATRIX_VERSION);
		return EX_OK;
	case ACTION_SCAN:
		return scan(&options);
	default:
		return check_or_run(&options);
	}
}
