/* The time, as a text that changes by itself, with the date or the day of the week beside it. */
#pragma once

#include "daemon/content/content.h"

extern const struct content_type clock_content;
