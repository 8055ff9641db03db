#include "daemon/config/warnings.h"

#include <sys/param.h>

#include "daemon/base/memory.h"
#include "daemon/config/load.h"
#include "daemon/config/zone.h"

#define warn(warnings, ...) add_warning(warnings, memory_format(__VA_ARGS__))

static void add_warning(json_t *warnings, char *text)
{
	json_array_append_new(warnings, json_text_or_null(text));
	free(text);
}

/* Different chips may drive different colours of one pixel. A mono LED counts as all three. */
static void warn_of_overlap(const struct config *config, const struct chip_config *chip,
			    const struct chip_config **owners, json_t *warnings)
{
	bool warned = false;

	for (unsigned led = 0; led < CHIP_MAX_LEDS; led++) {
		const struct led_place *place = &chip->leds[led];
		size_t pixel = (size_t)place->y * (size_t)config->width + place->x;

		for (unsigned color = LED_RED; color <= LED_BLUE; color++) {
			const struct chip_config **owner = &owners[3 * pixel + color];

			if (!chip->wiring.fitted[led] ||
			    (place->color != color && place->color != LED_MONO))
				continue;
			if (*owner && *owner != chip && !warned) {
				warn(warnings,
				     "\"%s\" overlaps \"%s\" at %u, %u, so both show the same "
				     "pixels; set x and y to move it",
				     chip->name, (*owner)->name, place->x, place->y);
				warned = true;
			}
			*owner = chip;
		}
	}
}

static unsigned most_leds_on_a_line(const struct chip_wiring *wiring)
{
	unsigned counts[CHIP_MAX_LEDS] = { 0 }, most = 0;

	for (unsigned led = 0; led < chip_model_led_count(wiring->model); led++) {
		unsigned line = chip_model_led_line(wiring->model, led);

		counts[line] += wiring->fitted[led];
		most = MAX(most, counts[line]);
	}
	return most;
}

static void warn_of_currents(const struct chip_config *chip, json_t *warnings)
{
	const struct chip_wiring *wiring = &chip->wiring;
	const struct chip_model *model = wiring->model;
	unsigned code = chip_wiring_code_at_most(wiring, chip->max_current_ma);
	unsigned leds = most_leds_on_a_line(wiring);
	double ma = chip_wiring_current_ma(wiring, code),
	       lowest = chip_wiring_current_ma(wiring, model->features & CHIP_FIXED_CURRENT
							       ? model->current_steps - 1U
							       : 0);

	if (lowest > chip_wiring_rated_ma(wiring) + 1e-6) {
		warn(warnings,
		     "\"%s\": with a rext of %u ohms this %s gives no less than %.4g mA, but it is "
		     "rated for %.4g mA; levels are scaled down, yet the pulses may damage it, so "
		     "fit a larger resistor",
		     chip->name, wiring->rext, model->name, lowest, chip_wiring_rated_ma(wiring));
		return;
	}
	if (lowest > chip->max_current_ma + 1e-6)
		warn(warnings,
		     "\"%s\": max_current_ma is %g mA, but this %s gives no less than %.4g mA; "
		     "levels "
		     "are scaled down to make up for it, yet the LEDs must stand a pulse current "
		     "of "
		     "%.4g mA",
		     chip->name, chip->max_current_ma, model->name, lowest, lowest);
	if (model->line_limit_ma > 0 && ma * leds > model->line_limit_ma)
		warn(warnings,
		     "\"%s\": %u LEDs at %.4g mA put %.0f mA through one scan line, which %s rates "
		     "at %g mA; lower max_current_ma to %.0f",
		     chip->name, leds, ma, ma * leds, model->name, model->line_limit_ma,
		     (double)(unsigned)(model->line_limit_ma / leds));
}

static void warn_of_cap(const struct chip_config *chip, json_t *warnings)
{
	const struct chip_wiring *wiring = &chip->wiring;
	const struct chip_model *model = wiring->model;
	unsigned code = chip_wiring_code_at_most(wiring, chip->max_current_ma);
	bool by_ground = chip_wiring_rated_ma(wiring) < model->rated_ma;

	if (code + 1 < model->current_steps &&
	    chip_wiring_current_ma(wiring, code + 1) <= chip->max_current_ma)
		warn(warnings,
		     "\"%s\": the current is capped at %.4g mA, not %g mA, because %s's %s "
		     "takes %g mA at most",
		     chip->name, chip_wiring_full_ma(wiring, chip->max_current_ma),
		     chip->max_current_ma, model->name, by_ground ? "ground pin" : "output",
		     by_ground ? model->ground_limit_ma : model->rated_ma);
}

/* If the package is not named and a weaker one would overheat, --check says so in its table. */
static void warn_of_heat(const struct config *config, const struct chip_config *chip,
			 json_t *warnings)
{
	const struct chip_package *package = load_best_package(chip);
	double mw = load_heat_mw(chip, config->settings.power_limit_ma);

	if (package && mw > package->limit_mw)
		warn(warnings,
		     "\"%s\" may overheat: with every LED lit at %g V it sheds %.0f mW, and an %s "
		     "in %s takes %u mW; lower max_current_ma to %g, or give supply_v and led_v",
		     chip->name, chip->supply_v, mw, chip->wiring.model->name, package->name,
		     package->limit_mw, load_bearable_ma(chip, package));
}

static bool follows_a_clock(const struct chip_wiring *wiring)
{
	return wiring->model->features & CHIP_HAS_SYNCLK &&
	       chip_model_address(wiring->model, wiring->address)->levels[0];
}

static void warn_of_missing_clock(const struct config *config, const struct chip_config *chip,
				  json_t *warnings)
{
	const struct chip_model *model = chip->wiring.model;
	const struct chip_address *leader = model->addresses;

	if (!follows_a_clock(&chip->wiring))
		return;
	for (size_t i = 0; i < config->chip_count; i++) {
		const struct chip_wiring *other = &config->chips[i].wiring;

		if (other->model == model && !follows_a_clock(other))
			return;
	}
	while (leader->levels[0])
		leader++;
	warn(warnings,
	     "\"%s\": an %s at 0x%02X takes its clock through SYNCLK from one at 0x%02X, and there "
	     "is none; use 0x%02X unless something else drives SYNCLK",
	     chip->name, model->name, chip->wiring.address, leader->address, leader->address);
}

static void warn_of_unused_keys(const struct chip_config *chip, json_t *warnings)
{
	static const char *const replaced[] = { "color", "color_along", "serpentine" };

	for (size_t i = 0; i < ARRAY_LENGTH(replaced); i++) {
		if (json_object_get(chip->source, "map") &&
		    json_object_get(chip->source, replaced[i]))
			warn(warnings, "\"%s\": %s has no effect, because map replaces it",
			     chip->name, replaced[i]);
	}
}

static void warn_of_rate(const struct config *config, const struct bus_config *bus,
			 json_t *warnings)
{
	const struct chip_config *slowest = NULL;

	for (size_t i = 0; i < bus->chip_count; i++) {
		const struct chip_config *chip = &config->chips[bus->first_chip + i];

		if (!slowest || chip->wiring.model->max_hz < slowest->wiring.model->max_hz)
			slowest = chip;
	}
	if (slowest && bus->hz > slowest->wiring.model->max_hz)
		warn(warnings,
		     "%s runs at %u Hz, but \"%s\" (%s) is rated for %u Hz; slow the bus down",
		     bus->device, bus->hz, slowest->name, slowest->wiring.model->name,
		     slowest->wiring.model->max_hz);
}

json_t *warnings_find(const struct config *config)
{
	size_t pixels = (size_t)config->width * (size_t)config->height;
	const struct chip_config **owners = memory_new(3 * pixels, sizeof(void *));
	json_t *warnings = json_array();
	char *zone_mistake = config->timezone ? NULL : zone_find_mistake(getenv("TZ"));

	if (zone_mistake)
		add_warning(warnings, zone_mistake);
	for (size_t i = 0; i < config->bus_count; i++)
		warn_of_rate(config, &config->buses[i], warnings);
	for (size_t i = 0; i < config->chip_count; i++) {
		const struct chip_config *chip = &config->chips[i];

		warn_of_overlap(config, chip, owners, warnings);
		warn_of_unused_keys(chip, warnings);
		warn_of_currents(chip, warnings);
		warn_of_cap(chip, warnings);
		warn_of_heat(config, chip, warnings);
		warn_of_missing_clock(config, chip, warnings);
	}
	free(owners);
	return warnings;
}
