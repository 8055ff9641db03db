/*
 * Changing bytes nearly always breaks JSON, and then nothing behind the syntax is reached. So every
 * other mutation changes a value instead: in the whole input, or in what a line ends with.
 */
#include <string.h>
#include <sys/param.h>

#include "daemon/base/file.h"
#include "daemon/base/limits.h"
#include "daemon/base/memory.h"
#include "daemon/base/strings.h"
#include "daemon/config/relaxed.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerInitialize(const int *argc, char ***argv);
size_t LLVMFuzzerCustomMutator(uint8_t *bytes, size_t length, size_t room, unsigned seed);
size_t LLVMFuzzerMutate(uint8_t *bytes, size_t length, size_t room);

/* The entries of the dictionary that are a key with its colon, and those that are a value. */
static json_t *keys, *values;

static void learn(const char *line)
{
	/* An entry is quoted much as JSON's texts are. */
	json_t *entry = json_loads(line, JSON_DECODE_ANY, NULL);
	const char *text = json_is_string(entry) ? json_string_value(entry) : "";
	json_t *value = json_loads(text, JSON_DECODE_ANY | JSON_DISABLE_EOF_CHECK, NULL);

	if (json_is_string(value) && string_ends_with(text, ":"))
		json_array_append(keys, value);
	else if (value)
		json_array_append(values, value);
	json_decref(value);
	json_decref(entry);
}

static void read_dictionary(const char *path)
{
	char *text, *rest;
	size_t length;

	if (file_read(path, LIMIT_CONFIG_BYTES, &text, &length) != 0)
		return; /* libFuzzer will say so */
	for (char *line = strtok_r(text, "\n", &rest); line; line = strtok_r(NULL, "\n", &rest))
		learn(line);
	free(text);
}

int LLVMFuzzerInitialize(const int *argc, char ***argv)
{
	static const char option[] = "-dict=";

	keys = json_pack("[s]", "name");
	values = json_pack("[n]");
	for (int i = 1; i < *argc; i++) {
		if (strncmp((*argv)[i], option, strlen(option)) == 0)
			read_dictionary((*argv)[i] + strlen(option));
	}
	return 0;
}

static size_t below(unsigned *seed, size_t count)
{
	return count ? (size_t)rand_r(seed) % count : 0;
}

static json_t *any_of(const json_t *list, unsigned *seed)
{
	return json_array_get(list, below(seed, json_array_size(list)));
}

static json_t *vary_text(const json_t *old)
{
	char text[400];
	size_t length = MIN(json_string_length(old), sizeof(text));

	memcpy(text, json_string_value(old), length);
	return json_stringn(text, LLVMFuzzerMutate((uint8_t *)text, length, sizeof(text)));
}

/* What to put in the place of @old, which may be NULL. So may the result. */
static json_t *vary(const json_t *old, unsigned *seed)
{
	static const double factors[] = { -1, 0.001, 0.5, 1.0000001, 2, 10, 1000 };
	double number = json_number_value(old);

	if (below(seed, 3) == 0)
		return json_deep_copy(any_of(values, seed));
	if (json_is_string(old))
		return vary_text(old);
	if (json_is_boolean(old))
		return json_boolean(json_is_false(old));
	if (below(seed, 2) == 0)
		return json_tidy_number(number + (double)below(seed, 17) - 8);
	number *= factors[below(seed, ARRAY_LENGTH(factors))];
	return below(seed, 4) ? json_tidy_number(number) : json_real(number);
}

/* Lists @root and the lists and objects in it. */
static json_t *containers_of(json_t *root)
{
	json_t *all = json_pack("[O]", root), *child;

	for (size_t i = 0; i < json_array_size(all); i++) {
		json_t *container = json_array_get(all, i);
		const char *key;
		size_t index;

		json_object_foreach(container, key, child) {
			if (json_is_object(child) || json_is_array(child))
				json_array_append(all, child);
		}
		json_array_foreach(container, index, child) {
			if (json_is_object(child) || json_is_array(child))
				json_array_append(all, child);
		}
	}
	return all;
}

static void change_list(json_t *list, unsigned *seed)
{
	size_t index = below(seed, json_array_size(list));
	json_t *item = json_array_get(list, index);
	size_t choice = below(seed, 4);

	if (!item)
		json_array_append_new(list, vary(NULL, seed));
	else if (choice == 0)
		json_array_remove(list, index);
	else if (choice == 1)
		json_array_append_new(list, json_deep_copy(item));
	else
		json_array_set_new(list, index, vary(item, seed));
}

static void change_object(json_t *object, unsigned *seed)
{
	void *member = json_object_iter(object);
	size_t choice = below(seed, 6);

	for (size_t left = below(seed, json_object_size(object)); left > 0; left--)
		member = json_object_iter_next(object, member);
	if (!member || choice < 2)
		json_object_set_new(object, json_string_value(any_of(keys, seed)),
				    vary(NULL, seed));
	else if (choice == 2)
		json_object_del(object, json_object_iter_key(member));
	else
		json_object_iter_set_new(object, member,
					 vary(json_object_iter_value(member), seed));
}

/* The changed text of the JSON in @bytes, or NULL if it is none. */
static char *change(const uint8_t *bytes, size_t length, unsigned *seed)
{
	struct problem problem;
	json_t *root = relaxed_parse(bytes, length, &problem);
	char *text = NULL;

	if (json_is_object(root)) {
		json_t *containers = containers_of(root), *container = any_of(containers, seed);

		if (json_is_array(container))
			change_list(container, seed);
		else
			change_object(container, seed);
		text = json_dumps(root, JSON_COMPACT);
		json_decref(containers);
	}
	json_decref(root);
	return text;
}

struct span {
	size_t start, end;
};

/* From the first brace of some line to its end. Empty if it has none. */
static struct span pick_span(const uint8_t *bytes, size_t length, unsigned *seed)
{
	struct span span = { .start = below(seed, length) };

	span.end = span.start;
	while (span.start > 0 && bytes[span.start - 1] != '\n')
		span.start--;
	while (span.end < length && bytes[span.end] != '\n')
		span.end++;
	while (span.start < span.end && bytes[span.start] != '{')
		span.start++;
	return span;
}

size_t LLVMFuzzerCustomMutator(uint8_t *bytes, size_t length, size_t room, unsigned seed)
{
	if (below(&seed, 2) == 0)
		return LLVMFuzzerMutate(bytes, length, room);

	struct span span = { 0, length };
	char *text = change(bytes, length, &seed);

	if (!text) {
		span = pick_span(bytes, length, &seed);
		text = change(bytes + span.start, span.end - span.start, &seed);
	}

	size_t size = text ? strlen(text) : 0, rest = length - span.end;

	if (!text || span.start + size + rest > room) {
		free(text);
		return LLVMFuzzerMutate(bytes, length, room);
	}
	memmove(bytes + span.start + size, bytes + span.end, rest);
	// NOLINTNEXTLINE(bugprone-not-null-terminated-result): an input has no NUL
	memcpy(bytes + span.start, text, size);
	free(text);
	return span.start + size + rest;
}
