/* The command status. */
#include <math.h>

#include "ctl/command.h"
#include "daemon/base/memory.h"

static void print_headline(const struct remote *remote)
{
	static const struct {
		const char *name;
		double seconds;
	} units[] = { { "days", 86400 }, { "h", 3600 }, { "min", 60 }, { "s", 1 } };
	const json_t *status = remote->status;
	const char *name = text_at(status, "name");
	double uptime = number_at(status, "uptime_seconds");
	size_t unit = 0;

	while (unit + 1 < ARRAY_LENGTH(units) && uptime < 2 * units[unit].seconds)
		unit++;
	print_line("%s%sledmatrixd %s at %s, up %.0f %s", name, *name ? ": " : "",
		   text_at(status, "version"), remote->peer.address.url,
		   floor(uptime / units[unit].seconds), units[unit].name);
}

static void print_summary(const struct remote *remote, const json_t *settings)
{
	const json_t *status = remote->status;
	size_t chips = json_array_size(json_object_get(status, "chips"));
	double share = number_at(status, "power_share");

	print_headline(remote);
	print_line("%dx%d pixels on %zu %schip%s, %g frames a second", remote->width,
		   remote->height, chips,
		   json_is_true(json_object_get(status, "simulated")) ? "simulated " : "",
		   chips == 1 ? "" : "s", number_at(json_object_get(status, "frames"), "fps"));
	print_line("%s, brightness %g%%, about %.0f mA",
		   json_is_true(json_object_get(settings, "on")) ? "On" : "Off",
		   number_at(settings, "brightness"), number_at(status, "power_ma"));
	if (share < 1)
		print_line("The power limit dims it to %.0f%%", share * 100);
}

static void print_messages(const json_t *layers)
{
	const json_t *layer;
	size_t index;

	json_array_foreach(layers, index, layer) {
		if (json_object_get(layer, "put_up"))
			print_line("The %s \"%s\" is put up, until `ledmatrixctl takedown`",
				   text_at(layer, "type"), text_at(layer, "name"));
	}
}

/* Prints @list with a column for each of @keys, which ends with NULL. Takes over @headings. */
static void print_list(const json_t *list, json_t *headings, const char *const *keys)
{
	json_t *rows = json_pack("[o]", headings);
	const json_t *entry;
	size_t index;

	json_array_foreach(list, index, entry) {
		json_t *row = json_array();

		for (const char *const *key = keys; *key; key++)
			json_array_append_new(row, json_pack("O?", json_object_get(entry, *key)));
		json_array_append_new(rows, row);
	}
	if (json_array_size(list) == 0) {
		json_decref(rows);
		return;
	}
	putchar('\n');
	print_table(rows);
}

/* @key of @object in units of @per_unit, or a dash if it is not known. */
static json_t *figure_at(const json_t *object, const char *key, double per_unit, const char *unit)
{
	if (!json_is_number(json_object_get(object, key)))
		return json_string("-");
	return json_sprintf("%.0f %s", number_at(object, key) / per_unit, unit);
}

static void print_put_off(const json_t *bus)
{
	const json_t *put_off = json_object_get(bus, "put_off");
	double leds = number_at(put_off, "leds");

	if (leds > 0)
		print_line("%s is behind, and puts off changes of up to %.0f in 255 on %g LED%s",
			   text_at(bus, "device"), ceil(number_at(put_off, "steps")), leds,
			   leds == 1 ? "" : "s");
}

static void print_buses(const json_t *buses)
{
	const json_t *bus;
	size_t index;

	if (json_array_size(buses) == 0)
		return;

	json_t *rows =
		json_pack("[[sssss]]", "BUS", "RATE", "MEASURED", "PER MESSAGE", "PER TRANSFER");

	json_array_foreach(buses, index, bus) {
		const json_t *measured = json_object_get(bus, "measured");
		json_t *row = json_pack("[soooo]", text_at(bus, "device"),
					figure_at(bus, "hz", 1000, "kHz"),
					figure_at(measured, "hz", 1000, "kHz"),
					figure_at(measured, "message_overhead_us", 1, "us"),
					figure_at(measured, "transfer_overhead_us", 1, "us"));

		json_array_append_new(rows, row);
	}
	putchar('\n');
	print_table(rows);
	json_array_foreach(buses, index, bus)
		print_put_off(bus);
}

static void print_parts(const json_t *status, const json_t *layers)
{
	static const char *const chip_keys[] = { "name",  "model",  "bus", "address",
						 "state", "errors", NULL };
	static const char *const input_keys[] = { "protocol", "listen", NULL };
	static const char *const layer_keys[] = { "name",   "type", "x",      "y", "width",
						  "height", "z",    "sender", NULL };

	print_list(json_object_get(status, "chips"),
		   json_pack("[ssssss]", "CHIP", "MODEL", "BUS", "ADDRESS", "STATE", "ERRORS"),
		   chip_keys);
	print_buses(json_object_get(status, "buses"));
	print_list(json_object_get(status, "inputs"), json_pack("[ss]", "INPUT", "LISTEN"),
		   input_keys);
	print_list(layers,
		   json_pack("[ssssssss]", "LAYER", "TYPE", "X", "Y", "WIDTH", "HEIGHT", "Z",
			     "SENDER"),
		   layer_keys);
}

static void collect_errors(json_t *problems, const json_t *list, const char *name_key)
{
	const json_t *entry;
	size_t index;

	json_array_foreach(list, index, entry) {
		if (*text_at(entry, "error"))
			json_array_append_new(problems,
					      json_sprintf("%s: %s", text_at(entry, name_key),
							   text_at(entry, "error")));
	}
}

/* Problems are printed last, so that they stay on the screen. */
static void print_problems(const json_t *status)
{
	json_t *problems = json_array();
	const json_t *problem;
	size_t index;

	collect_errors(problems, json_object_get(status, "buses"), "device");
	collect_errors(problems, json_object_get(status, "chips"), "name");
	collect_errors(problems, json_object_get(status, "inputs"), "protocol");
	if (*text_at(json_object_get(status, "mqtt"), "error"))
		json_array_append_new(
			problems, json_sprintf("MQTT: %s",
					       text_at(json_object_get(status, "mqtt"), "error")));
	json_array_extend(problems, json_object_get(status, "storage_problems"));

	puts(json_array_size(problems) ? "\nProblems:" : "\nNo problems.");
	json_array_foreach(problems, index, problem) {
		char *text = value_to_text(problem);

		print_line("  %s", text);
		free(text);
	}
	json_decref(problems);
}

static void print_first_step(const json_t *status)
{
	if (json_array_size(json_object_get(status, "chips")) > 0)
		return;
	if (json_is_true(json_object_get(json_object_get(status, "setup"), "remote")))
		puts("There are no chips yet. `sudo ledmatrixctl url` leads to the page that adds "
		     "them.");
	else
		puts("There are no chips yet. `sudo ledmatrixd --scan /dev/i2c-1` finds them.");
}

int command_status(struct command *command)
{
	const struct remote *remote = &command->remote;
	json_t *settings = NULL, *layers = NULL;

	if (command->invocation->json) {
		print_json(remote->status);
		return EX_OK;
	}

	int status = command_fetch(command, "/settings", &settings);
	if (status == EX_OK)
		status = command_fetch(command, "/layers", &layers);
	if (status == EX_OK) {
		print_summary(remote, settings);
		print_messages(layers);
		print_parts(remote->status, layers);
		print_problems(remote->status);
		print_first_step(remote->status);
	}
	json_decref(layers);
	json_decref(settings);
	return status;
}
