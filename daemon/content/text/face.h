/* Opens a font file in FreeType. Faces are kept open as briefly as possible. */
#pragma once

#include <ft2build.h>
#include FT_FREETYPE_H

#include "daemon/base/problem.h"

struct face {
	FT_Library library;
	FT_Face ft;
	void *unpacked; /* the contents, if the file is compressed */
};

/* On success, to be closed with face_close(). */
bool face_open(struct face *face, const char *path, struct problem *problem);
/* Likewise for a large font of the system. It takes less memory, if glyphs are read in order. */
bool face_open_in_place(struct face *face, const char *path);
void face_close(struct face *face);
