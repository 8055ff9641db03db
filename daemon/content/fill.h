/* One colour all over. */
#pragma once

#include "daemon/content/content.h"

extern const struct content_type fill_content;
