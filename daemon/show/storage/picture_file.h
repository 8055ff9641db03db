/* One picture in one file, which never changes once written. For any thread. */
#pragma once

#include "daemon/base/limits.h"
#include "daemon/content/image/picture.h"

enum {
	/* The pixels, each frame's delay, and room for the header. */
	PICTURE_FILE_MAX_BYTES = LIMIT_ANIMATION_BYTES + 4 * LIMIT_IMAGE_FRAMES + 64,
};

/* Whether @text can be a picture's id. Documents can be edited, and an id becomes a path. */
bool picture_file_is_id(const char *text);
/* 0 or an errno. */
int picture_file_write(const char *path, const struct picture *picture);
/* NULL with the reason in @problem. The id is the caller's to set. @budget may be NULL. */
struct picture *picture_file_read(const char *path, struct budget *budget, struct problem *problem);

/* What its file would hold, which the caller frees. */
char *picture_file_encode(const struct picture *picture, size_t *length);
/* Whether picture_file_read() would take a file of these bytes. */
bool picture_file_is_sound(const char *bytes, size_t length);
