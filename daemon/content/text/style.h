/* The options that texts, clocks and templates share, as they were asked for. */
#pragma once

#include "daemon/base/fields.h"
#include "daemon/content/text/font.h"

enum align {
	ALIGN_LEFT,
	ALIGN_CENTER,
	ALIGN_RIGHT
};
enum scrolling {
	SCROLL_AUTO,
	SCROLL_ALWAYS,
	SCROLL_NEVER
};

struct style {
	struct color color, background;
	struct font *font; /* NULL for "auto" */
	int size;          /* 0 for "auto" */
	double speed;      /* 0 for "auto" */
	double pause;      /* seconds */
	enum align align;
	enum scrolling scroll;
};

struct style style_read(struct fields *fields, struct fonts *fonts);
void style_describe(const struct style *style, json_t *object);
