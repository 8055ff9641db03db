#include "daemon/show/storage/folder.h"

#include <dirent.h>
#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "daemon/base/file.h"
#include "daemon/base/memory.h"
#include "daemon/base/strings.h"
#include "daemon/show/storage/picture_file.h"

#define ASIDE_MARK ".damaged-"

enum {
	FORMAT_VERSION = 1,
	MAX_DOCUMENT_BYTES = 4 << 20,
};

static char *document_path(const char *folder, const char *name)
{
	return memory_format("%s/%s.json", folder, name);
}

static bool check_format(json_t *document, struct problem *problem)
{
	json_int_t format = json_integer_value(json_object_get(document, "format"));

	if (format > FORMAT_VERSION)
		return problem_set(
			problem, PROBLEM_STORAGE,
			"it has format %lld, from a newer ledmatrixd; this one reads up to %d",
			format, FORMAT_VERSION);
	if (format < 1)
		return problem_set(problem, PROBLEM_STORAGE, "it has no \"format\"");
	json_object_del(document, "format");
	return true;
}

bool folder_read_document(const char *folder, const char *name, json_t **document,
			  struct problem *problem)
{
	char *path = document_path(folder, name), *text;
	json_error_t syntax;
	size_t length;
	int error = file_read(path, MAX_DOCUMENT_BYTES, &text, &length);

	free(path);
	*document = NULL;
	if (error)
		return error == ENOENT || error == ENOTDIR ||
		       problem_set(problem, PROBLEM_STORAGE, "%s", strerror(error));

	json_t *parsed = json_loadb(text, length, 0, &syntax);
	free(text);
	if (!parsed)
		return problem_set(problem, PROBLEM_STORAGE, "line %d: %s", syntax.line,
				   syntax.text);
	if (check_format(parsed, problem))
		*document = json_incref(parsed);
	json_decref(parsed);
	return *document;
}

char *folder_document_text(json_t *document)
{
	json_t *versioned = json_pack("{si}", "format", FORMAT_VERSION);

	json_object_update(versioned, document);

	char *text =
		memory_require(json_dumps(versioned, JSON_INDENT(1) | JSON_REAL_PRECISION(15)));
	json_decref(versioned);
	return text;
}

/* Frees @path. */
static bool check_written(int error, char *path, struct problem *problem)
{
	if (error)
		problem_describe(problem, PROBLEM_STORAGE,
				 "cannot write %s: %s; what was stored before is kept", path,
				 strerror(error));
	free(path);
	return !error;
}

bool folder_write_document(const char *folder, const char *name, const char *text,
			   struct problem *problem)
{
	const struct iovec pieces[] = { { (char *)text, text ? strlen(text) : 0 }, { "\n", 1 } };
	char *path = document_path(folder, name);
	int error = text ? file_replace(path, pieces, ARRAY_LENGTH(pieces)) : file_remove(path);

	return check_written(error, path, problem);
}

bool folder_set_aside(const char *folder, const char *name, char **new_path,
		      struct problem *problem)
{
	char *path = document_path(folder, name);
	struct stat status;

	*new_path = NULL;
	for (unsigned number = 1; !*new_path || lstat(*new_path, &status) == 0; number++) {
		free(*new_path);
		*new_path = memory_format("%s" ASIDE_MARK "%u", path, number);
	}

	bool moved = rename(path, *new_path) == 0 || errno == ENOENT ||
		     problem_set(problem, PROBLEM_STORAGE,
				 "%s cannot be used, and cannot be set aside either: %s", path,
				 strerror(errno));
	free(path);
	return moved;
}

static char *picture_path(const char *folder, const char *id)
{
	return memory_format("%s/" FOLDER_PICTURES "/%s", folder, id);
}

/* Documents can be edited, and an id becomes a path. */
static bool is_picture_id(const char *id)
{
	return strspn(id, "0123456789abcdef") == PICTURE_ID_LENGTH && !id[PICTURE_ID_LENGTH];
}

struct picture *folder_read_picture(const char *folder, const char *id, struct budget *budget,
				    struct problem *problem)
{
	if (!is_picture_id(id)) {
		problem_describe(problem, PROBLEM_STORAGE, "\"%.40s\" is not a picture's name", id);
		return NULL;
	}

	char *path = picture_path(folder, id);
	struct picture *picture = picture_file_read(path, budget, problem);

	if (picture)
		memcpy(picture->id, id, sizeof(picture->id));
	free(path);
	return picture;
}

bool folder_write_picture(const char *folder, const struct picture *picture,
			  struct problem *problem)
{
	char *path = picture_path(folder, picture->id);

	return check_written(access(path, F_OK) == 0 ? 0 : picture_file_write(path, picture), path,
			     problem);
}

void folder_remove_picture(const char *folder, const char *id)
{
	char *path = picture_path(folder, id);

	if (is_picture_id(id))
		unlink(path);
	free(path);
}

json_t *folder_list(const char *folder, const char *subfolder)
{
	char *path = memory_format("%s/%s", folder, subfolder);
	struct dirent **entries = NULL;
	int count = scandir(path, &entries, NULL, alphasort);
	json_t *names = json_array();

	for (int i = 0; i < count; i++) {
		if (entries[i]->d_name[0] != '.')
			json_array_append_new(names, json_string(entries[i]->d_name));
		free(entries[i]);
	}
	free(entries);
	free(path);
	return names;
}

bool folder_tidy(const char *folder, const char *subfolder)
{
	json_t *names = folder_list(folder, subfolder), *entry;
	bool set_aside = false;
	size_t index;

	json_array_foreach(names, index, entry) {
		const char *name = json_string_value(entry);
		char *path = memory_format("%s/%s/%s", folder, subfolder, name);

		if (string_ends_with(name, FILE_DRAFT_SUFFIX))
			unlink(path);
		else if (strstr(name, ".json" ASIDE_MARK) && !string_ends_with(name, ".json"))
			set_aside = true;
		free(path);
	}
	json_decref(names);
	return set_aside;
}
