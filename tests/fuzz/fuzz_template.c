/* The first line of the script is the value "v", and each further one a template. */
#include <string.h>

#include "daemon/base/memory.h"
#include "daemon/base/strings.h"
#include "daemon/content/live/expansion.h"
#include "daemon/content/text/characters.h"
#include "tests/fuzz/fuzz.h"
#include "tests/fuzz/script.h"

/* The line as far as it is UTF-8, which JSON sees to in the daemon. The caller frees it. */
static char *take_text(const struct script *script)
{
	const char *bytes = script->length ? (const char *)script->bytes : "";

	return memory_format("%.*s", (int)string_valid_length(bytes, script->length), bytes);
}

static void check_expansion(const struct expansion *expansion)
{
	size_t length = strlen(expansion->text), end = 0;

	assert(string_valid_length(expansion->text, length) == length);
	assert(characters_count(expansion->text) <= LIMIT_TEXT_CHARACTERS);
	for (size_t i = 0; i < expansion->span_count; i++) {
		assert(end <= expansion->spans[i].start);
		assert(expansion->spans[i].start <= expansion->spans[i].end);
		end = expansion->spans[i].end;
	}
	assert(end <= length);
}

static void expand(const char *template, const struct values *values)
{
	struct expansion with, without;
	struct problem problem = { 0 };
	bool valid = expansion_make(&with, template, values, &problem);

	/* A value is never a part of the template. */
	assert(expansion_make(&without, template, NULL, &problem) == valid);
	if (!valid) {
		fuzz_check_problem(&problem);
		return;
	}
	assert(with.span_count == without.span_count);
	check_expansion(&with);
	free(without.text);
	free(with.text);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length)
{
	struct script script = { bytes, length };
	struct values values = { 0 };
	struct problem problem = { 0 };

	for (bool is_first = true; script_next(&script); is_first = false) {
		char *text = take_text(&script);

		if (!is_first)
			expand(text, &values);
		else if (!values_set(&values, "v", &(struct reading){ text, true },
				     (struct moment){ 0 }, &problem))
			fuzz_check_problem(&problem);
		free(text);
	}
	values_clear(&values);
	return 0;
}
