#include "daemon/base/url.h"

#include "daemon/base/memory.h"
#include "daemon/base/strings.h"
#include "tests/unit/unit.h"

static void targets_are_split_and_then_decoded(void **state)
{
	static const struct {
		const char *target, *segments, *query;
	} cases[] = {
		{ "", "", "{}" },
		{ "//layers//a/", "<layers><a>", "{}" },
		{ "/a%2Fb/c+d%3F", "<a/b><c+d?>", "{}" },
		{ "/100%/%4/%zz/%2541", "<100%><%4><%zz><%41>", "{}" },
		{ "/1/2/3/4/5/6/7/8/", "<1><2><3><4><5><6><7><8>", "{}" },
		{ "/a?z=1&&keep&z=2&", "<a>", "{\"z\":\"2\",\"keep\":\"\"}" },
		{ "?text=21+%c2%B0C%26&a%3D=b=/c?", "", "{\"text\":\"21 °C&\",\"a=\":\"b=/c?\"}" },
	};

	for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
		struct problem problem;
		struct url url;
		char segments[64] = "";

		assert_true(url_parse(&url, cases[i].target, &problem));
		for (size_t j = 0; j < url.segment_count; j++)
			string_append(segments, sizeof(segments), "<%s>", url.segments[j]);
		assert_string_equal(segments, cases[i].segments);

		char *query = json_to_text(url.query);
		assert_string_equal(query, cases[i].query);
		free(query);
		url_clear(&url);
	}
}

static void a_bad_target_leaves_nothing_to_free(void **state)
{
	static const struct {
		const char *target;
		enum problem_kind kind;
		const char *detail;
	} cases[] = {
		{ "/a/b%00c", PROBLEM_INVALID, "NUL" },
		{ "/a/%FF", PROBLEM_INVALID, "UTF-8" },
		{ "/a?x=1&%C3=2", PROBLEM_INVALID, "UTF-8" },
		{ "/a?x=1&y=%00", PROBLEM_INVALID, "NUL" },
		{ "/1/2/3/4/5/6/7/8/9", PROBLEM_NOT_FOUND, "more than 8 parts" },
	};

	for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
		struct problem problem;
		struct url url;

		assert_false(url_parse(&url, cases[i].target, &problem));
		assert_int_equal(problem.kind, cases[i].kind);
		assert_contains(problem.detail, cases[i].detail);
		assert_int_equal(url.segment_count, 0);
		assert_null(url.query);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(targets_are_split_and_then_decoded),
		cmocka_unit_test(a_bad_target_leaves_nothing_to_free),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
