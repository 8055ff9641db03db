#include "daemon/service/options.h"

#include <getopt.h>
#include <string.h>
#include <unistd.h>

#include "daemon/base/file.h"
#include "daemon/base/memory.h"
#include "daemon/base/state_folder.h"
#include "daemon/base/strings.h"
#include "daemon/config/boards.h"
#include "daemon/config/endpoint.h"

#define DEFAULT_CONFIG "/etc/ledmatrixd/config.json"

static const struct option long_options[] = {
	{ "config", required_argument, NULL, 'c' },
	{ "simulate", optional_argument, NULL, 's' },
	{ "listen", required_argument, NULL, 'l' },
	{ "state-dir", required_argument, NULL, 'd' },
	{ "check", no_argument, NULL, 'k' },
	{ "scan", required_argument, NULL, 'n' },
	{ "probe", no_argument, NULL, 'p' },
	{ "boards", no_argument, NULL, 'b' },
	{ "reload", required_argument, NULL, 'r' },
	{ "darken", no_argument, NULL, 'o' },
	{ "help", no_argument, NULL, 'h' },
	{ "version", no_argument, NULL, 'v' },
	{ 0 },
};

void options_print_help(FILE *out)
{
	fputs("Usage: ledmatrixd [--config FILE] [--simulate] [--listen HOST:PORT] [--state-dir "
	      "DIR]\n"
	      "       ledmatrixd --simulate BOARD [--config FILE]\n"
	      "       ledmatrixd --boards\n"
	      "       ledmatrixd --check [--config FILE] [--state-dir DIR]\n"
	      "       ledmatrixd --scan DEVICE [--probe]\n"
	      "       ledmatrixd --reload PID\n"
	      "       ledmatrixd --darken [--config FILE] [--state-dir DIR]\n"
	      "\n"
	      "Shows one canvas on many I2C LED driver chips, and serves its API and control "
	      "page.\n"
	      "\n"
	      "  --config FILE       the configuration (default: " DEFAULT_CONFIG ")\n"
	      "  --simulate [BOARD]  use simulated chips: those of --config, that board, or else\n"
	      "                      a demo wall. With both, the board is there for a scan to "
	      "find\n"
	      "  --boards            list the boards that can be named\n"
	      "  --listen HOST:PORT  instead of the configuration's (default: 127.0.0.1:8420)\n"
	      "  --state-dir DIR     for tokens and stored state (default: $STATE_DIRECTORY,\n"
	      "                      or else ledmatrixd in the XDG state folder)\n"
	      "  --check             open no device: validate, draw the layout, and print\n"
	      "                      frame rates, the most current and the heat\n"
	      "  --scan DEVICE       find the chips on a bus such as /dev/i2c-1, and print a\n"
	      "                      configuration to start from\n"
	      "  --probe             let the scan read IDs where that would switch a port\n"
	      "                      expander, at 0x38 to 0x3B\n"
	      "  --reload PID        have that daemon read its configuration again, as SIGHUP\n"
	      "                      does, and wait for the outcome\n"
	      "  --darken            turn off the LEDs that a crashed daemon left lit\n"
	      "  --help, --version\n"
	      "\n"
	      "Exit status: 0 success, 64 bad usage, 69 a device, the port or the state folder\n"
	      "cannot be used, 78 bad configuration.\n",
	      out);
}

static bool fail_unknown(const char *argument, struct problem *problem)
{
	const char *names[ARRAY_LENGTH(long_options) - 1];

	for (size_t i = 0; i < ARRAY_LENGTH(names); i++)
		names[i] = long_options[i].name;

	const char *nearest =
		string_nearest(argument + strspn(argument, "-"), names, ARRAY_LENGTH(names));
	if (nearest)
		return problem_set(problem, PROBLEM_INVALID,
				   "unknown option %s; did you mean --%s?", argument, nearest);
	return problem_set(problem, PROBLEM_INVALID, "unknown option %s", argument);
}

static bool set_action(struct options *options, enum action action, struct problem *problem)
{
	if (options->action != ACTION_RUN && options->action != action)
		return problem_set(
			problem, PROBLEM_INVALID,
			"give only one of --check, --scan, --boards, --reload, --darken, --help "
			"and --version");
	options->action = action;
	return true;
}

static bool take_listen(struct options *options, struct problem *problem)
{
	struct endpoint trial = { 0 };

	options->listen = optarg;
	if (endpoint_parse(&trial, "127.0.0.1:0", problem) &&
	    endpoint_parse(&trial, optarg, problem))
		return true;
	problem_locate(problem, "--listen");
	return false;
}

static bool take_pid(struct options *options, struct problem *problem)
{
	char *end;
	long number = strtol(optarg, &end, 10);

	options->pid = (pid_t)number;
	return (!*end && number > 0 && number == options->pid) ||
	       problem_set(problem, PROBLEM_INVALID,
			   "--reload takes the daemon's process ID, not \"%s\"", optarg);
}

static bool take_board(struct options *options, const char *name, struct problem *problem)
{
	options->board = boards_find(name, problem);
	if (!options->board)
		problem_locate(problem, "--simulate");
	return options->board;
}

/* A path is more likely a configuration that lacks its --config. */
static bool could_name_a_board(const char *argument)
{
	return argument && *argument != '-' && !strchr(argument, '/') &&
	       !strcasestr(argument, ".json");
}

static bool check_together(const struct options *options, struct problem *problem)
{
	if (options->probe && options->action != ACTION_SCAN)
		return problem_set(problem, PROBLEM_INVALID, "--probe goes with --scan");
	return true;
}

static bool take_option(struct options *options, int option, const char *argument,
			struct problem *problem)
{
	switch (option) {
	case 'c':
		options->config = optarg;
		return true;
	case 's':
		options->simulate = true;
		return !optarg || take_board(options, optarg, problem);
	case 'p':
		options->probe = true;
		return true;
	case 'b':
		return set_action(options, ACTION_BOARDS, problem);
	case 'l':
		return take_listen(options, problem);
	case 'd':
		options->state_dir = optarg;
		return true;
	case 'k':
		return set_action(options, ACTION_CHECK, problem);
	case 'n':
		options->scan_device = optarg;
		return set_action(options, ACTION_SCAN, problem);
	case 'r':
		return take_pid(options, problem) && set_action(options, ACTION_RELOAD, problem);
	case 'o':
		return set_action(options, ACTION_DARKEN, problem);
	case 'h':
		return set_action(options, ACTION_HELP, problem);
	case 'v':
		return set_action(options, ACTION_VERSION, problem);
	case ':':
		return problem_set(problem, PROBLEM_INVALID, "%s needs a value", argument);
	default:
		return fail_unknown(argument, problem);
	}
}

bool options_parse(struct options *options, int argc, char **argv, struct problem *problem)
{
	*options = (struct options){ .action = ACTION_RUN };
	for (;;) {
		const char *argument = argv[optind];
		int option = getopt_long(argc, argv, "+:h", long_options, NULL);

		if (option == -1)
			break;
		if (!take_option(options, option, argument, problem))
			return false;
		/* getopt takes an optional value only after "=". */
		if (option == 's' && !options->board && could_name_a_board(argv[optind]) &&
		    !take_board(options, argv[optind++], problem))
			return false;
	}
	if (optind < argc)
		return problem_set(
			problem, PROBLEM_INVALID,
			"unexpected argument \"%s\"; a configuration goes after --config",
			argv[optind]);
	return check_together(options, problem);
}

const char *options_config_path(const struct options *options)
{
	return options->config || options->simulate ? options->config : DEFAULT_CONFIG;
}

char *options_state_dir(const struct options *options)
{
	const char *systemd = getenv("STATE_DIRECTORY");

	if (options->state_dir)
		return memory_copy_text(options->state_dir);
	if (systemd && *systemd)
		return memory_format("%.*s", (int)strcspn(systemd, ":"), systemd);
	return state_folder_of_user();
}

static bool means_the_service(const struct options *options)
{
	const char *path = options_config_path(options), *systemd = getenv("STATE_DIRECTORY");

	if (options->action == ACTION_RUN || options->state_dir || (systemd && *systemd) || !path)
		return false;

	char *given = file_resolve(path), *usual = file_resolve(DEFAULT_CONFIG);
	bool same = strcmp(given, usual) == 0;

	free(usual);
	free(given);
	return same && access(STATE_FOLDER_OF_SERVICE, F_OK) == 0;
}

char *options_daemon_state_dir(const struct options *options)
{
	return means_the_service(options) ? memory_copy_text(STATE_FOLDER_OF_SERVICE)
					  : options_state_dir(options);
}
