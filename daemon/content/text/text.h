/* Text, and the clock, which is text that changes by itself. */
#pragma once

#include "daemon/content/content.h"

extern const struct content_type text_content, clock_content;
