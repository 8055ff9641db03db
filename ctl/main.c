#include <errno.h>
#include <string.h>

#include "ctl/command.h"
#include "daemon/base/memory.h"
#include "daemon/base/state_folder.h"

struct command_type {
	const char *name, *usage, *summary;
	int (*run)(struct command *command);
	size_t least_words, most_words;
	bool takes_pairs;
};

static const struct command_type types[] = {
	{ "status", "", "the sign, its chips, layers and problems", command_status },
	{ "text", "TEXT [KEY=VALUE...]", "show a text; - reads standard input", command_text, 1, 1,
	  true },
	{ "clock", "[FORMAT] [KEY=VALUE...]", "show the time", command_clock, 0, 1, true },
	{ "show", "FILE [KEY=VALUE...]", "show an image; - reads standard input", command_show, 1,
	  1, true },
	{ "effect", "[NAME [KEY=VALUE...]]", "start an effect, or list them", command_effect, 0, 1,
	  true },
	{ "takedown", "", "give back the scene or playlist", command_takedown },
	{ "notify", "TEXT [KEY=VALUE...]", "show a text once, above everything", command_notify, 1,
	  1, true },
	{ "value", "[NAME [VALUE [ttl=N]]]", "set or print a live value, or list them",
	  command_value, 0, 2, true },
	{ "template", "TEXT [KEY=VALUE...]", "show a text with {NAME}s of live values",
	  command_template, 1, 1, true },
	{ "icon", "[NAME FILE]", "store an image as an icon, or list them", command_icon, 0, 2 },
	{ "stream", "[KEY=VALUE...]", "play raw frames or PPMs from standard input", command_stream,
	  0, 0, true },
	{ "clear", "[LAYER]", "remove one layer, or all", command_clear, 0, 1 },
	{ "set", "[KEY=VALUE...]", "change or print settings", command_set, 0, 0, true },
	{ "scene", "[show|save|delete NAME]", "use scenes, or list them", command_scene, 0, 2,
	  true },
	{ "test", "CHIP", "find open and short LEDs", command_test, 1, 1 },
	{ "names", "KIND", "list the names of layers, scenes, fonts...", command_names, 1, 1 },
	{ "url", "", "print the page's sign-in link", command_url },
	{ "watch", "[leds|canvas]", "show the panel in the terminal", command_watch, 0, 1 },
};

static int print_help(void)
{
	puts("Usage: ledmatrixctl [--url URL] [--token TOKEN] [--json] COMMAND ...\n");
	for (const struct command_type *type = types; type < types + ARRAY_LENGTH(types); type++)
		printf("  %s %-*s %s\n", type->name, 29 - (int)strlen(type->name), type->usage,
		       type->summary);
	puts("\n"
	     "  --url URL          default: $LEDMATRIX_URL, or http://127.0.0.1:8420\n"
	     "  --token TOKEN      default: $LEDMATRIX_TOKEN, or on loopback the file \"token\"\n"
	     "                     in ~/.local/state/ledmatrixd or " STATE_FOLDER_OF_SERVICE "\n"
	     "  --json             print the daemon's answer; for watch, its events\n"
	     "  --timeout SECONDS  for each answer (default: 10)\n"
	     "  --format FORMAT    for stream: raw gray, rgb or rgba (default: PPM, or rgb)\n"
	     "  --fps N            for stream: frames a second (default: as they come)\n"
	     "  --help, --version\n"
	     "\n"
	     "text, clock, template, show and effect put something up, in the place of the\n"
	     "last. KEY=VALUE is an option of the content, or a layer's property. With z or\n"
	     "layer=NAME (default: " DEFAULT_LAYER
	     ") they place a layer instead. set is for the sign,\n"
	     "or for chip=NAME or layer=NAME.\n"
	     "\n"
	     "  ledmatrixctl text 'Back at 14:00' color=ff8000\n"
	     "  ledmatrixctl notify Doorbell seconds=10\n"
	     "  ledmatrixctl set brightness=40\n"
	     "  ffmpeg -re -i clip.mp4 -f image2pipe -c:v ppm - | ledmatrixctl stream\n"
	     "\n"
	     "Exit status: 0 success, 1 broken LEDs, 64 bad usage, 65 bad data, 66 no file,\n"
	     "68 unknown host, 69 no daemon, 73 not stored, 74 input or output failed,\n"
	     "75 try again, 76 not a ledmatrixd, 77 no permission.");
	return EX_OK;
}

static const struct command_type *find_type(const char *name)
{
	const char *names[ARRAY_LENGTH(types)];

	for (size_t i = 0; i < ARRAY_LENGTH(types); i++)
		names[i] = types[i].name;

	int index = invocation_choose(name, "command", names, ARRAY_LENGTH(names));
	return index < 0 ? NULL : &types[index];
}

/* In `clock color=red`, the format is left out. A real one has a "%" before any "=". */
static bool omits_word(const struct command_type *type, const struct invocation *invocation)
{
	const char *word = invocation->word_count > 0 ? invocation->words[0] : "";

	return type->run == command_clock && word[strcspn(word, "%=")] == '=';
}

static int take_arguments(struct command *command, const struct command_type *type,
			  struct invocation *invocation)
{
	size_t count = invocation->word_count;

	if (count < type->least_words || (count > type->most_words && !type->takes_pairs))
		return fail(EX_USAGE, "usage: ledmatrixctl %s %s", type->name, type->usage);
	if (type->run != command_stream && (invocation->format || invocation->fps > 0))
		return fail(EX_USAGE, "--format and --fps are for stream, not %s", type->name);
	for (size_t i = 0; i < type->most_words; i++)
		command->words[i] =
			omits_word(type, invocation) ? NULL : invocation_take_word(invocation);
	return invocation_take_pairs(invocation, command->pairs);
}

static int run(const struct command_type *type, struct invocation *invocation)
{
	struct command command = { invocation, .pairs = json_object() };
	int status = take_arguments(&command, type, invocation);

	curl_global_init(CURL_GLOBAL_DEFAULT);
	if (status == EX_OK)
		status = remote_open(&command.remote, invocation);
	if (status == EX_OK)
		status = type->run(&command);
	remote_close(&command.remote);
	json_decref(command.pairs);
	curl_global_cleanup();
	return status;
}

static int dispatch(struct invocation *invocation)
{
	const char *name = invocation->command;

	if (invocation->help || (name && strcmp(name, "help") == 0))
		return print_help();
	if (invocation->version) {
		puts("ledmatrixctl " LEDMATRIX_VERSION);
		return EX_OK;
	}
	if (!name)
		return fail(EX_USAGE, "give a command, such as status; --help lists them");

	const struct command_type *type = find_type(name);
	return type ? run(type, invocation) : EX_USAGE;
}

int main(int argc, char **argv)
{
	struct invocation invocation;
	int status = invocation_parse(&invocation, argc, argv);

	if (status == EX_OK)
		status = dispatch(&invocation);
	if (fflush(stdout) != 0 || ferror(stdout))
		return fail(EX_IOERR, "cannot write standard output: %s", strerror(errno));
	return status;
}
