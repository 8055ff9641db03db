#include <string.h>
#include <sysexits.h>

#include "daemon/base/log.h"
#include "daemon/base/memory.h"
#include "daemon/service/service.h"
#include "daemon/service/signals.h"
#include "daemon/service/tools/board_list.h"
#include "daemon/service/tools/check.h"
#include "daemon/service/tools/darken.h"
#include "daemon/service/tools/last_run.h"
#include "daemon/service/tools/scan.h"

static int fail(const struct problem *problem, int status)
{
	log_error("%s", problem->detail);
	return status;
}

static int scan(const struct options *options)
{
	struct problem problem;
	struct config *simulated = options->simulate ? setup_read_config(options, &problem) : NULL;

	if (options->simulate && !simulated)
		return fail(&problem, EX_CONFIG);

	struct hardware *hardware = setup_new_hardware(options, simulated);
	const struct survey_plan plan = { options->scan_device, options->probe };
	struct survey survey;
	bool scanned = survey_bus(&survey, hardware, &plan, &problem);

	if (scanned)
		scan_report(&survey, options->scan_device, stdout);
	hardware->ops->free(hardware);
	config_free(simulated);
	return scanned ? EX_OK : fail(&problem, EX_UNAVAILABLE);
}

static int reload(const struct options *options)
{
	struct problem problem;

	if (signals_ask_reload(options->pid, &problem))
		return EX_OK;
	return fail(&problem, problem.kind == PROBLEM_INVALID ? EX_CONFIG : EX_UNAVAILABLE);
}

/* Those that a crash left lit; else those of the configuration file; else those that ran last. */
static struct config *find_lit_chips(const struct options *options, struct problem *problem)
{
	if (options->simulate)
		return setup_read_config(options, problem);

	/* The two differ if the file is the service's, which its user may also have run by hand. */
	char *own_dir = options_state_dir(options), *state_dir = options_daemon_state_dir(options);
	struct config *config = last_run_read_if_lit(own_dir, options->config);

	if (!config && strcmp(own_dir, state_dir) != 0)
		config = last_run_read_if_lit(state_dir, options->config);
	if (!config)
		config = setup_read_config(options, problem);
	if (!config)
		config = last_run_read(state_dir);
	free(state_dir);
	free(own_dir);
	return config;
}

static int darken(const struct options *options)
{
	struct problem problem;
	struct config *config = find_lit_chips(options, &problem);

	if (!config)
		return fail(&problem, EX_CONFIG);

	struct hardware *hardware = setup_new_hardware(options, config);
	bool darkened = darken_chips(config, hardware, &problem);

	hardware->ops->free(hardware);
	config_free(config);
	return darkened ? EX_OK : fail(&problem, EX_UNAVAILABLE);
}

static void check(const struct options *options, const struct setup *setup)
{
	char *state_dir = options_daemon_state_dir(options);
	json_t *stored = setup_list_stored(setup);

	check_report_stored(stored, state_dir, stdout);
	check_report(setup->config, stdout);
	json_decref(stored);
	free(state_dir);
}

static int use_configuration(const struct options *options)
{
	struct problem problem;
	struct setup setup;
	bool done = true;

	if (!setup_load(&setup, options, &problem))
		return fail(&problem, EX_CONFIG);
	if (options->action == ACTION_CHECK)
		check(options, &setup);
	else
		done = service_run(options, &setup, &problem);
	setup_clear(&setup);
	return done ? EX_OK : fail(&problem, EX_UNAVAILABLE);
}

int main(int argc, char **argv)
{
	struct options options;
	struct problem problem;

	memory_tune_allocator();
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
	case ACTION_BOARDS:
		board_list_print(stdout);
		return EX_OK;
	case ACTION_SCAN:
		return scan(&options);
	case ACTION_RELOAD:
		return reload(&options);
	case ACTION_DARKEN:
		return darken(&options);
	default:
		return use_configuration(&options);
	}
}
