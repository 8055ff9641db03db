/* A text that stays as it is given. */
#pragma once

#include "daemon/content/content.h"

extern const struct content_type text_content;
