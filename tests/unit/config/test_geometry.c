#include "daemon/base/strings.h"
#include "tests/unit/config/support.h"

/* Every fitted LED as "INDEX:X,Y" and its colour's letter, after the chip's size. */
static void describe(const struct chip_config *chip, char *text, size_t size)
{
	static const char *const letters[] = { "r", "g", "b", "" };

	snprintf(text, size, "%dx%d", chip->width, chip->height);
	for (unsigned led = 0; led < CHIP_MAX_LEDS; led++) {
		if (chip->wiring.fitted[led])
			string_append(text, size, " %u:%u,%u%s", led, chip->leds[led].x,
				      chip->leds[led].y, letters[chip->leds[led].color]);
	}
}

#define SMALL(keys) ON_BUS(ET61128("'channels': 3, 'lines': 2, " keys))

static void places_every_led(void **state)
{
	static const struct example examples[] = {
		{ SMALL(""), "3x2 0:0,0 1:1,0 2:2,0 16:0,1 17:1,1 18:2,1" },
		{ SMALL("'serpentine': true"), "3x2 0:0,0 1:1,0 2:2,0 16:2,1 17:1,1 18:0,1" },
		{ SMALL("'flip_x': true"), "3x2 0:2,0 1:1,0 2:0,0 16:2,1 17:1,1 18:0,1" },
		{ SMALL("'flip_y': true"), "3x2 0:0,1 1:1,1 2:2,1 16:0,0 17:1,0 18:2,0" },
		{ SMALL("'rotate': 90"), "2x3 0:1,0 1:1,1 2:1,2 16:0,0 17:0,1 18:0,2" },
		{ SMALL("'rotate': 180"), "3x2 0:2,1 1:1,1 2:0,1 16:2,0 17:1,0 18:0,0" },
		{ SMALL("'rotate': 270"), "2x3 0:0,2 1:0,1 2:0,0 16:1,2 17:1,1 18:1,0" },
		{ SMALL("'flip_x': true, 'rotate': 90, 'x': 5, 'y': 1"),
		  "2x3 0:6,3 1:6,2 2:6,1 16:5,3 17:5,2 18:5,1" },
		{ SMALL("'color': 'GRB'"), "1x2 0:0,0g 1:0,0r 2:0,0b 16:0,1g 17:0,1r 18:0,1b" },
		{ ON_BUS(ET6144(
			  "'channels': 1, 'lines': 4, 'color': 'bgr', 'color_along': 'Lines'")),
		  "1x1 0:0,0b 12:0,0g 24:0,0r" },
		{ ON_BUS(ET6296Y("'channels': 2, 'lines': 2")), "2x2 0:0,0 1:0,1 6:1,0 7:1,1" },
		{ ON_BUS(ET6038("'channels': 2, 'lines': 2")), "2x2 0:0,0 1:1,0 2:0,1 3:1,1" },
		{ ON_BUS(ET6038("'channels': 7, 'lines': 2, 'color': 'rgb', 'serpentine': true")),
		  "2x2 0:0,0r 1:0,0g 2:0,0b 3:1,0r 4:1,0g 5:1,0b "
		  "7:1,1r 8:1,1g 9:1,1b 10:0,1r 11:0,1g 12:0,1b" },
		/* As many entries as the grid has LEDs: they are the grid's. */
		{ SMALL("'map': [[0, 0], null, null, [1, 0, 'R'], null, [4, 2]]"),
		  "5x3 0:0,0 16:1,0r 18:4,2" },
		{ ON_BUS(ET6296Y(
			  "'channels': 2, 'lines': 2, 'map': [[0, 0], [1, 0], [2, 0], [3, 0]]")),
		  "4x1 0:0,0 1:1,0 6:2,0 7:3,0" },
		/* Any other number: they go by the chip's own index. */
		{ ON_BUS(ET6296Y("'channels': 2, 'lines': 1, "
				 "'map': [[0, 0], null, null, null, null, null, [1, 0]]")),
		  "2x1 0:0,0 6:1,0" },
		{ ON_BUS(ET6038("'map': [[0, 0], [2, 1]], 'flip_y': true, 'rotate': 90, 'x': 1")),
		  "2x3 0:1,0 1:2,2" },
	};

	for (size_t i = 0; i < ARRAY_LENGTH(examples); i++) {
		struct config *config = parse_valid(examples[i].text);
		char text[256];

		describe(&config->chips[0], text, sizeof(text));
		assert_string_equal(text, examples[i].part);
		config_free(config);
	}
}

static void sizes_the_canvas(void **state)
{
	static const struct example examples[] = {
		{ ON_BUS(""), "32x8" },
		{ "{'buses': []}", "32x8" },
		{ ON_BUS(ET61128("'color': 'rgb'")), "5x8" },
		{ ON_BUS(ET61629("'x': 4") "," ET6144("'x': 20, 'y': 1")), "32x13" },
		{ ON_BUS(ET6038("")), "36x1" },
		{ ON_BUS(ET6038("'lines': 5")), "7x5" },
		{ ON_BUS(ET6038("'channels': 8")), "8x4" },
		{ "{'canvas': {'width': 1024, 'height': 64}, 'buses': []}", "1024x64" },
		{ "{'canvas': {'width': 64}, 'buses': []}", "64x8" },
	};

	for (size_t i = 0; i < ARRAY_LENGTH(examples); i++) {
		struct config *config = parse_valid(examples[i].text);
		char size[32];

		snprintf(size, sizeof(size), "%dx%d", config->width, config->height);
		assert_string_equal(size, examples[i].part);
		config_free(config);
	}
}

static void refuses_impossible_shapes(void **state)
{
	static const struct example examples[] = {
		{ ON_BUS(ET61128("'lines': 9")), "lines: must be a whole number from 1 to 8" },
		{ ON_BUS(ET6038("'channels': 7, 'lines': 6")), "42 outputs, but ET6038 has 36" },
		{ ON_BUS(ET6038("'channels': 36, 'lines': 36")), "but ET6038 has 36" },
		{ SMALL("'color': 'rgb', 'color_along': 'lines'"),
		  "three lines, but this chip has 2" },
		{ SMALL("'rotate': 45"), "0, 90, 180 or 270" },
		{ SMALL("'rotate': 360"), "0, 90, 180 or 270" },
		{ SMALL("'x': -1"), "x: must be a whole number from 0" },
		{ SMALL("'map': [null, null, null, [0, 0]]"), "map[3]: LED 3 is outside" },
		{ SMALL("'map': [[0, 0, 'w']]"), "map[0]: must be null, [x, y]" },
		{ SMALL("'map': [[0]]"), "map[0]: must be" },
		{ SMALL("'map': [null, [0, 1024]]"), "map[1]: must be" },
		{ SMALL("'map': [null]"), "places no LED" },
		{ ON_BUS(ET6038(
			  "'map': [0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,"
			  "0,0,0,0,0,0,0]")),
		  "has 37 entries, but ET6038 has 36 LEDs" },
		{ SMALL("'x': 1022"), "runs off the 1024x2 canvas" },
		{ SMALL("'x': 500, 'y': 500"), "the limit is 65536" },
		{ "{'canvas': {'width': 15}, 'buses': [{'device': 'a', 'chips': [" ET61128(
			  "") "]}]}",
		  "buses[0].chips[0]: 'chip1' is 16x8 at 0, 0, so it runs off the 15x8 canvas" },
	};

	assert_all_refused(examples, ARRAY_LENGTH(examples));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(places_every_led),
		cmocka_unit_test(sizes_the_canvas),
		cmocka_unit_test(refuses_impossible_shapes),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
