/* The named colours of CSS. */
#pragma once

#include "daemon/base/color.h"

/* @name is in lower case, as one word. */
bool color_from_name(const char *name, struct color *color);
/* The name that @word was most likely meant to be, or NULL. */
const char *color_nearest_name(const char *word);
