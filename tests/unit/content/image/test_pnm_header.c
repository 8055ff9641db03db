#include "daemon/base/memory.h"
#include "daemon/content/image/pnm_header.h"
#include "tests/unit/unit.h"

static void a_header_needs_more_until_its_last_byte(void **state)
{
	static const struct {
		const char *text;
		struct pnm_header header;
		uint64_t raster_bytes;
	} cases[] = {
		{ "P6\n16 8\n255\n", { 16, 8, 3, 255 }, 384 },
		{ "P5 3\t2\r\n256 ", { 3, 2, 1, 256 }, 12 },
		{ "P2#a\n01#b 7\r2\n#c\n\n65535#d\n", { 1, 2, 1, 65535, true }, 4 },
		{ "P3 65536 65536 1\n", { 65536, 65536, 3, 1, true }, UINT64_C(3) << 32 },
	};

	for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
		/* Samples may look like more header. */
		uint8_t *bytes = (uint8_t *)memory_format("%s\n#1", cases[i].text);
		size_t length = strlen(cases[i].text);
		struct pnm_header header;
		struct problem problem;

		for (size_t known = 0; known <= length + 3; known++)
			assert_int_equal(pnm_header_parse(bytes, known, &header, &problem),
					 known < length ? PNM_NEEDS_MORE : PNM_COMPLETE);
		assert_int_equal(header.length, length);
		assert_int_equal(header.width, cases[i].header.width);
		assert_int_equal(header.height, cases[i].header.height);
		assert_int_equal(header.channels, cases[i].header.channels);
		assert_int_equal(header.maxval, cases[i].header.maxval);
		assert_int_equal(header.plain, cases[i].header.plain);
		assert_int_equal(pnm_raster_bytes(&header), cases[i].raster_bytes);
		free(bytes);
	}
}

static void a_wrong_header_is_wrong_at_once(void **state)
{
	static const char *const cases[][2] = {
		{ "Q", "starts with" },  { "P4", "starts with" },    { "P61", "starts with" },
		{ "P6 -", "width" },     { "P6 0 ", "width" },       { "P6 9999999999", "width" },
		{ "P5 1 2x", "height" }, { "P5 1 1 0\n", "maxval" }, { "P5 1 1 65536", "maxval" },
	};

	for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
		const uint8_t *bytes = (const uint8_t *)cases[i][0];
		size_t length = strlen(cases[i][0]);
		struct pnm_header header;
		struct problem problem;

		assert_int_equal(pnm_header_parse(bytes, length - 1, &header, &problem),
				 PNM_NEEDS_MORE);
		assert_int_equal(pnm_header_parse(bytes, length, &header, &problem), PNM_WRONG);
		assert_contains(problem.detail, cases[i][1]);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_header_needs_more_until_its_last_byte),
		cmocka_unit_test(a_wrong_header_is_wrong_at_once),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
