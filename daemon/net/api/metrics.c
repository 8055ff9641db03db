#include "daemon/net/api/metrics.h"

#include <stdio.h>
#include <string.h>

#include "daemon/base/memory.h"
#include "daemon/base/strings.h"

#define PREFIX "ledmatrixd_"

enum {
	MAX_LABELS = 3,
};

/*
 * One metric, taken from a JSON value. A boolean gives 0 or 1, and a list its length. Null gives no
 * sample.
 */
struct metric {
	const char *name; /* a counter if it ends with _total, else a gauge */
	const char *key;  /* NULL for the constant 1 */
	const char *help;
	double per_unit;        /* how many of the JSON's units make the base unit, if not 1 */
	const char *good_word;  /* for a text: the one that counts as 1 */
	const char *each_label; /* for an object: the label that its keys go in */
	const char *within;     /* the member that has @key, if not the item itself */
};

/* The metrics of one object, or of each object in a list. */
struct section {
	const char *key; /* NULL for the status itself */
	const struct metric *metrics;
	struct {
		const char *name, *key;
	} labels[MAX_LABELS];
};

static const struct metric build_metrics[] = {
	{ "build_info", NULL, "The daemon's version." },
	{ 0 },
};

static const struct metric identity_metrics[] = {
	{ "sign_info", NULL, "The sign's name." },
	{ 0 },
};

static const struct metric sign_metrics[] = {
	{ "simulated", "simulated", "Whether the chips are simulated." },
	{ "uptime_seconds", "uptime_seconds", "Time since the daemon started." },
	{ "current_amperes", "power_ma", "Estimated current of all LEDs.", 1000 },
	{ "power_share_ratio", "power_share", "What the power limit leaves of the brightness." },
	{ "layers", "layers", "Layers on the canvas." },
	{ "storage_problems", "storage_problems", "Problems with the stored state." },
	{ 0 },
};

static const struct metric canvas_metrics[] = {
	{ "canvas_width_pixels", "width", "Width of the canvas." },
	{ "canvas_height_pixels", "height", "Height of the canvas." },
	{ 0 },
};

static const struct metric frame_metrics[] = {
	{ "frames_received_total", "received", "Updates of layers, from any sender." },
	{ "frames_rendered_total", "rendered", "Frames composited." },
	{ "frames_shown_total", "shown", "Rendered frames that the chips have caught up with." },
	{ 0 },
};

static const struct metric settings_metrics[] = {
	{ "on", "on", "Whether the sign is on." },
	{ "brightness_ratio", "brightness", "Brightness, from 0 to 1.", 100 },
	{ "gamma", "gamma", "The power to which pixel values are raised." },
	{ "current_limit_amperes", "power_limit_ma", "The power limit, if there is one.", 1000 },
	{ 0 },
};

static const struct metric bus_metrics[] = {
	{ "bus_up", "state", "Whether the bus is open.", .good_word = "online" },
	{ "bus_clock_hertz", "hz", "Configured clock rate." },
	{ "bus_frames_total", "frames", "Frames written." },
	{ "bus_frames_skipped_total", "skipped", "Frames replaced before their turn." },
	{ "bus_put_off_frames_total", "frames", "Frames written with small changes put off.",
	  .within = "put_off" },
	{ "bus_put_off_leds", "leds", "LEDs whose change is put off.", .within = "put_off" },
	{ "bus_put_off_steps", "steps", "The largest change that is put off, in sRGB steps of 255.",
	  .within = "put_off" },
	{ "bus_transfers_total", "transfers", "I2C transfers." },
	{ "bus_messages_total", "messages", "I2C messages." },
	{ "bus_clocks_total", "clocks", "Clock cycles on the wire." },
	{ "bus_errors_total", "errors", "Transfers that failed." },
	{ "bus_busy_seconds_total", "busy_seconds", "Time spent in transfers." },
	{ "bus_measured_clock_hertz", "hz", "Measured clock rate.", .within = "measured" },
	{ "bus_measured_message_overhead_seconds", "message_overhead_us",
	  "Measured pause for each message.", 1e6, .within = "measured" },
	{ "bus_measured_transfer_overhead_seconds", "transfer_overhead_us",
	  "Measured pause for each transfer.", 1e6, .within = "measured" },
	{ 0 },
};

static const struct metric chip_metrics[] = {
	{ "chip_up", "state", "Whether the chip answers.", .good_word = "online" },
	{ "chip_current_amperes", "power_ma", "Estimated current of the chip's LEDs.", 1000 },
	{ "chip_frames_total", "frames", "Frames written to the chip." },
	{ "chip_clocks_total", "clocks", "Clock cycles spent on the chip." },
	{ "chip_errors_total", "errors", "Transfers to the chip that failed." },
	{ "chip_resets_total", "resets", "Times that the chip was found to have been reset." },
	{ 0 },
};

static const struct metric input_metrics[] = {
	{ "input_packets_total", "packets", "Packets received." },
	{ "input_frames_total", "frames", "Frames made of the packets." },
	{ "input_packets_dropped_total", "dropped", "Packets dropped.", .each_label = "reason" },
	{ "input_senders", "senders", "Senders that the input knows now." },
	{ 0 },
};

static const struct metric mqtt_metrics[] = {
	{ "mqtt_connected", "state", "Whether the broker is connected.", .good_word = "connected" },
	{ 0 },
};

static const struct section sections[] = {
	{ NULL, build_metrics, { { "version", "version" } } },
	{ NULL, identity_metrics, { { "name", "name" } } },
	{ NULL, sign_metrics },
	{ "canvas", canvas_metrics },
	{ "frames", frame_metrics },
	{ "settings", settings_metrics },
	{ "buses", bus_metrics, { { "bus", "device" } } },
	{ "chips", chip_metrics, { { "chip", "name" }, { "model", "model" }, { "bus", "bus" } } },
	{ "inputs", input_metrics, { { "protocol", "protocol" }, { "listen", "listen" } } },
	{ "mqtt", mqtt_metrics },
};

struct writer {
	FILE *out;
	const struct section *section;
	const struct metric *metric;
	bool introduced; /* the metric has its HELP and TYPE */
};

static void write_label(FILE *out, size_t index, const char *name, const char *value)
{
	fprintf(out, "%c%s=\"", index == 0 ? '{' : ',', name);
	for (; value && *value; value++) {
		if (strchr("\\\"\n", *value))
			fputc('\\', out);
		fputc(*value == '\n' ? 'n' : *value, out);
	}
	fputc('"', out);
}

static void write_labels(const struct writer *writer, const json_t *item, const char *member)
{
	const struct section *section = writer->section;
	size_t count = 0;

	for (; count < MAX_LABELS && section->labels[count].name; count++)
		write_label(writer->out, count, section->labels[count].name,
			    json_string_value(json_object_get(item, section->labels[count].key)));
	if (member)
		write_label(writer->out, count++, writer->metric->each_label, member);
	if (count > 0)
		fputc('}', writer->out);
}

static double number_of(const struct metric *metric, const json_t *value)
{
	if (json_is_string(value))
		return strcmp(json_string_value(value), metric->good_word) == 0;
	if (json_is_array(value))
		return (double)json_array_size(value);
	if (json_is_boolean(value))
		return json_is_true(value);
	return json_number_value(value) / (metric->per_unit > 0 ? metric->per_unit : 1);
}

static void write_sample(struct writer *writer, const json_t *item, const char *member,
			 const json_t *value)
{
	const struct metric *metric = writer->metric;

	if (!writer->introduced)
		fprintf(writer->out, "# HELP " PREFIX "%s %s\n# TYPE " PREFIX "%s %s\n",
			metric->name, metric->help, metric->name,
			string_ends_with(metric->name, "_total") ? "counter" : "gauge");
	writer->introduced = true;
	fprintf(writer->out, PREFIX "%s", metric->name);
	write_labels(writer, item, member);
	fprintf(writer->out, " %.15g\n", number_of(metric, value));
}

static void write_item(struct writer *writer, const json_t *item)
{
	const struct metric *metric = writer->metric;
	const json_t *holder = metric->within ? json_object_get(item, metric->within) : item;
	json_t *value = metric->key ? json_object_get(holder, metric->key) : json_true();
	const char *member;
	json_t *part;

	if (metric->each_label) {
		json_object_foreach(value, member, part)
			write_sample(writer, item, member, part);
	} else if (value && !json_is_null(value)) {
		write_sample(writer, item, NULL, value);
	}
}

static void write_section(FILE *out, const struct section *section, const json_t *status)
{
	const json_t *source = section->key ? json_object_get(status, section->key) : status;

	for (const struct metric *metric = section->metrics; metric->name; metric++) {
		struct writer writer = { out, section, metric };

		if (json_is_object(source))
			write_item(&writer, source);
		for (size_t i = 0; i < json_array_size(source); i++)
			write_item(&writer, json_array_get(source, i));
	}
}

char *metrics_format(const json_t *status, size_t *length)
{
	char *text = NULL;
	FILE *out = memory_require(open_memstream(&text, length));

	for (size_t i = 0; i < ARRAY_LENGTH(sections); i++)
		write_section(out, &sections[i], status);
	fclose(out);
	return memory_require(text);
}
