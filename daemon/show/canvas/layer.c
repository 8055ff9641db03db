#include "daemon/show/canvas/layer.h"

#include <math.h>

#include "daemon/base/memory.h"
#include "daemon/content/pixels.h"

static void start_ttl(struct layer *layer, struct moment now)
{
	double ttl = layer->properties.ttl;

	layer->expires_ms = ttl > 0 ? now.ms + (uint64_t)llround(ttl * 1000) : MOMENT_NEVER;
}

struct layer *layer_new(const char *name, const struct layer_properties *properties,
			struct content *content, struct moment now)
{
	struct layer *layer = memory_new(1, sizeof(*layer));

	snprintf(layer->name, sizeof(layer->name), "%s", name);
	layer->properties = *properties;
	layer->content = content;
	layer->bitmap = bitmap_new(properties->width, properties->height);
	start_ttl(layer, now);
	return layer;
}

void layer_free(struct layer *layer)
{
	if (!layer)
		return;
	bitmap_free(&layer->bitmap);
	content_free(layer->content);
	free(layer);
}

void layer_touch(struct layer *layer, struct moment now)
{
	layer->redraw_ms = 0;
	rate_count(&layer->feed.updates, now.ms);
	start_ttl(layer, now);
}

bool layer_persists(const struct layer *layer)
{
	return layer->properties.persist;
}

size_t layer_animation_bytes(const struct layer *layer)
{
	const struct picture *picture = pixels_picture(layer->content);

	return picture && picture->frame_count > 1 ? picture_bytes(picture) : 0;
}

json_t *layer_recipe(const struct layer *layer)
{
	json_t *recipe = json_object();

	layer->content->type->describe(layer->content, recipe);
	layer_properties_describe(&layer->properties, recipe);
	return recipe;
}

json_t *layer_describe(const struct layer *layer, struct moment now)
{
	const struct layer_feed *feed = &layer->feed;
	json_t *object =
		json_pack("{ss ss}", "name", layer->name, "type", layer->content->type->name);

	json_object_update_new(object, layer_recipe(layer));
	json_object_update_new(
		object, json_pack("{sb so sI so}", "stream", feed->stream != NULL, "sender",
				  json_text_or_null(feed->sender), "frames",
				  (json_int_t)feed->updates.total, "fps",
				  json_tidy_number(rate_per_second(&feed->updates, now.ms))));
	return object;
}
