#include "daemon/show/storage/document.h"

#include <errno.h>
#include <string.h>

#include "daemon/base/file.h"
#include "daemon/base/memory.h"
#include "daemon/config/relaxed.h"

enum {
	FORMAT_VERSION = 1,
};

char *document_path(const char *folder, const char *name)
{
	return memory_format("%s/%s.json", folder, name);
}

static bool take_format(json_t *document, struct problem *problem)
{
	const json_t *given = json_object_get(document, "format");
	json_int_t format = json_integer_value(given);

	if (!given)
		return problem_set(problem, PROBLEM_STORAGE, "it has no \"format\"");
	if (format > FORMAT_VERSION)
		return problem_set(
			problem, PROBLEM_STORAGE,
			"it has format %lld, from a newer ledmatrixd; this one reads up to %d",
			format, FORMAT_VERSION);
	if (format < 1)
		return problem_set(problem, PROBLEM_STORAGE,
				   "its \"format\" must be plain digits, such as %d",
				   FORMAT_VERSION);
	json_object_del(document, "format");
	return true;
}

/* What the daemon wrote is strict JSON, and never depends on the configuration's reader. */
static json_t *parse(const char *text, size_t length, struct problem *problem)
{
	json_t *parsed = json_loadb(text, length, 0, NULL);

	if (!parsed && strspn(text, " \t\r\n") == length)
		problem_describe(problem, PROBLEM_STORAGE, "it is empty");
	else if (!parsed && !(parsed = relaxed_parse(text, length, problem)))
		problem->kind = PROBLEM_STORAGE;
	return parsed;
}

json_t *document_from_text(const char *text, size_t length, struct problem *problem)
{
	json_t *parsed = parse(text, length, problem);

	if (parsed && take_format(parsed, problem))
		return parsed;
	json_decref(parsed);
	return NULL;
}

bool document_read(const char *path, json_t **document, struct problem *problem)
{
	size_t length;
	char *text;
	int error = file_read(path, DOCUMENT_MAX_BYTES, &text, &length);

	*document = NULL;
	if (error)
		return error == ENOENT || error == ENOTDIR ||
		       problem_set(problem, PROBLEM_STORAGE, "%s", strerror(error));

	*document = document_from_text(text, length, problem);
	free(text);
	return *document;
}

json_t *document_from_upload(const char *text, size_t length, int most_values,
			     struct problem *problem)
{
	json_error_t error;

	if (!json_check_shape(text, length, most_values, problem))
		return NULL;

	json_t *document = json_loadb(text, length, 0, &error);

	if (!document)
		problem_describe(problem, PROBLEM_INVALID, "invalid JSON at line %d: %s",
				 error.line, error.text);
	else if (take_format(document, problem))
		return document;
	json_decref(document);
	return NULL;
}

char *document_to_text(const json_t *document, struct problem *problem)
{
	json_t *versioned = json_pack("{si}", "format", FORMAT_VERSION);

	json_object_update(versioned, (json_t *)document);

	char *text = memory_require(
		json_dumps(versioned, JSON_INDENT(1) | JSON_REAL_PRECISION(JSON_DIGITS)));

	json_decref(versioned);
	if (strlen(text) < DOCUMENT_MAX_BYTES)
		return text;
	problem_describe(problem, PROBLEM_STORAGE, "it would have %zu bytes; the limit is %d MiB",
			 strlen(text), DOCUMENT_MAX_BYTES >> 20);
	free(text);
	return NULL;
}

static void list_pictures_of(const json_t *records, json_t *ids)
{
	const json_t *record;
	size_t index;

	json_array_foreach(records, index, record) {
		const char *id = json_string_value(json_object_get(record, "picture"));

		if (id)
			json_object_set_new(ids, id, json_true());
	}
}

void document_list_pictures(const json_t *document, json_t *ids)
{
	list_pictures_of(json_object_get(document, "layers"), ids);
	list_pictures_of(json_object_get(document, "icons"), ids);
}
