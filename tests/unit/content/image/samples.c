#include "tests/unit/content/image/samples.h"

#include <stdio.h>

#include "daemon/base/memory.h"
#include "tests/unit/unit.h"

enum {
	MAX_BYTES = 4 << 20,
};

struct sample sample_make(const char *arguments)
{
	/* ImageMagick 7 calls it magick, and 6 convert. */
	char *command = memory_format("im=$(command -v magick || echo convert); $im %s", arguments);
	FILE *output = memory_require(popen(command, "r")); /* NOLINT(cert-env33-c): fixed text */
	struct sample sample = { memory_new(MAX_BYTES, 1) };

	sample.length = fread(sample.bytes, 1, MAX_BYTES, output);
	assert_int_equal(pclose(output), 0);
	assert_in_range(sample.length, 1, MAX_BYTES - 1);
	free(command);
	return sample;
}

struct picture *sample_decode(struct sample sample, struct image_target target,
			      struct problem *problem)
{
	uint8_t *copy = memory_copy(sample.bytes, sample.length);
	struct budget budget = { 0 };

	*problem = (struct problem){ 0 };

	struct picture *picture = image_decode(copy, sample.length, &target, &budget, problem);
	assert_int_equal(atomic_load(&budget.spent), 0);
	assert_true(picture || problem->detail[0]);
	/* The API asks this first, so it must stay within the bytes too. */
	image_is_recognised(copy, sample.length);
	free(copy);
	return picture;
}

struct picture *sample_picture(struct sample sample, struct image_target target)
{
	struct problem problem;
	struct picture *picture = sample_decode(sample, target, &problem);

	if (!picture)
		fail_msg("%s", problem.detail);
	return memory_require(picture);
}
