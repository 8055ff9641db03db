/* The content type that fills a layer with one colour. */
#pragma once

#include "daemon/content/content.h"

extern const struct content_type fill_content;
