#include "tests/fuzz/fuzz.h"

#include <string.h>

#include "daemon/base/strings.h"

void fuzz_check_text(const char *text)
{
	assert(text && *text);
	assert(string_valid_length(text, strlen(text)) == strlen(text));
	for (const uint8_t *at = (const uint8_t *)text; *at; at++)
		assert(*at >= ' ' && *at != 0x7F);
}

void fuzz_check_problem(const struct problem *problem)
{
	assert(problem->kind >= PROBLEM_INVALID && problem->kind <= PROBLEM_STORAGE);
	fuzz_check_text(problem->detail);
}

void fuzz_check_same(json_t *expected, json_t *actual)
{
	if (!json_equal(expected, actual)) {
		fprintf(stderr, "expected %s\nbut got  %s\n", json_to_text(expected),
			json_to_text(actual));
		abort();
	}
	json_decref(expected);
	json_decref(actual);
}
