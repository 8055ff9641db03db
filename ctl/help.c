#include "ctl/help.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "daemon/base/state_folder.h"

#define USAGE "Usage: ledmatrixctl [--url URL] [--token TOKEN] [--json] COMMAND ...\n"

static void print_examples(const char *lines)
{
	puts("\nExamples:");
	for (const char *end; (end = strchr(lines, '\n')); lines = end + 1)
		printf("  ledmatrixctl %.*s\n", (int)(end - lines), lines);
}

static void print_first_steps(void)
{
	print_examples("text Back at 14:00 color=orange\n"
		       "notify Doorbell seconds=10\n"
		       "clock\n"
		       "brightness 40\n"
		       "off\n"
		       "help playlist\n");
}

static void print_overview(void)
{
	const struct command_type *type;

	puts(USAGE);
	for (size_t i = 0; (type = catalog_at(i)); i++)
		printf("  %s %-*s %s\n", type->name, 31 - (int)strlen(type->name), type->usage,
		       type->summary);
	puts("\n"
	     "  --url URL          default: $LEDMATRIX_URL, or http://127.0.0.1:8420\n"
	     "  --token TOKEN      default: $LEDMATRIX_TOKEN, or on loopback the file \"token\"\n"
	     "                     in ~/.local/state/ledmatrixd or " STATE_FOLDER_OF_SERVICE "\n"
	     "  --json             print the daemon's answer; for watch, its events\n"
	     "  --timeout SECONDS  for each answer (default: 10)\n"
	     "  -h, --help         after a command: its keys and examples\n"
	     "  -V, --version\n"
	     "\n"
	     "KEY=VALUE may also be written --KEY VALUE. With no command, it is for set.");
	print_first_steps();
	puts("\n"
	     "Exit status: 0 success, 1 broken LEDs, 64 bad usage, 65 bad data, 66 no file,\n"
	     "68 unknown host, 69 no daemon, 73 not stored, 74 input or output failed,\n"
	     "75 try again, 76 not a ledmatrixd, 77 no permission.");
}

static void print_keys(unsigned groups)
{
	bool any_switch = false;

	puts("\nKeys, as KEY=VALUE or --KEY VALUE:");
	for (const struct key *key = NULL; (key = key_next(groups, key));) {
		printf("  %s=%-*s %s\n", key->name, 19 - (int)strlen(key->name),
		       key->value ? key->value : "true|false", key->meaning);
		any_switch |= !key->value;
	}
	if (any_switch)
		puts("For true and false, --KEY and --no-KEY are enough.");
}

void help_print(const struct command_type *type)
{
	if (!type) {
		print_overview();
		return;
	}
	printf("Usage: ledmatrixctl %s%s%s\n\n%c%s.\n", type->name, *type->usage ? " " : "",
	       type->usage, toupper((unsigned char)*type->summary), type->summary + 1);
	if (type->details)
		printf("\n%s", type->details);
	if (type->keys)
		print_keys(type->keys);
	print_examples(type->examples);
}

void help_print_start(void)
{
	fputs(USAGE, stdout);
	print_first_steps();
	putchar('\n');
}
