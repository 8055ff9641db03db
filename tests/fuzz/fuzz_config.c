/* An input is a configuration file. It gets what --check does, but for opening the files it names.
 */
#include <errno.h>
#include <string.h>

#include "daemon/base/memory.h"
#include "daemon/base/strings.h"
#include "daemon/content/text/fonts.h"
#include "daemon/net/inputs/inputs.h"
#include "daemon/net/mqtt/options.h"
#include "daemon/service/tools/check.h"
#include "daemon/show/canvas/recipe.h"
#include "tests/fuzz/fuzz.h"

/* The linker sends these two here, so that no device is looked up, nor its rate in /sys. */
char *__wrap_realpath(const char *path, char *resolved);
FILE *__wrap_fopen64(const char *path, const char *mode);

char *__wrap_realpath(const char *path, char *resolved)
{
	errno = ENOENT;
	return NULL;
}

FILE *__wrap_fopen64(const char *path, const char *mode)
{
	errno = ENOENT;
	return NULL;
}

static void check_chips(const struct config *config)
{
	for (size_t i = 0; i < config->chip_count; i++) {
		const struct chip_config *chip = &config->chips[i];

		assert(chip->bus < config->bus_count);
		assert(chip->tuning.current_ma <= chip->max_current_ma);
		for (size_t led = 0; led < CHIP_MAX_LEDS; led++)
			assert(!chip->wiring.fitted[led] || (chip->leds[led].x < config->width &&
							     chip->leds[led].y < config->height));
	}
}

static char *report(const struct config *config)
{
	char *text;
	size_t length;
	FILE *out = memory_require(open_memstream(&text, &length));

	check_report(config, out);
	fclose(out);
	assert(length > 0 && strlen(text) == length && string_valid_length(text, length) == length);
	/* It goes to a terminal. */
	for (char *end = text; (end = strchr(end, '\n'));)
		*end = '|';
	assert(string_is_printable(text));
	return text;
}

/* The plain JSON that was made of the file means the same as the file. */
static void check_report_and_source(const struct config *config)
{
	char *plain = memory_require(json_dumps(config->source, JSON_COMPACT));
	struct problem problem;
	struct config *again = config_parse(plain, strlen(plain), "plain", &problem);

	assert(again);

	char *first = report(config), *second = report(again);

	assert(strcmp(first, second) == 0);
	free(first);
	free(second);
	config_free(again);
	free(plain);
}

static bool check_mqtt(const struct config *config, struct problem *problem)
{
	struct mqtt_options options;

	if (!config->mqtt)
		return true;

	bool valid = mqtt_options_read(&options, config->mqtt, problem);
	for (size_t i = 0; valid && i < options.base_count; i++) {
		fuzz_check_text(options.bases[i]);
		assert(!strpbrk(options.bases[i], "+#"));
	}
	mqtt_options_clear(&options);
	return valid;
}

static bool check_layers(const struct config *config, struct problem *problem)
{
	/* They outlast the input, since reading a font would take most of its time. */
	static struct fonts *fonts;
	const struct moment now = { 1000, 1900000000000 };

	if (!fonts)
		fonts = fonts_new(NULL, problem);

	struct canvas *canvas = canvas_new(config, fonts);
	bool valid = recipe_put_all(config->layers, NULL, canvas, now, problem);

	if (valid && canvas->width * canvas->height <= 1024) {
		uint64_t next_ms = canvas_render(canvas, now);

		assert(next_ms > now.ms);
	}
	canvas_free(canvas);
	return valid;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length)
{
	struct problem problem = { 0 };
	struct config *config = config_parse(bytes, length, "file", &problem);

	if (config && inputs_check(config, &problem) && check_mqtt(config, &problem) &&
	    check_layers(config, &problem)) {
		assert(config->width >= 1 && config->height >= 1 &&
		       config->width * config->height <= LIMIT_PIXELS);
		check_chips(config);
		check_report_and_source(config);
	} else {
		fuzz_check_problem(&problem);
	}
	config_free(config);
	return 0;
}
