/* The fonts that text can be set in: the system's small bitmap ones, and the configuration's. */
#pragma once

#include "daemon/base/json.h"

struct fonts;

/* @configured is the configuration's `fonts`, or NULL. NULL if one of those cannot be used. */
struct fonts *fonts_new(const json_t *configured, struct problem *problem);
/* The same, with the built-in fonts looked for in @folder. */
struct fonts *fonts_new_in(const char *folder, const json_t *configured, struct problem *problem);
/* After every content that uses them. Takes NULL. */
void fonts_free(struct fonts *fonts);
/* The answer to GET /fonts: a list. */
json_t *fonts_describe(struct fonts *fonts);
