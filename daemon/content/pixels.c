#include "daemon/content/pixels.h"

#include "daemon/base/memory.h"

struct pixels {
	struct content content;
	struct bitmap bitmap; /* keeps its size when the layer is given another */
};

struct content *pixels_new(int width, int height)
{
	struct pixels *pixels = memory_new(1, sizeof(*pixels));

	pixels->content.type = &pixels_content;
	pixels->bitmap = bitmap_new(width, height);
	return &pixels->content;
}

struct bitmap *pixels_bitmap(struct content *content)
{
	return content->type == &pixels_content ? &((struct pixels *)content)->bitmap : NULL;
}

static struct content *pixels_read(struct fields *fields, const struct content_context *context)
{
	const struct bitmap *previous = &((const struct pixels *)context->previous)->bitmap;
	struct content *content = pixels_new(previous->width, previous->height);

	bitmap_place(pixels_bitmap(content), previous, 0, 0);
	return content;
}

static uint64_t pixels_draw(struct content *content, struct bitmap *bitmap, struct moment now)
{
	bitmap_place(bitmap, pixels_bitmap(content), 0, 0);
	return MOMENT_NEVER;
}

static void pixels_describe(const struct content *content, json_t *object)
{
}

static void pixels_free(struct content *content)
{
	bitmap_free(pixels_bitmap(content));
	free(content);
}

const struct content_type pixels_content = {
	"pixels", pixels_read, pixels_draw, pixels_describe, pixels_free,
};
