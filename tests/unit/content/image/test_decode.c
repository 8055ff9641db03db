#include "daemon/base/memory.h"
#include "tests/unit/content/image/samples.h"
#include "tests/unit/unit.h"

#define PHOTO "rose: -resize 1003x757! -seed 1 -attenuate 0.5 +noise Gaussian -quality 92 "
/* Four frames, of which an encoder stores only what changes. */
#define MOVING                                                                                     \
	"-delay 5 +antialias rose: '(' +clone -draw 'circle 9,9 9,14' ')' '(' +clone -draw 'line " \
	"30,5 "                                                                                    \
	"60,40' ')' "                                                                              \
	"'(' +clone -flop ')' "

/* ImageMagick's own pixels for the file that @arguments make, after @steps. */
static struct sample read_back(const char *arguments, const char *steps)
{
	char *command = memory_format("%s | $im - %s -depth 8 rgba:-", arguments, steps);
	struct sample pixels = sample_make(command);

	free(command);
	return pixels;
}

static int largest_difference(const struct bitmap *a, const struct bitmap *b)
{
	const uint8_t *first = (uint8_t *)a->pixels, *second = (uint8_t *)b->pixels;
	int largest = 0;

	for (size_t i = 0; i < bitmap_area(a) * PIXEL_RGBA; i++)
		if (abs(first[i] - second[i]) > largest)
			largest = abs(first[i] - second[i]);
	return largest;
}

/* How far @picture, which it releases, is from @whole once both are fitted. */
static int fitted_difference(struct picture *picture, const struct bitmap *whole,
			     struct image_target target)
{
	struct bitmap frame = picture_frame(picture, 0);
	struct bitmap actual = bitmap_new(target.width, target.height);
	struct bitmap expected = bitmap_new(target.width, target.height);

	bitmap_fit(&actual, &frame, target.fit);
	bitmap_fit(&expected, whole, target.fit);

	int difference = largest_difference(&actual, &expected);
	bitmap_free(&actual);
	bitmap_free(&expected);
	picture_unref(picture);
	return difference;
}

static void assert_fits_like(struct sample file, const struct bitmap *whole,
			     struct image_target target)
{
	assert_int_equal(fitted_difference(sample_picture(file, target), whole, target), 0);
}

static void a_photo_is_the_average_of_all_its_pixels(void **state)
{
	static const char *const files[] = {
		PHOTO "-sampling-factor 2x2 jpg:-",
		PHOTO "-interlace JPEG -sampling-factor 1x1 jpg:-",
		PHOTO "-interlace JPEG -sampling-factor 2x2 jpg:-",
		PHOTO "-interlace JPEG -sampling-factor 2x1 jpg:-",
	};
	static const struct image_target targets[] = {
		{ 16, 8, FIT_CONTAIN },  { 60, 45, FIT_STRETCH }, { 120, 16, FIT_COVER },
		{ 256, 8, FIT_STRETCH }, { 256, 32, FIT_COVER },  { 16, 256, FIT_COVER },
		{ 64, 48, FIT_NONE },
	};

	for (size_t i = 0; i < ARRAY_LENGTH(files); i++) {
		struct sample file = sample_make(files[i]), pixels = read_back(files[i], "");
		struct bitmap whole = { 1003, 757, (struct color *)pixels.bytes };

		for (size_t j = 0; j < ARRAY_LENGTH(targets); j++)
			assert_fits_like(file, &whole, targets[j]);
		free(file.bytes);
		free(pixels.bytes);
	}
}

/* Decodes with a budget of which only about @room bytes are left. */
static struct picture *decode_within(struct sample file, struct image_target target, size_t room)
{
	struct budget budget = { 0 };
	struct problem problem;

	while (budget_admits(&budget, room, NULL))
		assert_true(budget_claim(&budget, 0, BUDGET_TINY_BYTES, NULL));

	struct picture *picture = image_decode(file.bytes, file.length, &target, &budget, &problem);
	assert_non_null(picture);
	return picture;
}

static void a_progressive_photo_gives_up_detail_for_want_of_memory(void **state)
{
	static const char *const files[] = {
		PHOTO "-interlace JPEG -sampling-factor 1x1 jpg:-",
		PHOTO "-interlace JPEG -sampling-factor 2x2 jpg:-",
		PHOTO "-interlace JPEG -sampling-factor 2x1 jpg:-",
	};
	static const struct {
		struct image_target target;
		size_t room;
	} cases[] = {
		{ { 16, 8, FIT_CONTAIN }, 700 << 10 },
		{ { 16, 8, FIT_CONTAIN }, 2 << 20 },
		{ { 60, 45, FIT_STRETCH }, 1200 << 10 },
		{ { 256, 8, FIT_STRETCH }, 1400 << 10 },
	};

	for (size_t i = 0; i < ARRAY_LENGTH(files); i++) {
		struct sample file = sample_make(files[i]), pixels = read_back(files[i], "");
		struct bitmap whole = { 1003, 757, (struct color *)pixels.bytes };

		for (size_t j = 0; j < ARRAY_LENGTH(cases); j++) {
			struct picture *picture =
				decode_within(file, cases[j].target, cases[j].room);

			assert_in_range(fitted_difference(picture, &whole, cases[j].target), 1, 6);
		}
		free(file.bytes);
		free(pixels.bytes);
	}
}

static void an_interlaced_png_averages_exactly(void **state)
{
	const char *arguments = "rose: -alpha copy -interlace PNG png32:-";
	struct sample file = sample_make(arguments), pixels = read_back(arguments, "");
	struct bitmap whole = { 70, 46, (struct color *)pixels.bytes };

	assert_fits_like(file, &whole, (struct image_target){ 16, 9, FIT_COVER });
	assert_fits_like(file, &whole, (struct image_target){ 100, 9, FIT_STRETCH });
	free(file.bytes);
	free(pixels.bytes);
}

static void an_icon_is_shrunk_but_never_enlarged(void **state)
{
	static const struct {
		struct image_target target;
		int width, height;
	} cases[] = {
		{ { 24, 24, FIT_CONTAIN, true }, 6, 4 },    { { 6, 9, FIT_CONTAIN, true }, 6, 4 },
		{ { 3, 24, FIT_CONTAIN, true }, 3, 2 },     { { 24, 2, FIT_CONTAIN, true }, 3, 2 },
		{ { 24, 24, FIT_CONTAIN, false }, 24, 16 }, { { 24, 24, FIT_COVER, true }, 24, 24 },
	};
	struct sample file = sample_make("rose: -resize 6x4! png:-");

	for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
		struct picture *picture = sample_picture(file, cases[i].target);

		assert_int_equal(picture->width, cases[i].width);
		assert_int_equal(picture->height, cases[i].height);
		picture_unref(picture);
	}
	free(file.bytes);
}

static void every_disposal_leaves_what_imagemagick_does(void **state)
{
	/* Each frame has its own palette; one has holes, and one hangs over the screen. */
	const char *arguments =
		"'(' rose: -resize 12x10! -set dispose none ')' "
		"'(' -size 5x4 xc:blue -repage 12x10+1+1 -set dispose previous ')' "
		"'(' -size 4x9 gradient:red-lime -repage 12x10+4+0 -set dispose background ')' "
		"'(' -size 8x8 xc:none -fill tan -draw 'point 3,3' -repage 12x10+2+2 "
		"-set dispose none ')' "
		"'(' -size 9x9 gradient:cyan-navy -repage 12x10+8+7 -set dispose background ')' "
		"'(' -size 1x1 xc:white -set dispose none ')' -interlace GIF gif:-";
	struct sample file = sample_make(arguments);
	struct sample pixels =
		read_back(arguments, "-coalesce -background black -alpha background");
	struct picture *picture = sample_picture(file, (struct image_target){ 12, 10 });

	assert_int_equal(picture->frame_count, 6);
	assert_int_equal(picture_bytes(picture), pixels.length);
	assert_memory_equal(picture->pixels, pixels.bytes, pixels.length);
	picture_unref(picture);
	free(file.bytes);
	free(pixels.bytes);
}

static void assert_timing(struct sample file, const uint32_t *delays_ms, size_t frame_count,
			  uint32_t plays)
{
	struct picture *picture = sample_picture(file, (struct image_target){ 1, 1 });

	assert_int_equal(picture->frame_count, frame_count);
	assert_memory_equal(picture->delays_ms, delays_ms, frame_count * sizeof(*delays_ms));
	assert_int_equal(picture->plays, plays);
	picture_unref(picture);
}

static void a_gif_has_the_delays_and_plays_that_browsers_give_it(void **state)
{
	static const uint32_t delays_ms[] = { 100, 100, 20, 3000 };

	/* For 1, ImageMagick writes no loop extension, and otherwise the number of repeats. */
	for (uint32_t plays = 0; plays <= 3; plays++) {
		char *arguments =
			memory_format("-loop %u -delay 0 xc:red -delay 1 xc:blue -delay 2 "
				      "xc:tan -delay 300 xc:lime gif:-",
				      plays);
		struct sample file = sample_make(arguments);

		file.length--; /* the trailer is not needed */
		assert_timing(file, delays_ms, ARRAY_LENGTH(delays_ms), plays);
		free(file.bytes);
		free(arguments);
	}
}

static void an_animated_webp_has_the_frames_that_it_was_made_from(void **state)
{
	struct sample file = sample_make(MOVING "-define webp:lossless=true webp:-");
	struct sample pixels = sample_make(MOVING "-depth 8 rgba:-");
	struct picture *picture = sample_picture(file, (struct image_target){ 70, 46 });

	assert_int_equal(picture_bytes(picture), pixels.length);
	assert_memory_equal(picture->pixels, pixels.bytes, pixels.length);
	picture_unref(picture);
	free(file.bytes);
	free(pixels.bytes);
}

/* Sets 16 bits at @offset in the next chunk of @type from @from on, and returns their place. */
static uint8_t *set_in_chunk(struct sample file, uint8_t *from, const char *type, size_t offset,
			     unsigned value)
{
	uint8_t *chunk = memory_require(memmem(from, file.bytes + file.length - from, type, 4));
	uint8_t *field = chunk + 8 + offset;

	field[0] = (uint8_t)value;
	field[1] = (uint8_t)(value >> 8);
	return field;
}

static void a_webp_has_the_delays_and_plays_that_browsers_give_it(void **state)
{
	static const uint32_t stated_ms[] = { 0, 10, 11, 3000 };
	static const uint32_t delays_ms[] = { 100, 100, 11, 3000 };
	/* ImageMagick's versions differ in the timing that they write. */
	struct sample file = sample_make(MOVING "webp:-");

	for (uint32_t plays = 0; plays <= 2; plays++) {
		uint8_t *at = set_in_chunk(file, file.bytes, "ANIM", 4, plays);

		for (size_t i = 0; i < ARRAY_LENGTH(stated_ms); i++)
			at = set_in_chunk(file, at, "ANMF", 12, stated_ms[i]);
		assert_timing(file, delays_ms, ARRAY_LENGTH(delays_ms), plays);
	}
	free(file.bytes);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_photo_is_the_average_of_all_its_pixels),
		cmocka_unit_test(a_progressive_photo_gives_up_detail_for_want_of_memory),
		cmocka_unit_test(an_interlaced_png_averages_exactly),
		cmocka_unit_test(an_icon_is_shrunk_but_never_enlarged),
		cmocka_unit_test(every_disposal_leaves_what_imagemagick_does),
		cmocka_unit_test(a_gif_has_the_delays_and_plays_that_browsers_give_it),
		cmocka_unit_test(an_animated_webp_has_the_frames_that_it_was_made_from),
		cmocka_unit_test(a_webp_has_the_delays_and_plays_that_browsers_give_it),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
