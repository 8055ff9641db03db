/* The files of web/, as compiled in. */
#pragma once

#include "daemon/base/embedded.h"

/* The file at @path, which starts with a slash and is @length long; or NULL. */
const struct embedded_file *page_find(const char *path, size_t length);
const char *page_content_type(const struct embedded_file *file);
