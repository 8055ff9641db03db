#include "daemon/content/fill.h"

#include "daemon/base/memory.h"

static struct content *fill_read(struct fields *fields, const struct content_context *context)
{
	struct content *fill = memory_new(1, sizeof(*fill));

	fill->type = &fill_content;
	fields_color(fields, "fill", &fill->color);
	return fill;
}

static uint64_t fill_draw(struct content *content, struct bitmap *bitmap, struct moment now)
{
	bitmap_fill(bitmap, content->color);
	return MOMENT_NEVER;
}

static void fill_describe(const struct content *content, json_t *object)
{
	json_object_set_new(object, "fill", color_to_json(content->color));
}

static void fill_free(struct content *content)
{
	free(content);
}

const struct content_type fill_content = {
	"fill", fill_read, fill_draw, fill_describe, fill_free,
};
