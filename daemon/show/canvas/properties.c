#include "daemon/show/canvas/properties.h"

#include "daemon/base/limits.h"

enum {
	FARTHEST = 100000, /* far beyond any canvas, and far from overflowing */
	HIGHEST_Z = 1000000,
};

static const char *const blend_words[] = { "normal", "add", "multiply", "key", NULL };

struct layer_properties layer_properties_default(int width, int height)
{
	return (struct layer_properties){
		.width = width, .height = height, .opacity = 1, .visible = true
	};
}

static void read_size(struct layer_properties *properties, struct fields *fields)
{
	int width = properties->width, height = properties->height;

	fields_int(fields, "width", UNIT_PIXELS, 1, LIMIT_SIDE, &width);
	fields_int(fields, "height", UNIT_PIXELS, 1, LIMIT_SIDE, &height);
	if (width * height > LIMIT_PIXELS) {
		fields_fail(fields, "width", "%dx%d is %d pixels; the limit for a layer is %d",
			    width, height, width * height, LIMIT_PIXELS);
		return;
	}
	properties->width = width;
	properties->height = height;
}

void layer_properties_read(struct layer_properties *properties, struct fields *fields)
{
	int blend = (int)properties->blend;

	fields_int(fields, "x", UNIT_PIXELS, -FARTHEST, FARTHEST, &properties->x);
	fields_int(fields, "y", UNIT_PIXELS, -FARTHEST, FARTHEST, &properties->y);
	read_size(properties, fields);
	fields_int(fields, "z", UNIT_NONE, -HIGHEST_Z, HIGHEST_Z, &properties->z);
	fields_number(fields, "opacity", UNIT_FRACTION, 0, 1, &properties->opacity);
	fields_bool(fields, "visible", &properties->visible);
	fields_word(fields, "blend", blend_words, &blend);
	properties->blend = (enum blend)blend;
	fields_ttl(fields, &properties->ttl);
	fields_bool(fields, "persist", &properties->persist);
}

void layer_properties_describe(const struct layer_properties *properties, json_t *object)
{
	json_object_update_new(
		object,
		json_pack("{si si si si si so sb ss so sb}", "x", properties->x, "y", properties->y,
			  "width", properties->width, "height", properties->height, "z",
			  properties->z, "opacity", json_tidy_number(properties->opacity),
			  "visible", properties->visible, "blend", blend_words[properties->blend],
			  "ttl",
			  properties->ttl > 0 ? json_tidy_number(properties->ttl) : json_null(),
			  "persist", properties->persist));
}
