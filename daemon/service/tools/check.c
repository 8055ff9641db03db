#include "daemon/service/tools/check.h"

#include <string.h>
#include <sys/param.h>

#include "daemon/base/memory.h"
#include "daemon/base/strings.h"
#include "daemon/config/load.h"
#include "daemon/config/overlay.h"

enum {
	DRAWING_COLUMNS = 96,
	DRAWING_ROWS = 48,
};

static const char NO_LED = '.';

/* Symbols come round again after 62 chips. */
static char symbol_of(size_t chip)
{
	static const char symbols[] =
		"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789";

	return symbols[chip % (sizeof(symbols) - 1)];
}

static const char *plural(size_t count, const char *ending)
{
	return count == 1 ? "" : ending;
}

static void draw_layout(const struct config *config, FILE *out)
{
	int scale =
		MAX(howmany(config->width, DRAWING_COLUMNS), howmany(config->height, DRAWING_ROWS));
	char cells[DRAWING_ROWS][DRAWING_COLUMNS];

	memset(cells, NO_LED, sizeof(cells));
	for (size_t i = 0; i < config->chip_count; i++) {
		const struct chip_config *chip = &config->chips[i];

		for (unsigned led = 0; led < CHIP_MAX_LEDS; led++) {
			if (chip->wiring.fitted[led])
				cells[chip->leds[led].y / scale][chip->leds[led].x / scale] =
					symbol_of(i);
		}
	}
	fprintf(out, "\nLayout (%c is no LED", NO_LED);
	if (scale > 1)
		fprintf(out, "; a character is %dx%d pixels", scale, scale);
	fputs(")\n", out);
	for (int row = 0; row < howmany(config->height, scale); row++)
		fprintf(out, "  %.*s\n", howmany(config->width, scale), cells[row]);
}

static unsigned count_leds(const struct chip_config *chip)
{
	unsigned count = 0;

	for (unsigned led = 0; led < CHIP_MAX_LEDS; led++)
		count += chip->wiring.fitted[led];
	return count;
}

static void list_chips(const struct config *config, FILE *out)
{
	int name_width = sizeof("Chip") - 1, bus_width = sizeof("Bus") - 1,
	    model_width = sizeof("ET61128") - 1;

	for (size_t i = 0; i < config->chip_count; i++) {
		const struct chip_config *chip = &config->chips[i];

		name_width = MAX(name_width, (int)strlen(chip->name));
		model_width = MAX(model_width, (int)strlen(chip->wiring.model->name));
		bus_width = MAX(bus_width, (int)strlen(config->buses[chip->bus].device));
	}
	fprintf(out,
		"\n     %-*s  %-*s  %-*s  Address  At         Pixels     LEDs      LED mA  Most "
		"mA\n",
		name_width, "Chip", model_width, "Model", bus_width, "Bus");
	for (size_t i = 0; i < config->chip_count; i++) {
		const struct chip_config *chip = &config->chips[i];
		char place[32], size[32];

		snprintf(place, sizeof(place), "%d, %d", chip->x, chip->y);
		snprintf(size, sizeof(size), "%dx%d", chip->width, chip->height);
		fprintf(out,
			"  %c  %-*s  %-*s  %-*s  0x%02X     %-9s  %-9s  %3u %-4s  %6.1f  %7.0f\n",
			symbol_of(i), name_width, chip->name, model_width, chip->wiring.model->name,
			bus_width, config->buses[chip->bus].device, chip->wiring.address, place,
			size, count_leds(chip), chip_config_has_color(chip) ? "RGB" : "mono",
			chip_wiring_full_ma(&chip->wiring, chip->tuning.current_ma),
			load_most_ma(chip));
	}
}

static void report_bus(const struct config *config, const struct bus_config *bus, FILE *out)
{
	unsigned clocks = 0;

	for (size_t i = 0; i < bus->chip_count; i++)
		clocks += chip_wiring_frame_clocks(&config->chips[bus->first_chip + i].wiring) +
			  bus->traits.message_overhead + bus->traits.transfer_overhead;
	fprintf(out, "  %s at %g kHz: ", bus->device, bus->hz / 1000.0);
	if (bus->chip_count == 0)
		fputs("no chips\n", out);
	else
		fprintf(out, "%zu chip%s, %.1f ms a frame, %.1f frames a second\n", bus->chip_count,
			plural(bus->chip_count, "s"), 1000.0 * clocks / bus->hz,
			(double)bus->hz / clocks);
}

static void report_current(const struct config *config, FILE *out)
{
	double total = 0;

	for (size_t i = 0; i < config->chip_count; i++)
		total += load_most_ma(&config->chips[i]);
	fprintf(out, "\nThe LEDs draw %.0f mA at most: the mean with all of them at full light.\n",
		total);
}

static void judge_packages(const struct chip_config *chip, double mw, FILE *out)
{
	const struct chip_model *model = chip->wiring.model;

	for (size_t i = 0; i < model->package_count; i++) {
		const struct chip_package *package = &model->packages[i];

		if (chip->package && chip->package != package)
			continue;
		fprintf(out, "; %s %s (%u mW)", mw > package->limit_mw ? "TOO HOT for" : "fine in",
			package->name, package->limit_mw);
		if (mw > package->limit_mw)
			fprintf(out, " above %g mA", load_bearable_ma(chip, package));
	}
}

static void report_heat(const struct config *config, FILE *out)
{
	fputs("\nEstimated heat in each chip, with every LED at full light\n", out);
	for (size_t i = 0; i < config->chip_count; i++) {
		const struct chip_config *chip = &config->chips[i];
		double mw = load_heat_mw(chip, config->settings.power_limit_ma);

		fprintf(out, "  %c  %4.0f mW at %g V", symbol_of(i), mw, chip->supply_v);
		judge_packages(chip, mw, out);
		fputc('\n', out);
	}
}

static void report_warnings(const struct config *config, FILE *out)
{
	size_t index, count = json_array_size(config->warnings);
	json_t *warning;

	fputc('\n', out);
	json_array_foreach(config->warnings, index, warning)
		fprintf(out, "Warning: %s\n", json_string_value(warning));
	if (count > 0)
		fprintf(out, "The configuration is valid, with %zu warning%s.\n", count,
			plural(count, "s"));
	else
		fputs("The configuration is valid.\n", out);
}

void check_report(const struct config *config, FILE *out)
{
	char *name = memory_copy_text(config->name);

	string_make_printable(name);
	fprintf(out, "%s: %dx%d pixels, %zu chip%s on %zu bus%s\n", name, config->width,
		config->height, config->chip_count, plural(config->chip_count, "s"),
		config->bus_count, plural(config->bus_count, "es"));
	free(name);
	draw_layout(config, out);
	if (config->chip_count > 0) {
		list_chips(config, out);
		fputs("\nCalculated rates when every LED changes (smaller changes go faster)\n",
		      out);
		for (size_t i = 0; i < config->bus_count; i++)
			report_bus(config, &config->buses[i], out);
		report_current(config, out);
		report_heat(config, out);
	}
	report_warnings(config, out);
}

void check_report_stored(const json_t *keys, const char *state_dir, FILE *out)
{
	size_t count = json_array_size(keys);

	if (count == 0)
		return;
	fputs("Set over the network, in place of the file's:", out);
	for (size_t i = 0; i < count; i++)
		fprintf(out, "%s %s", i ? "," : "", json_string_value(json_array_get(keys, i)));
	fprintf(out, " (%s/" OVERLAY_DOCUMENT ".json)\n\n", state_dir);
}
