#include "ctl/catalog.h"

#include <string.h>

#include "ctl/command.h"
#include "ctl/reading.h"
#include "daemon/base/memory.h"
#include "daemon/base/strings.h"

#define PUTS_UP "It replaces what was put up before, and stays until `ledmatrixctl takedown`.\n"
#define JOINS_WORDS                                                                                \
	"Several words make one text. With - or no text, it is read from a pipe.\n"                \
	"Put quotes round a text that has a word like KEY=VALUE in it.\n"

static const struct command_type types[] = {
	{ "text", "TEXT... [KEY=VALUE...]", "show a text", command_text, 1, 1, .literal_words = 1,
	  .word_kind = WORDS_TEXT, .keys = KEYS_TEXT | KEYS_MESSAGE,
	  .other_keys = PAIRS_GO_TO_DAEMON, .reads_pipe = true, .details = PUTS_UP JOINS_WORDS,
	  .examples = "text Back at 14:00 --color orange\n"
		      "text 21° icon=sun ttl=10m\n" },
	{ "clock", "[FORMAT] [KEY=VALUE...]", "show the time", command_clock, 0, 1,
	  .word_kind = WORDS_TEXT, .keys = KEYS_CLOCK | KEYS_TEXT | KEYS_MESSAGE,
	  .other_keys = PAIRS_GO_TO_DAEMON,
	  .details = PUTS_UP "FORMAT is as for date(1): %H:%M by default, or %I:%M for 12 hours.\n",
	  .examples = "clock\n"
		      "clock %a %H:%M --locale de\n"
		      "clock --face date_and_week\n" },
	{ "show", "FILE [KEY=VALUE...]", "show an image", command_show, 1, 1, .literal_words = 1,
	  .keys = KEYS_IMAGE | KEYS_MESSAGE, .other_keys = PAIRS_GO_TO_DAEMON, .reads_pipe = true,
	  .details = PUTS_UP
	  "FILE is a PNG, GIF, JPEG, WebP, BMP, PBM, PGM or PPM, or one raw frame.\n"
	  "With - or no FILE, it is read from a pipe.\n",
	  .examples = "show photo.jpg --fit cover\n" },
	{ "effect", "[NAME [KEY=VALUE...]]", "start an effect, or list them", command_effect, 0, 1,
	  .keys = KEYS_EFFECT | KEYS_MESSAGE, .other_keys = PAIRS_GO_TO_DAEMON,
	  .details = PUTS_UP "The list says which keys each effect has.\n",
	  .examples = "effect\n"
		      "effect plasma --palette ocean\n" },
	{ "template", "TEXT... [KEY=VALUE...]", "show a text with {NAME}s of live values",
	  command_template, 1, 1, .literal_words = 1, .word_kind = WORDS_TEXT,
	  .keys = KEYS_TEXT | KEYS_MESSAGE, .other_keys = PAIRS_GO_TO_DAEMON, .reads_pipe = true,
	  .details = "{NAME} follows `ledmatrixctl value NAME`, and {NAME:1} has one "
		     "decimal.\n" PUTS_UP JOINS_WORDS,
	  .examples = "template '{inside:1}°C' --icon thermometer\n" },
	{ "takedown", "", "give back the scene or playlist", command_takedown, .keys = KEYS_CHANGE,
	  .destroys = true,
	  .details = "Takes down what text, clock, template, show or effect put up.\n",
	  .examples = "takedown\n" },
	{ "notify", "TEXT... [KEY=VALUE...]", "show a text once, above everything", command_notify,
	  1, 1, .literal_words = 1, .word_kind = WORDS_TEXT,
	  .keys = KEYS_NOTIFICATION | KEYS_TEXT | KEYS_AREA | KEYS_CHANGE,
	  .other_keys = PAIRS_GO_TO_DAEMON, .reads_pipe = true,
	  .details = "It waits its turn, and then gives back what was there.\n" JOINS_WORDS,
	  .examples = "notify Dinner is ready\n"
		      "notify --wake Doorbell --icon bell --seconds 10\n" },
	{ "value", "[NAME [VALUE...]]", "set or print a live value, or list them", command_value, 0,
	  2, .literal_words = 2, .word_kind = WORDS_TEXT, .keys = KEYS_VALUE | KEYS_CHANGE,
	  .other_keys = PAIRS_GO_TO_DAEMON,
	  .details = "A template shows it as {NAME}. Several words make one value, and - reads it\n"
		     "from a pipe.\n",
	  .examples = "value inside 21.5 --ttl 10m\n"
		      "value status Back soon\n"
		      "value inside\n" },
	{ "icon", "[NAME [FILE]]", "show or store an icon, or list them", command_icon, 0, 2,
	  .keys = KEYS_TEXT | KEYS_MESSAGE,
	  .details =
		  "With FILE, it stores that image, for icon=NAME. Without, it shows the icon by\n"
		  "itself, and takes the keys below.\n",
	  .examples = "icon heart\n"
		      "icon photo photo.jpg\n" },
	{ "stream", "[KEY=VALUE...]", "play raw frames or PPMs from standard input", command_stream,
	  .keys = KEYS_STREAM | KEYS_IMAGE | KEYS_AREA | KEYS_LAYER,
	  .other_keys = PAIRS_GO_TO_DAEMON,
	  .details =
		  "Raw frames have the sign's size, or width and height. PPM and PGM images may\n"
		  "have any. For a video:\n"
		  "\n"
		  "  ffmpeg -re -i clip.mp4 -f image2pipe -c:v ppm - | ledmatrixctl stream\n",
	  .examples = "stream --format gray --fps 25 < frames.raw\n" },
	{ "clear", "[LAYER]", "remove one layer, or all", command_clear, 0, 1,
	  .keys = KEYS_CLEAR | KEYS_CHANGE, .destroys = true,
	  .details =
		  "To get the scene or playlist back, use takedown instead. To make the sign dark\n"
		  "and lose nothing, use off.\n",
	  .examples = "clear\n" },
	{ "on", "", "turn the sign on", command_on, .keys = KEYS_CHANGE,
	  .other_keys = PAIRS_GO_TO_DAEMON, .examples = "on\n" },
	{ "off", "", "turn the sign off", command_off, .keys = KEYS_CHANGE,
	  .other_keys = PAIRS_GO_TO_DAEMON,
	  .details = "What it shows is kept, and `ledmatrixctl on` brings it back.\n",
	  .examples = "off --transition-ms 2s\n" },
	{ "toggle", "", "turn it on if it is off, or else off", command_toggle, .keys = KEYS_CHANGE,
	  .other_keys = PAIRS_GO_TO_DAEMON, .examples = "toggle\n" },
	{ "brightness", "[PERCENT|+N|-N]", "change and print the brightness", command_brightness, 0,
	  1, .word_kind = WORDS_VERBS, .keys = KEYS_CHANGE,
	  .details = "PERCENT is 0 to 100. +N and -N are steps, which stop at 100 and at 0.\n",
	  .examples = "brightness 50\n"
		      "brightness -10\n" },
	{ "set", "[KEY=VALUE...]", "change and print settings", command_set, 0, ANY_NUMBER,
	  .word_kind = WORDS_VERBS, .keys = KEYS_SETTINGS | KEYS_SUBJECT | KEYS_WAIT,
	  .other_keys = ALL_GO_TO_DAEMON,
	  .details =
		  "KEY VALUE works too, and the word set may be left out. A chip or a layer has\n"
		  "keys of its own, which `ledmatrixctl get chip=NAME` or layer=NAME prints.\n",
	  .examples = "set brightness=40 gamma=2\n"
		      "set layer=frame color=red\n" },
	{ "get", "[KEY]", "print one setting, or all", command_get, 0, 1, .word_kind = WORDS_VERBS,
	  .keys = KEYS_SUBJECT,
	  .examples = "get\n"
		      "get gamma\n" },
	{ "scene", "[[show|save|delete] NAME]", "use scenes, or list them", command_scene, 0, 2,
	  .word_kind = WORDS_VERBS, .keys = KEYS_SCENE | KEYS_CHANGE,
	  .other_keys = PAIRS_GO_TO_DAEMON,
	  .details = "  [list]       list the scenes\n"
		     "  [show] NAME  show one, and stop the playlist\n"
		     "  save NAME    keep what is showing under this name\n"
		     "  delete NAME  delete one\n",
	  .examples = "scene save open --title 'Shop open'\n"
		      "scene open\n" },
	{ "playlist", "[ACTION ...]", "show scenes in turn, or list the turns", command_playlist, 0,
	  ANY_NUMBER, .word_kind = WORDS_VERBS, .keys = KEYS_PLAYLIST | KEYS_CHANGE,
	  .details =
		  "  [list]               list the entries\n"
		  "  set SCENE [TIME]...  replace them, and start\n"
		  "  add SCENE [TIME]...  add entries at the end\n"
		  "  remove N|SCENE...    remove entries\n"
		  "  start, stop          stopping leaves the present scene up\n"
		  "  next, previous       skip to that entry\n"
		  "  load FILE            replace it from JSON, as --json prints it; - is a pipe\n"
		  "  delete               remove all entries\n",
	  .examples = "playlist set open 30s news 1m\n"
		      "playlist add open\n"
		      "playlist stop\n" },
	{ "schedule", "[ACTION ...]", "change the sign at set times, or list them",
	  command_schedule, 0, ANY_NUMBER, .word_kind = WORDS_VERBS,
	  .keys = KEYS_RULE | KEYS_CHANGE,
	  .details = "  [list]                   list the rules\n"
		     "  add TIME [DAYS] WHAT...  add a rule, and keep the others\n"
		     "  remove N|TIME...         remove rules\n"
		     "  load FILE                replace it from JSON, as --json prints it\n"
		     "  delete                   remove all rules\n"
		     "\n"
		     "WHAT is on, off, brightness N, scene NAME, playlist or playlist stop.\n"
		     "After a change, the sign takes the state that the rules give for now.\n",
	  .examples = "schedule add 7:00 weekdays on scene open\n"
		      "schedule add 10pm off\n"
		      "schedule remove 2\n" },
	{ "status", "", "the sign, its chips, layers and problems", command_status,
	  .details = "An offline chip does not make it fail.\n", .examples = "status --json\n" },
	{ "test", "CHIP", "find open and short LEDs", command_test, 1, 1,
	  .details =
		  "`ledmatrixctl chips` lists the chips. If an LED is broken, the status is 1.\n",
	  .examples = "test panel\n" },
	{ "names", "KIND", "list the names of layers, scenes, fonts...", command_names, 1, 1,
	  .word_kind = WORDS_VERBS,
	  .details = "KIND is chips, effects, fonts, icons, layers, scenes or values.\n",
	  .examples = "names fonts\n" },
	{ "backup", "[FILE]", "save all that the sign stores", command_backup, 0, 1,
	  .details = "With no FILE, it makes ledmatrixd-DATE.tar.gz, or writes to the pipe if\n"
		     "there is one. FILE may also be a folder, or - for standard output.\n"
		     "A backup holds no token or password.\n",
	  .examples = "backup\n"
		      "backup sign.tar.gz\n" },
	{ "restore", "FILE [KEY=VALUE...]", "replace all that it stores with a backup",
	  command_restore, 1, 1, .keys = KEYS_RESTORE | KEYS_WAIT, .reads_pipe = true,
	  .destroys = true,
	  .details = "All of it is restored, or nothing changes.\n"
		     "With - or no FILE, it is read from a pipe.\n",
	  .examples = "restore sign.tar.gz\n"
		      "restore sign.tar.gz --no-config\n" },
	{ "url", "", "print the page's sign-in link", command_url,
	  .details =
		  "The link holds the token in use. In a terminal there is also a QR code of it,\n"
		  "for a phone.\n",
	  .examples = "url\n" },
	{ "watch", "[leds|canvas]", "show the panel in the terminal", command_watch, 0, 1,
	  .word_kind = WORDS_VERBS,
	  .details =
		  "leds is the light after brightness and gamma. q or Ctrl-C ends it. Into a pipe\n"
		  "it prints one picture, and with --json the events.\n",
	  .examples = "watch canvas\n" },
	{ "help", "[COMMAND]", "a command's keys and examples", NULL, 0, ANY_NUMBER,
	  .examples = "help text\n" },
};

static const struct alias {
	const char *name, *command, *first_word;
} aliases[] = {
	{ "image", "show" },           { "picture", "show" },
	{ "time", "clock" },           { "notification", "notify" },
	{ "settings", "set" },         { "scenes", "scene" },
	{ "effects", "effect" },       { "icons", "icon" },
	{ "values", "value" },         { "chips", "names", "chips" },
	{ "fonts", "names", "fonts" }, { "layers", "names", "layers" },
};

/* Guesses that have more than one meaning. */
static const struct hint {
	const char *guesses, *advice;
} hints[] = {
	{ "say message msg print write echo display",
	  "text shows words until they are replaced, and notify shows them once" },
	{ "power turn switch of", "use on, off or toggle" },
	{ "start stop pause play next skip",
	  "for the sign, use on or off; for the playlist, see `ledmatrixctl help playlist`" },
	{ "dim dimmer brighter", "use brightness -10 or brightness +10" },
	{ "export import", "use backup or restore" },
	{ "setup scan qr", "`sudo ledmatrixctl url` leads to the page, which sets the sign up" },
	{ "list ls", "use scenes, layers, effects, fonts, icons, values or chips" },
};

const struct command_type *catalog_at(size_t index)
{
	return index < ARRAY_LENGTH(types) ? &types[index] : NULL;
}

const struct command_type *catalog_find(const char *name, const char **first_word)
{
	for (size_t i = 0; i < ARRAY_LENGTH(aliases); i++) {
		if (strcasecmp(name, aliases[i].name) != 0)
			continue;
		name = aliases[i].command;
		if (first_word)
			*first_word = aliases[i].first_word;
	}
	for (size_t i = 0; i < ARRAY_LENGTH(types); i++) {
		if (strcasecmp(name, types[i].name) == 0)
			return &types[i];
	}
	return NULL;
}

static const char *advice_for(const char *name)
{
	for (size_t i = 0; i < ARRAY_LENGTH(hints); i++) {
		if (word_is_among(name, hints[i].guesses))
			return hints[i].advice;
	}
	return NULL;
}

int catalog_fail_unknown(const char *name)
{
	const char *names[ARRAY_LENGTH(types)], *advice = advice_for(name);
	char key[KEY_NAME_SIZE];

	if (advice)
		return fail(EX_USAGE, "unknown command \"%.80s\"; %s", name, advice);
	if (key_spell(name, strlen(name), key) && key_find(KEYS_TEXT, key))
		return fail(EX_USAGE, "%s is no command but a key, as in: text Hello %s=%s", name,
			    key, key_find(KEYS_TEXT, key)->value);
	for (size_t i = 0; i < ARRAY_LENGTH(types); i++)
		names[i] = types[i].name;

	const char *nearest = string_nearest(name, names, ARRAY_LENGTH(names));
	if (nearest && !catalog_find(nearest, NULL)->destroys)
		return fail(EX_USAGE, "unknown command \"%.80s\"; did you mean %s?", name, nearest);
	return fail(EX_USAGE, "unknown command \"%.80s\"; `ledmatrixctl help` lists them", name);
}

int catalog_fail_usage(const struct command_type *type)
{
	return fail(EX_USAGE, "usage: ledmatrixctl %s%s%s; see `ledmatrixctl help %s`", type->name,
		    *type->usage ? " " : "", type->usage, type->name);
}
