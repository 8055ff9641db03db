#include "daemon/content/clock/locale_file.h"

#include <ctype.h>
#include <glob.h>
#include <string.h>
#include <unistd.h>

#include "daemon/base/file.h"
#include "daemon/base/memory.h"
#include "daemon/base/strings.h"
#include "daemon/base/unicode.h"

#define FOLDER "/usr/share/i18n/locales"
#define LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"

enum {
	MAX_FILE_BYTES = 1 << 20,
	MAX_TEXT_BYTES = 160,
	MAX_COPIES = 4,
	NAME_SIZE = 48,
};

/* Reads what follows an opening quote, and returns what follows the closing one. */
static const char *read_quoted(const char *next, char text[MAX_TEXT_BYTES])
{
	for (*text = '\0'; *next && *next != '"'; next++) {
		if (strncmp(next, "<U", 2) == 0 && strchr(next, '>')) {
			unicode_append(text, MAX_TEXT_BYTES, (uint32_t)strtoul(next + 2, NULL, 16));
			next = strchr(next, '>');
		} else if (*next != '/' || (next[1] && *++next != '\n')) {
			string_append(text, MAX_TEXT_BYTES, "%c", *next);
		}
	}
	return *next ? next + 1 : next;
}

/* A word that starts with a letter is a keyword, and all else up to the next is its values. */
static json_t *read_section(const char *next)
{
	json_t *section = json_object(), *values = NULL;
	char text[MAX_TEXT_BYTES];

	while (*next && strncmp(next, "END LC_TIME", 11) != 0) {
		size_t length = strspn(next, LETTERS "0123456789_");

		if (*next == '%') {
			next += strcspn(next, "\n");
		} else if (*next == '"') {
			next = read_quoted(next + 1, text);
			json_array_append_new(values, json_string(text));
		} else if (isalpha((unsigned char)*next)) {
			json_object_setn_new(section, next, length, json_array());
			values = json_object_getn(section, next, length);
			next += length;
		} else if (length > 0) {
			json_array_append_new(values, json_stringn(next, length));
			next += length;
		} else {
			next++;
		}
	}
	return section;
}

static json_t *read_file(const char *name)
{
	char *path = memory_format(FOLDER "/%s", name), *text = NULL;
	size_t length;
	const char *start =
		file_read(path, MAX_FILE_BYTES, &text, &length) ? NULL : strstr(text, "\nLC_TIME");
	json_t *section = start ? read_section(start + strlen("\nLC_TIME")) : NULL;

	free(text);
	free(path);
	return section;
}

/* Many locales only say which other one to copy. */
static json_t *read_original(const char *name)
{
	json_t *section = read_file(name);

	for (int i = 0; i < MAX_COPIES && json_object_get(section, "copy"); i++) {
		const char *other =
			json_string_value(json_array_get(json_object_get(section, "copy"), 0));
		json_t *original = other ? read_file(other) : NULL;

		json_decref(section);
		section = original;
	}
	return section;
}

static json_t *read_regional(const char *language, const char *region, const char *variant)
{
	char name[NAME_SIZE];

	snprintf(name, sizeof(name), "%s_%s%s", language, region, variant);
	for (size_t i = strlen(language) + 1; name[i] && name[i] != '@'; i++)
		name[i] = (char)toupper((unsigned char)name[i]);
	return read_original(name);
}

/* The region is the one that is called like the language, or else the first that speaks it. */
static json_t *read_language(const char *language)
{
	json_t *section = read_regional(language, strcmp(language, "en") ? language : "US", "");
	char *pattern = memory_format(FOLDER "/%s_??", language);
	glob_t found = { 0 };

	if (!section && glob(pattern, 0, NULL, &found) == 0)
		section = read_original(strrchr(found.gl_pathv[0], '/') + 1);
	globfree(&found);
	free(pattern);
	return section ? section : read_original(language);
}

/* Only letters of @name reach the path. */
static json_t *read_named(const char *name)
{
	char language[4] = "", region[3] = "", variant[16] = "";
	const char *at = strchr(name, '@');
	size_t length = strspn(name, LETTERS);

	if (length < 2 || length > 3 || !strchr("_-.@", name[length]))
		return NULL;
	for (size_t i = 0; i < length; i++)
		language[i] = (char)tolower((unsigned char)name[i]);
	/* Browsers say "no" for what glibc knows as Bokmål. */
	if (strcmp(language, "no") == 0)
		language[1] = 'b';
	if (name[length] && strspn(name + length + 1, LETTERS) == 2)
		memcpy(region, name + length + 1, 2);
	if (at)
		string_append(variant, sizeof(variant), "@%.*s", (int)strspn(at + 1, LETTERS),
			      at + 1);

	json_t *section = read_regional(language, region, variant);

	return section ? section : read_language(language);
}

json_t *locale_file_read(const char *name, struct problem *problem)
{
	json_t *section = read_named(name);

	if (!section && access(FOLDER, R_OK) != 0)
		problem_describe(problem, PROBLEM_INVALID,
				 "the names of other languages are missing: install the package "
				 "\"locales\"");
	else if (!section)
		problem_describe(
			problem, PROBLEM_INVALID,
			"there is no locale \"%.64s\"; use a language's code, such as \"de\" "
			"or \"pt_BR\"",
			name);
	return section;
}
