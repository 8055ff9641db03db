#include "daemon/config/source.h"

#include <errno.h>
#include <string.h>

#include "daemon/base/embedded.h"
#include "daemon/base/file.h"
#include "daemon/base/limits.h"
#include "daemon/base/memory.h"
#include "daemon/config/config.h"
#include "daemon/config/relaxed.h"

extern const struct embedded_file config_demo_files[];

json_t *source_parse(const void *bytes, size_t length, const char *origin, struct problem *problem)
{
	json_t *source = NULL;

	if (length > LIMIT_CONFIG_BYTES)
		problem_describe(problem, PROBLEM_TOO_LARGE,
				 "the file is too large; the limit is %d MiB",
				 LIMIT_CONFIG_BYTES >> 20);
	else
		source = relaxed_parse(bytes, length, problem);
	if (!source)
		problem_locate(problem, "%s", origin);
	return source;
}

/* Returns 0 or an errno. It reads rather than asks for the size, so that a pipe will do. */
static int read_file(const char *path, char *bytes, size_t *length)
{
	FILE *file = fopen(path, "rbe");

	if (!file)
		return errno;
	*length = fread(bytes, 1, *length, file);

	int error = ferror(file) ? errno : 0;
	fclose(file);
	return error;
}

static const char *remedy_for(int error)
{
	switch (error) {
	case ENOENT:
		return "; create it, starting from what ledmatrixd --scan prints, or name another "
		       "file with --config";
	case EISDIR:
		return "; this is a folder, so name the file in it";
	case EACCES:
		return "; let the daemon's user read it";
	default:
		return "";
	}
}

json_t *source_load(const char *path, struct problem *problem)
{
	size_t length = LIMIT_CONFIG_BYTES + 1;
	char *bytes = memory_new(length, 1);
	int error = read_file(path, bytes, &length);
	json_t *source = NULL;

	if (error)
		problem_describe(problem, PROBLEM_INVALID, "%.255s: %s%s", path, strerror(error),
				 remedy_for(error));
	else
		source = source_parse(bytes, length, path, problem);
	free(bytes);
	return source;
}

json_t *source_demo(void)
{
	const struct embedded_file *file = &config_demo_files[0];
	struct problem problem;

	return memory_require(source_parse(file->bytes, file->length, file->path, &problem));
}

json_t *source_for_board(const struct board *board)
{
	enum {
		ROWS_FOR_TEXT = 5
	};
	json_t *layer = board->height < ROWS_FOR_TEXT ? json_pack("{ss}", "effect", "rainbow")
						      : json_pack("{ss}", "text", board->title);

	/* Below z 0, so that any layer that is sent covers it. */
	json_object_set_new(layer, "z", json_integer(-10));
	return json_pack("{ss sb s{si ss sb} s{so} s[{ss si s[{ss}]}]}", "name", board->title,
			 "remote_setup", true, "settings", "transition_ms", 300, "mono",
			 "brightest", "keep_lit", true, "layers", "demo", layer, "buses", "device",
			 CONFIG_HEADER_BUS, "hz", 400000, "chips", "board", board->id);
}

json_t *source_identify(const char *path)
{
	char *real = path ? file_resolve(path) : NULL;
	json_t *name = json_text_or_null(real);

	free(real);
	return name;
}
