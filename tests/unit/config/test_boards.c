#include "daemon/config/source.h"
#include "tests/unit/config/support.h"

#define BOARD(id, keys) ON_BUS("{'board': '" id "', " keys "}")
#define SCROLL(keys) BOARD("pimoroni-scroll-phat-hd", keys)

static void a_board_alone_is_a_whole_sign_with_no_warning(void **state)
{
	const struct board *board;

	for (size_t i = 0; (board = board_at(i)); i++) {
		struct config *config =
			config_from_source(source_for_board(board), &(struct problem){ 0 });
		const struct chip_config *chip = &config->chips[0];
		unsigned leds = 0;

		for (unsigned led = 0; led < CHIP_MAX_LEDS; led++)
			leds += chip->wiring.fitted[led];
		assert_int_equal(leds, board->width * board->height * board_pixel_leds(board));
		assert_int_equal(config->width, board->width);
		assert_int_equal(config->height, board->height);
		assert_int_equal(config->is_mono, !board->colors);
		assert_int_equal(chip->wiring.address, board->addresses[0]);
		assert_json(config->warnings, "[]");
		config_free(config);
	}
}

static void it_has_its_makers_current_but_for_the_13x9(void **state)
{
	static const struct {
		const char *text;
		unsigned code;
		double ma;
	} cases[] = {
		{ SCROLL(""), 0, 34 },
		{ BOARD("adafruit-backpack-8x8", ""), 15, 25 },
		{ BOARD("raspberrypi-sense-hat", ""), 0, 20 },
		{ BOARD("adafruit-rgb-matrix-13x9", ""), 55, 37.93 },
		{ BOARD("adafruit-rgb-matrix-13x9", "'max_current_ma': 174"), 55, 37.93 },
	};

	for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
		struct config *config = parse_valid(cases[i].text);
		const struct chip_config *chip = &config->chips[0];

		assert_int_equal(chip_wiring_code_at_most(&chip->wiring, chip->tuning.current_ma),
				 cases[i].code);
		assert_float_equal(chip_wiring_full_ma(&chip->wiring, chip->tuning.current_ma),
				   cases[i].ma, 0.01);
		config_free(config);
	}
}

static void it_is_placed_like_any_chip(void **state)
{
	struct config *config = parse_valid(
		BOARD(" Matrix 11x7",
		      "'model': 'is31fl3731', 'address': '0x77', 'name': 'a', 'x': 2, 'rotate': "
		      "90, 'flip_x': true, 'settings': {'ghost_reduction': true}"));
	const struct chip_config *chip = &config->chips[0];

	assert_int_equal(chip->wiring.address, 0x77);
	assert_int_equal(config->width, 9);
	assert_int_equal(config->height, 11);
	/* LED 0 is the board's bottom left. */
	assert_int_equal(chip->leds[0].x, 2);
	assert_int_equal(chip->leds[0].y, 10);
	config_free(config);
}

static void mistakes_are_named(void **state)
{
	static const struct example examples[] = {
		{ BOARD("pimoroni-scrol-phat", ""),
		  "board: there is no board 'pimoroni-scrol-phat'; did you mean "
		  "'pimoroni-scroll-phat-hd'?" },
		{ BOARD("scrollphat", ""), "did you mean 'pimoroni-scroll-phat-hd'?" },
		{ BOARD("adafruit-backpack-bicolor-8x8", ""),
		  "did you mean 'adafruit-backpack-bicolour-8x8'?" },
		{ BOARD("13x9", ""), "did you mean 'adafruit-rgb-matrix-13x9'?" },
		{ BOARD("zzz", ""), "no board 'zzz'; ledmatrixd --boards lists them" },
		{ BOARD("HT16K33", ""), "HT16K33 is a chip" },
		{ ON_BUS("{'board': 5}"), "board: must be a name" },
		{ ON_BUS("{'model': 'led-shim'}"), "write 'board': 'pimoroni-led-shim'" },
		{ ON_BUS("{}"), "or give a 'board' instead" },
		{ SCROLL("'model': 'HT16K33'"), "has the IS31FL3731" },
		{ SCROLL("'address': 0x75"),
		  "pimoroni-scroll-phat-hd cannot be at 0x75; use 0x74" },
		{ BOARD("matrix-11x7", "'address': 0x74"), "use 0x75 or 0x77" },
		{ SCROLL("'address': 74"), "did you mean 0x74?" },
		{ SCROLL("'address': 0xE8"), "write the 7-bit address, 0x74" },
		{ SCROLL("'lines': 7"), "lines: pimoroni-scroll-phat-hd says where its LEDs are" },
		{ BOARD("rgb-matrix-13x9", "'color': 'rbg'"), "set color_order in its 'settings'" },
		{ ON_BUS("{'board': 'scroll-phat-hd'}, {'board': 'rgb-matrix-5x5'}"),
		  "both at 0x74" },
	};

	assert_all_refused(examples, ARRAY_LENGTH(examples));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_board_alone_is_a_whole_sign_with_no_warning),
		cmocka_unit_test(it_has_its_makers_current_but_for_the_13x9),
		cmocka_unit_test(it_is_placed_like_any_chip),
		cmocka_unit_test(mistakes_are_named),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
