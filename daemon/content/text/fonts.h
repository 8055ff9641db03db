/* The fonts that text can be set in: the project's, the system's small ones, and configured ones.
 */
#pragma once

#include "daemon/base/json.h"

struct font_loader;
struct fonts;
struct sheet;

/* @configured is the configuration's `fonts`, or NULL. Returns NULL if one of them is unusable. */
struct fonts *fonts_new(const json_t *configured, struct problem *problem);
/* Like fonts_new(), but with @folder in the place of /usr/share/fonts. */
struct fonts *fonts_new_in(const char *folder, const json_t *configured, struct problem *problem);
/* Free every content that uses the fonts first. Takes NULL. */
void fonts_free(struct fonts *fonts);
/* Has @loader read the fallback fonts from now on. Without one, a text waits while they are read.
 */
void fonts_use_loader(struct fonts *fonts, struct font_loader *loader);
/* The built-in icons, as emblems_open() gives them. They last as long as the fonts. */
const struct sheet *fonts_emblems(struct fonts *fonts);
/* The answer to GET /fonts: a list. */
json_t *fonts_describe(struct fonts *fonts);
