/* Stands in for libFuzzer: gives a target each file of a folder. */
#include <glob.h>
#include <string.h>

#include "daemon/base/file.h"
#include "daemon/base/limits.h"
#include "daemon/base/memory.h"
#include "tests/fuzz/fuzz.h"

static void replay(const char *path)
{
	char *text;
	size_t length;
	int error = file_read(path, LIMIT_BODY_BYTES, &text, &length);

	fprintf(stderr, "%s\n", path);
	assert(!error);

	/* Without the NUL, so that the sanitizer sees a read past its end. */
	uint8_t *bytes = memory_copy(text, length);

	LLVMFuzzerTestOneInput(bytes, length);
	free(bytes);
	free(text);
}

int main(int argc, char **argv)
{
	char *pattern = argc == 2 ? memory_format("%s/*", argv[1]) : NULL;
	glob_t files;
	bool found = pattern && glob(pattern, 0, NULL, &files) == 0;

	free(pattern);
	if (!found) {
		fprintf(stderr, "usage: %s FOLDER, which has inputs in it\n", argv[0]);
		return EXIT_FAILURE;
	}
	for (size_t i = 0; i < files.gl_pathc; i++)
		replay(files.gl_pathv[i]);
	globfree(&files);
	return EXIT_SUCCESS;
}
