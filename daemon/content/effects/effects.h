/* Pictures that are computed as they are shown. */
#pragma once

#include "daemon/content/content.h"

extern const struct content_type effect_content;

/* The answer to GET /effects: a list. */
json_t *effects_describe(void);
