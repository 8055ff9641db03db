/* What every layer has, whatever it shows. */
#pragma once

#include "daemon/base/fields.h"

enum blend {
	BLEND_NORMAL,
	BLEND_ADD,
	BLEND_MULTIPLY,
	BLEND_KEY, /* black is clear */
};

struct layer_properties {
	int x, y, width, height, z;
	double opacity;
	bool visible;
	enum blend blend;
	double ttl; /* seconds; 0 for none */
	bool persist;
};

/* The defaults, on a canvas of this size. */
struct layer_properties layer_properties_default(int width, int height);
/* Changes the keys that are given. The size stays within the limits even if @fields fails. */
void layer_properties_read(struct layer_properties *properties, struct fields *fields);
void layer_properties_describe(const struct layer_properties *properties, json_t *object);
