/* The content types that show live values. */
#pragma once

#include "daemon/content/content.h"

extern const struct content_type template_content, graph_content, gauge_content;
