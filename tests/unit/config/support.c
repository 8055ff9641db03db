#include "tests/unit/config/support.h"

static struct config *parse(const char *text, struct problem *problem)
{
	char *json = with_double_quotes(text);
	struct config *config = config_parse(json, strlen(json), "file", problem);

	free(json);
	return config;
}

struct config *parse_valid(const char *text)
{
	struct problem problem;
	struct config *config = parse(text, &problem);

	if (!config)
		fail_msg("%s was refused: %s", text, problem.detail);
	return config;
}

void assert_refused(const char *text, const char *part)
{
	struct problem problem;
	char *expected = with_double_quotes(part);

	if (parse(text, &problem))
		fail_msg("%s was accepted", text);
	assert_memory_equal(problem.detail, "file: ", 6);
	assert_contains(problem.detail, expected);
	free(expected);
}

void assert_all_refused(const struct example *examples, size_t count)
{
	for (size_t i = 0; i < count; i++)
		assert_refused(examples[i].text, examples[i].part);
}

void assert_json(const json_t *value, const char *expected)
{
	char *wanted = with_double_quotes(expected), *text = json_to_text(value);

	assert_string_equal(text, wanted);
	free(wanted);
	free(text);
}
