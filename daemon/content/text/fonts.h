/* The fonts that text can be set in: the system's small bitmap ones, and the configuration's. */
#pragma once

#include "daemon/base/json.h"

struct fonts;

/* @configured is the configuration's `fonts`, or NULL. Returns NULL if one of them is unusable. */
struct fonts *fonts_new(const json_t *configured, struct problem *problem);
/* Like fonts_new(), but looks for the built-in fonts in @folder. */
struct fonts *fonts_new_in(const char *folder, const json_t *configured, struct problem *problem);
/* Free every content that uses the fonts first. Takes NULL. */
void fonts_free(struct fonts *fonts);
/* The answer to GET /fonts: a list. */
json_t *fonts_describe(struct fonts *fonts);
