#include "daemon/net/http/page.h"

#include <string.h>

#include "daemon/base/memory.h"

extern const struct embedded_file page_files[];

static const struct {
	const char *extension, *type;
} content_types[] = {
	{ ".html", "text/html; charset=utf-8" },
	{ ".js", "text/javascript; charset=utf-8" },
	{ ".mjs", "text/javascript; charset=utf-8" },
	{ ".css", "text/css; charset=utf-8" },
	{ ".txt", "text/plain; charset=utf-8" },
	{ ".json", "application/json" },
	{ ".webmanifest", "application/manifest+json" },
	{ ".svg", "image/svg+xml" },
	{ ".png", "image/png" },
	{ ".ico", "image/vnd.microsoft.icon" },
};

const struct embedded_file *page_find(const char *path, size_t length)
{
	static const char index[] = "/index.html";

	if (length == 0 || path[0] != '/')
		return NULL;
	if (length == 1) {
		path = index;
		length = strlen(index);
	}
	for (const struct embedded_file *file = page_files; file->path; file++) {
		if (strlen(file->path) == length - 1 &&
		    memcmp(file->path, path + 1, length - 1) == 0)
			return file;
	}
	return NULL;
}

const char *page_content_type(const struct embedded_file *file)
{
	const char *extension = strrchr(file->path, '.');

	for (size_t i = 0; extension && i < ARRAY_LENGTH(content_types); i++) {
		if (strcmp(extension, content_types[i].extension) == 0)
			return content_types[i].type;
	}
	return "application/octet-stream";
}
