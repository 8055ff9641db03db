#include "daemon/base/memory.h"
#include "daemon/content/image/scaler.h"
#include "tests/unit/unit.h"

enum {
	ROUNDS = 400,
	MAX_SIDE = 14,
};

static struct bitmap random_bitmap(uint64_t *seed)
{
	int width = 1 + (int)random_below(seed, MAX_SIDE);
	struct bitmap bitmap = bitmap_new(width, 1 + (int)random_below(seed, MAX_SIDE));
	uint8_t *bytes = (uint8_t *)bitmap.pixels;

	for (size_t i = 0; i < bitmap_area(&bitmap) * PIXEL_RGBA; i++)
		bytes[i] = random_below(seed, 4) ? (uint8_t)random_below(seed, 256) : 0;
	return bitmap;
}

static void assert_same(const struct bitmap *a, const struct bitmap *b)
{
	assert_memory_equal(a->pixels, b->pixels, bitmap_area(a) * PIXEL_RGBA);
}

static double light_of(int value)
{
	return pow(value / 255.0, 2.2);
}

/* The tables round, so where two values are almost equally near, either may come out. */
static void assert_nearest(int value, double light)
{
	double slack = 2.0 / LIGHT_FULL;

	assert_true(value == 0 || light + slack >= (light_of(value - 1) + light_of(value)) / 2);
	assert_true(value == 255 || light - slack <= (light_of(value) + light_of(value + 1)) / 2);
}

/* Repeats each source pixel until both grids line up, and averages a block of the repeats. */
static void assert_block_average(const struct bitmap *source, const struct bitmap *target, int x,
				 int y)
{
	struct color actual = *bitmap_at(target, x, y);
	double r = 0, g = 0, b = 0, a = 0;

	for (int v = y * source->height; v < (y + 1) * source->height; v++) {
		for (int u = x * source->width; u < (x + 1) * source->width; u++) {
			struct color c = *bitmap_at(source, u / target->width, v / target->height);
			double weight = light_of_value[c.a];

			r += light_of(c.r) * weight;
			g += light_of(c.g) * weight;
			b += light_of(c.b) * weight;
			a += weight;
		}
	}
	assert_nearest(actual.r, a > 0 ? r / a : 0);
	assert_nearest(actual.g, a > 0 ? g / a : 0);
	assert_nearest(actual.b, a > 0 ? b / a : 0);
	assert_nearest(actual.a, a / LIGHT_FULL / (double)bitmap_area(source));
}

static void the_tables_follow_the_default_gamma(void **state)
{
	int nearest = 0;

	for (int value = 0; value <= 255; value++)
		assert_int_equal(light_of_value[value], lround(LIGHT_FULL * light_of(value)));
	for (uint32_t light = 0; light <= LIGHT_FULL; light++) {
		if (nearest < 255 &&
		    light > (light_of_value[nearest] + light_of_value[nearest + 1]) / 2)
			nearest++;
		assert_int_equal(light_to_value(light), nearest);
	}
}

static void flat_colours_shrink_unchanged(void **state)
{
	struct bitmap source = bitmap_new(7, 3), target = bitmap_new(2, 2);

	for (int alpha = 1; alpha <= 255; alpha++) {
		for (int value = 0; value <= 255; value++) {
			struct color color = { value, 255 - value, value ^ 85, alpha };

			bitmap_fill(&source, color);
			bitmap_fit(&target, &source, FIT_STRETCH);
			assert_memory_equal(target.pixels, source.pixels,
					    bitmap_area(&target) * PIXEL_RGBA);
		}
	}
	bitmap_free(&source);
	bitmap_free(&target);
}

static void shrinking_averages_light_by_alpha(void **state)
{
	for (uint64_t round = 0; round < ROUNDS; round++) {
		uint64_t seed = round;
		struct bitmap source = random_bitmap(&seed);
		int width = 1 + (int)random_below(&seed, source.width);
		struct bitmap target =
			bitmap_new(width, 1 + (int)random_below(&seed, source.height));

		bitmap_fit(&target, &source, FIT_STRETCH);
		if (bitmap_area(&target) == bitmap_area(&source))
			assert_same(&target, &source);
		else
			for (int i = 0; i < (int)bitmap_area(&target); i++)
				assert_block_average(&source, &target, i % width, i / width);
		bitmap_free(&source);
		bitmap_free(&target);
	}
}

static void each_fit_places_and_enlarges_crisply(void **state)
{
	static const struct {
		enum fit fit;
		int width, height;
		const char *expected;
	} cases[] = {
		{ FIT_CONTAIN, 5, 2, ".abc..def." },
		{ FIT_CONTAIN, 3, 4, "...abcdef..." },
		{ FIT_CONTAIN, 8, 4, ".aabbcc..aabbcc..ddeeff..ddeeff." },
		{ FIT_COVER, 1, 2, "be" },
		{ FIT_COVER, 4, 4, "abbcabbcdeefdeef" },
		{ FIT_STRETCH, 5, 2, "aabccddeff" },
		{ FIT_NONE, 2, 3, "abde.." },
	};
	struct bitmap source = bitmap_new(3, 2);

	bitmap_import(&source, (const uint8_t *)"abcdef", PIXEL_GRAY);
	for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
		struct bitmap target = bitmap_new(cases[i].width, cases[i].height);
		char drawn[64] = "";

		bitmap_fill(&target, (struct color){ '?', '?', '?', 255 });
		bitmap_fit(&target, &source, cases[i].fit);
		for (size_t at = 0; at < bitmap_area(&target); at++)
			drawn[at] = (char)(target.pixels[at].a ? target.pixels[at].r : '.');
		assert_string_equal(drawn, cases[i].expected);
		bitmap_free(&target);
	}
	bitmap_free(&source);
}

static void feed(struct scaler *scaler, const struct bitmap *upright, struct scaler_input input)
{
	int length = input.transposed ? upright->height : upright->width;
	int rows = input.transposed ? upright->width : upright->height;
	struct color row[MAX_SIDE];

	for (int first = 1; first >= 0; first--) {
		for (int y = first; y < rows; y += 2) {
			for (int x = 0; x < length; x++) {
				int u = input.mirrored ? length - 1 - x : x;
				int v = input.last_first ? rows - 1 - y : y;

				row[x] = input.transposed ? *bitmap_at(upright, v, u)
							  : *bitmap_at(upright, u, v);
			}
			scaler_add_row(scaler, y, row);
		}
	}
}

static void scaling_rows_and_then_placing_equals_fitting(void **state)
{
	for (uint64_t round = 0; round < UINT64_C(8) * ROUNDS; round++) {
		uint64_t seed = round;
		enum fit fit = (enum fit)(round % 4);
		struct scaler_input input = { round & 4, round & 8, round & 16 };
		struct bitmap source = random_bitmap(&seed), expected = random_bitmap(&seed);
		struct bitmap placed = bitmap_new(expected.width, expected.height);
		struct scale scale =
			scale_plan(source.width, source.height, placed.width, placed.height, fit);
		struct bitmap shown = bitmap_new(scale.x.shown, scale.y.shown);
		struct scaler *scaler = scaler_new(&scale, input);

		bitmap_fit(&expected, &source, fit);
		for (int frame = 0; frame < 2; frame++) {
			feed(scaler, &source, input);
			scaler_finish(scaler, &shown);
			bitmap_fit(&placed, &shown, fit);
			assert_same(&placed, &expected);
		}
		scaler_free(scaler);
		bitmap_free(&source);
		bitmap_free(&expected);
		bitmap_free(&placed);
		bitmap_free(&shown);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_tables_follow_the_default_gamma),
		cmocka_unit_test(flat_colours_shrink_unchanged),
		cmocka_unit_test(shrinking_averages_light_by_alpha),
		cmocka_unit_test(each_fit_places_and_enlarges_crisply),
		cmocka_unit_test(scaling_rows_and_then_placing_equals_fitting),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
