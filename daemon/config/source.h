/* A configuration as plain JSON, before it is checked. Each result is a new reference. */
#pragma once

#include "chips/board.h"
#include "daemon/base/json.h"

/* NULL on a problem, which starts with the file and the line. */
json_t *source_load(const char *path, struct problem *problem);
/* Likewise for a file's bytes. @origin is the file's name in errors. */
json_t *source_parse(const void *bytes, size_t length, const char *origin, struct problem *problem);
/* What --simulate uses when it is given no file. */
json_t *source_demo(void);
/* Likewise with a board's name: that board alone, showing something. */
json_t *source_for_board(const struct board *board);
/* A text that is the same for every way to spell @path. Null for NULL, which is no file. */
json_t *source_identify(const char *path);
