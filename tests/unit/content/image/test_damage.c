#include "daemon/base/memory.h"
#include "tests/unit/content/image/samples.h"
#include "tests/unit/unit.h"

#define SMALL "rose: -resize 17x11! -strip "

enum {
	LONGEST_MAGIC = 6,
	WEBP_MAGIC = 15,
	CORRUPTIONS = 300,
};

static const struct {
	const char *arguments;
	size_t optional_bytes; /* at the end: a trailer, or a last number that may be shorter */
} files[] = {
	{ SMALL "png32:-" },
	{ SMALL "-interlace PNG -colors 9 png8:-" },
	{ SMALL "-colors 16 -interlace GIF gif:-", 1 },
	{ SMALL "-sampling-factor 2x2 jpg:-", 2 },
	{ SMALL "-interlace JPEG -sampling-factor 2x2 jpg:-", 2 },
	{ SMALL "-interlace JPEG -colorspace CMYK jpg:-", 2 },
	{ SMALL "-depth 8 ppm:-" },
	{ SMALL "-depth 16 pgm:-" },
	{ SMALL "-depth 8 -compress none pgm:-", 4 },
	{ SMALL "pbm:-" },
	{ SMALL "-compress none pbm:-", 2 },
	{ SMALL "bmp2:-", 1 },
	{ SMALL "-alpha copy bmp:-" },
	{ SMALL "-colors 9 bmp3:-", 3 },
	{ SMALL "-colors 99 -compress RLE bmp3:-", 8 },
	{ SMALL "webp:-" },
	{ SMALL "-alpha copy webp:-" },
	{ SMALL "-define webp:lossless=true webp:-" },
};

static const char *const animations[] = {
	"-dispose previous -size 5x4 xc:red -page +2+1 xc:blue xc:tan gif:-",
	SMALL "'(' +clone -negate ')' webp:-",
};

static void every_prefix_is_refused_as_cut_off(void **state)
{
	for (size_t i = 0; i < ARRAY_LENGTH(files); i++) {
		struct sample file = sample_make(files[i].arguments);
		struct image_target target = { 8, 8 };
		struct problem problem;

		assert_true(image_is_recognised(file.bytes, file.length));
		picture_unref(sample_picture(file, target));
		for (size_t length = 1; length < file.length - files[i].optional_bytes; length++) {
			assert_null(sample_decode((struct sample){ file.bytes, length }, target,
						  &problem));
			if (length < (file.bytes[0] == 'R' ? WEBP_MAGIC : LONGEST_MAGIC))
				continue;
			assert_contains(problem.detail, "cut off");
			assert_int_equal(problem.kind, PROBLEM_INVALID);
		}
		free(file.bytes);
	}
}

/* Returns how many of the corrupted copies were refused. */
static int decode_corruptions(struct sample file, uint64_t seed)
{
	int refused = 0;

	for (int round = 0; round < CORRUPTIONS; round++) {
		struct sample copy = { memory_copy(file.bytes, file.length), file.length };
		struct image_target target = { 1 + round % 23, 1 + round % 13,
					       (enum fit)(round % 4) };
		struct problem problem;

		for (int changes = 0; changes <= round % 3; changes++)
			copy.bytes[random_below(&seed, copy.length)] ^= 1 << random_below(&seed, 8);

		struct picture *picture = sample_decode(copy, target, &problem);
		assert_true(!picture ||
			    (picture->width <= target.width && picture->height <= target.height));
		refused += !picture;
		picture_unref(picture);
		free(copy.bytes);
	}
	return refused;
}

static void corruption_is_survived(void **state)
{
	int refused = 0;

	for (size_t i = 0; i < ARRAY_LENGTH(files) + ARRAY_LENGTH(animations); i++) {
		struct sample file =
			sample_make(i < ARRAY_LENGTH(files) ? files[i].arguments
							    : animations[i - ARRAY_LENGTH(files)]);

		refused += decode_corruptions(file, i);
		free(file.bytes);
	}
	assert_true(refused > CORRUPTIONS);
}

static void a_busy_budget_refuses_for_now(void **state)
{
	struct image_target target = { 256, 256 };
	struct budget budget = { 0 };
	struct problem problem;

	while (budget_claim(&budget, 0, (size_t)2 * BUDGET_SMALL_BYTES, &problem))
		continue;

	size_t spent = atomic_load(&budget.spent);
	for (size_t i = 0; i < ARRAY_LENGTH(files); i++) {
		struct sample file = sample_make(files[i].arguments);

		assert_null(image_decode(file.bytes, file.length, &target, &budget, &problem));
		assert_int_equal(problem.kind, PROBLEM_UNAVAILABLE);
		assert_int_equal(atomic_load(&budget.spent), spent);
		free(file.bytes);
	}
}

static void colours_that_spell_a_magic_are_still_raw(void **state)
{
	static const char colors[][PIXEL_RGBA + 1] = {
		"\xFF\xD8\xFF\xFF", "P6 2", "P5\n\xFF", "BM\0\0", "II*\0", "<<<<", "P4 1",
		"P1\n\xFF",         "RIFF"
	};
	uint8_t pixels[384];

	for (size_t i = 0; i < ARRAY_LENGTH(colors); i++) {
		for (size_t format = PIXEL_RGB; format <= PIXEL_RGBA; format++) {
			for (size_t at = 0; at < sizeof(pixels); at++)
				pixels[at] = (uint8_t)colors[i][at % format];
			assert_false(image_is_recognised(pixels, sizeof(pixels)));
		}
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(every_prefix_is_refused_as_cut_off),
		cmocka_unit_test(corruption_is_survived),
		cmocka_unit_test(a_busy_budget_refuses_for_now),
		cmocka_unit_test(colours_that_spell_a_magic_are_still_raw),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
