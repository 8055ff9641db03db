/* Each line of the script is an image file. */
#include "daemon/content/image/decode.h"
#include "tests/fuzz/fuzz.h"
#include "tests/fuzz/script.h"

enum {
	/* A few bytes can describe millions of pixels, which are slow and find nothing more. */
	ROOM_BYTES = 1 << 20,
};

static void check_picture(const struct picture *picture, const struct image_target *target)
{
	assert(picture->width >= 1 && picture->width <= target->width);
	assert(picture->height >= 1 && picture->height <= target->height);
	assert(picture->frame_count >= 1);
	for (size_t i = 0; i < picture->frame_count; i++)
		assert(picture->frame_count == 1 || picture->delays_ms[i] > 0);
}

static void decode(const uint8_t *bytes, size_t length)
{
	struct image_target target = { 5, 3, (enum fit)(length % 4) };
	struct budget budget = { 0 };
	struct problem problem = { 0 };
	size_t taken = 0;

	while (budget_admits(&budget, (size_t)2 * ROOM_BYTES, NULL))
		budget_record(&budget, &taken, taken + ROOM_BYTES);

	struct picture *picture = image_decode(bytes, length, &target, &budget, &problem);
	assert(budget.spent == taken);
	if (picture)
		check_picture(picture, &target);
	else
		fuzz_check_problem(&problem);
	picture_unref(picture);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length)
{
	struct script script = { bytes, length };

	while (script_next(&script)) {
		image_is_recognised(script.bytes, script.length);
		decode(script.bytes, script.length);
	}
	return 0;
}
