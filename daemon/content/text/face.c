#include "daemon/content/text/face.h"

#include <errno.h>
#include <fnmatch.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#include "daemon/base/memory.h"

enum {
	MAX_UNPACKED_BYTES = 32 << 20,
};

/*
 * Unpacks the file first: FreeType reads gzip only for PCF, and starts over at each backward seek.
 * A mapping costs only the pages that are written, and unlike the heap it always returns them to
 * the system.
 */
static bool open_compressed(struct face *face, const char *path)
{
	gzFile file = gzopen(path, "rbe");
	if (!file)
		return false;

	void *bytes = mmap(NULL, MAX_UNPACKED_BYTES, PROT_READ | PROT_WRITE,
			   MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
	face->unpacked = memory_require(bytes == MAP_FAILED ? NULL : bytes);
	madvise(bytes, MAX_UNPACKED_BYTES, MADV_NOHUGEPAGE);

	int length = gzread(file, bytes, MAX_UNPACKED_BYTES);
	return gzclose(file) == Z_OK && length > 0 && length < MAX_UNPACKED_BYTES &&
	       FT_New_Memory_Face(face->library, bytes, length, 0, &face->ft) == 0;
}

static bool open_file(struct face *face, const char *path, bool unpacks)
{
	if (FT_Init_FreeType(&face->library) != 0)
		return false;
	if (unpacks && fnmatch("*.gz", path, FNM_CASEFOLD) == 0)
		return open_compressed(face, path);
	return FT_New_Face(face->library, path, 0, &face->ft) == 0;
}

bool face_open(struct face *face, const char *path, struct problem *problem)
{
	struct stat status;

	*face = (struct face){ 0 };
	if (stat(path, &status) != 0 || access(path, R_OK) != 0)
		return problem_set(problem, PROBLEM_INVALID, "cannot read %s: %s", path,
				   strerror(errno));
	if (!S_ISREG(status.st_mode))
		return problem_set(problem, PROBLEM_INVALID, "%s is not a file", path);
	if (!open_file(face, path, true) || face->ft->num_charmaps == 0 ||
	    !(FT_IS_SCALABLE(face->ft) || FT_HAS_FIXED_SIZES(face->ft))) {
		face_close(face);
		return problem_set(problem, PROBLEM_INVALID,
				   "%s is damaged, or not a BDF, PCF, TrueType or OpenType font",
				   path);
	}
	/* Home-made BDF files seldom declare their encoding. */
	if (!face->ft->charmap)
		FT_Set_Charmap(face->ft, face->ft->charmaps[0]);
	return true;
}

bool face_open_in_place(struct face *face, const char *path)
{
	*face = (struct face){ 0 };
	if (open_file(face, path, false))
		return true;
	face_close(face);
	return false;
}

void face_close(struct face *face)
{
	FT_Done_FreeType(face->library);
	if (face->unpacked)
		munmap(face->unpacked, MAX_UNPACKED_BYTES);
}
