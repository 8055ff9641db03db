/* An effect on a bitmap, driven as the canvas drives it. */
#pragma once

#include "daemon/config/config.h"
#include "daemon/content/effects/effects.h"
#include "tests/unit/quoted.h"

struct show {
	struct content_context context;
	struct content *content;
	struct bitmap bitmap;
	struct problem problem;
};

/* Its moment starts at 0. @config is only for the wiring test. */
struct show show_new(int width, int height, const struct config *config);
void show_free(struct show *show);
/* These take JSON with ' for ". The content stays if it is refused. */
bool show_put(struct show *show, const char *format, ...) __attribute__((format(printf, 2, 3)));
bool show_patch(struct show *show, const char *text);
/* Returns when to draw again. */
uint64_t show_draw(struct show *show, uint64_t ms);
bool show_equals(const struct show *show, const struct show *other);
