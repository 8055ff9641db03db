#include "tests/unit/show/sign/rig.h"

#include <math.h>

#include "daemon/base/memory.h"
#include "daemon/show/sign/stream.h"

#define LONG "{'text': 'ABCDEFGHIJ', 'font': '5x8', 'speed': 10}"

/* CIE 1976 lightness, from 0 to 100, of a light from 0 to 1. */
static double lightness(double light)
{
	return light > 0.008856 ? 116 * cbrt(light) - 16 : 903.3 * light;
}

static void changes_the_picture_in_steps_that_look_equal_at_any_gamma(void **state)
{
	static const char *const settings[] = { "{'gamma': 1}", "{'gamma': 2.2}", "{'gamma': 3}" };
	struct rig *rig = *state;

	for (size_t i = 0; i < ARRAY_LENGTH(settings); i++) {
		rig_change_settings(rig, settings[i]);
		rig_change_settings(rig, "{'transition_ms': 1000}");

		double gamma = sign_settings(rig->sign)->gamma;
		int first = i % 2 ? 100 : 0, step = i % 2 ? -10 : 10;

		rig_put_up(rig, i % 2 ? "{'fill': 0}" : "{'fill': 255}");
		for (int n = 0; n <= 10; n++) {
			assert_float_equal(lightness(pow(rig_grey(rig, 3, 3) / 255.0, gamma)),
					   first + n * step, 1);
			rig_wait(rig, 100);
		}
		assert_int_equal(rig_grey(rig, 3, 3), i % 2 ? 0 : 255);
	}
}

static void leaves_pixels_alone_that_do_not_change(void **state)
{
	struct rig *rig = *state;

	rig_put_up(rig, "{'fill': 2}");
	rig_wait(rig, 1);
	rig_change_settings(rig, "{'transition_ms': 1000, 'gamma': 3}");
	rig_put_up(rig, "{'fill': 2, 'width': 8}");
	rig_wait(rig, 500);
	assert_int_equal(rig_grey(rig, 0, 0), 2);
}

static void dims_in_steps_that_look_equal_and_switches_off_last(void **state)
{
	struct rig *rig = *state;

	rig_change_settings(rig, "{'transition_ms': 1000, 'on': false}");
	for (int n = 0; n < 10; n++) {
		assert_true(rig_output_settings(rig).on);
		assert_float_equal(lightness(rig_output_settings(rig).brightness / 100),
				   100 - 10 * n, 0.1);
		rig_wait(rig, 100);
	}
	assert_false(rig_output_settings(rig).on);

	rig_change_settings(rig, "{'on': true, 'brightness': 40}");
	rig_wait(rig, 500);
	assert_float_equal(lightness(rig_output_settings(rig).brightness / 100), lightness(0.4) / 2,
			   0.1);
	rig_wait(rig, 500);
	assert_true(rig_output_settings(rig).brightness == 40);
}

static void turns_round_from_where_it_is(void **state)
{
	struct rig *rig = *state;

	rig_change_settings(rig, "{'transition_ms': 1000, 'brightness': 1}");
	rig_put_up(rig, "{'fill': 255}");
	rig_wait(rig, 400);

	unsigned grey = rig_grey(rig, 0, 0);
	double brightness = rig_output_settings(rig).brightness;

	rig_change_settings(rig, "{'brightness': 100}");
	rig_put_up(rig, "{'fill': 0}");
	assert_int_equal(rig_grey(rig, 0, 0), grey);
	assert_float_equal(rig_output_settings(rig).brightness, brightness, 0.001);
	assert_int_equal(sign_fade_end_ms(rig->sign), rig_now_ms() + 1000);
}

static void stays_within_the_power_limit_throughout(void **state)
{
	struct rig *rig = *state;
	struct chip_status left, right;
	double most_ma = 0;

	rig_change_settings(rig, "{'brightness': 5, 'power_limit_ma': 50}");
	rig_put_up(rig, "{'fill': 255, 'width': 16}");
	rig_wait(rig, 1);
	rig_change_settings(rig, "{'brightness': 100, 'transition_ms': 1000}");
	rig_put_up(rig, "{'fill': 255, 'x': 16}");
	for (int ms = 0; ms < 1000; ms += 20) {
		rig_wait(rig, 20);
		output_chip_status(sign_output(rig->sign), 0, &left);
		output_chip_status(sign_output(rig->sign), 1, &right);
		most_ma = fmax(most_ma, left.power_ma + right.power_ma);
	}
	assert_true(most_ma > 45 && most_ma <= 50);
}

static void never_holds_back_a_stream_or_a_program(void **state)
{
	struct rig *rig = *state;
	struct layer_properties properties = stream_default_properties(rig->sign);

	properties.width = properties.height = 1;

	struct stream *stream = stream_open(rig->sign, "live", &properties, "test");

	rig_change_settings(rig, "{'transition_ms': 1000}");
	rig_put_up(rig, "{'fill': 255}");
	for (uint8_t grey = 1; grey < 5; grey++) {
		rig_wait(rig, 100);
		assert_true(stream_show(stream, &grey, 1, PIXEL_GRAY, &rig->problem));
		rig_place(rig, "dot", "{'fill': 250, 'x': 1, 'width': 1}");
		assert_int_equal(rig_grey(rig, 0, 0), grey);
		assert_int_equal(rig_grey(rig, 1, 0), 250);
		assert_in_range(rig_grey(rig, 2, 0), 10, 200);
	}
	stream_close(stream, false);
}

static void fades_a_placed_layer_only_when_asked(void **state)
{
	struct rig *rig = *state;

	rig_change_settings(rig, "{'transition_ms': 1000}");
	rig_place(rig, "a", "{'fill': 200}");
	assert_int_equal(rig_grey(rig, 0, 0), 200);
	rig_place(rig, "a", "{'fill': 0}");
	sign_set_next_transition(rig->sign, 100);
	rig_wait(rig, 50);
	assert_in_range(rig_grey(rig, 0, 0), 80, 120);
	rig_wait(rig, 50);
	rig_put_up(rig, "{'fill': 7}");
	sign_set_next_transition(rig->sign, 0);
	assert_int_equal(rig_grey(rig, 0, 0), 7);
	assert_true(sign_has_faded(rig->sign, MOMENT_NEVER));
}

static void does_not_blur_a_scroll_for_what_is_not_seen_to_change(void **state)
{
	struct rig *rig = *state;

	rig_put_up(rig, LONG);
	rig_wait(rig, 500);
	rig_change_settings(rig, "{'transition_ms': 1000}");
	rig_put_up(rig, LONG);
	sign_fade(rig->sign, FADE_SCENE);
	rig_wait(rig, 500);
	rig_assert_shows(rig, LONG, 1000);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		rig_test(changes_the_picture_in_steps_that_look_equal_at_any_gamma),
		rig_test(leaves_pixels_alone_that_do_not_change),
		rig_test(dims_in_steps_that_look_equal_and_switches_off_last),
		rig_test(turns_round_from_where_it_is),
		rig_test(stays_within_the_power_limit_throughout),
		rig_test(never_holds_back_a_stream_or_a_program),
		rig_test(fades_a_placed_layer_only_when_asked),
		rig_test(does_not_blur_a_scroll_for_what_is_not_seen_to_change),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
