/* One picture in one file, which never changes once written. For any thread. */
#pragma once

#include "daemon/content/image/picture.h"

/* 0 or an errno. */
int picture_file_write(const char *path, const struct picture *picture);
/* NULL with the reason in @problem. The picture's id is the caller's to set. */
struct picture *picture_file_read(const char *path, struct budget *budget, struct problem *problem);
