#include "daemon/show/canvas/layer.h"

#include "daemon/base/memory.h"
#include "daemon/content/pixels.h"

static const char *const put_up_words[] = { "alone", "behind", "in_front", NULL };

struct layer *layer_new(const char *name, const struct layer_properties *properties,
			struct content *content, struct moment now)
{
	struct layer *layer = memory_new(1, sizeof(*layer));

	snprintf(layer->name, sizeof(layer->name), "%s", name);
	layer->properties = *properties;
	layer->content = content;
	layer->bitmap = bitmap_new(properties->width, properties->height);
	layer->expires_ms = moment_after_ttl(now, layer->properties.ttl);
	return layer;
}

void layer_free(struct layer *layer)
{
	if (!layer)
		return;
	bitmap_free(&layer->bitmap);
	badge_free(layer->badge);
	content_free(layer->content);
	free(layer);
}

void layer_touch(struct layer *layer, struct moment now)
{
	layer->redraw_ms = 0;
	layer->is_written_to = true;
	rate_count(&layer->feed.updates, now.ms);
	layer->expires_ms = moment_after_ttl(now, layer->properties.ttl);
}

void layer_draw(struct layer *layer, const struct values *values, struct moment now)
{
	const struct content_type *type = layer->content->type;
	bool has_news = type->follow && type->follow(layer->content, values, now);

	has_news |= layer->badge && badge_follow(layer->badge, now);
	if (!has_news && layer->redraw_ms > now.ms)
		return;
	if (layer->badge)
		layer->redraw_ms = badge_draw(layer->badge, layer->content, &layer->bitmap, now);
	else
		layer->redraw_ms = type->draw(layer->content, &layer->bitmap, now);
}

bool layer_is_visible(const struct layer *layer)
{
	return layer->properties.visible && layer->properties.opacity > 0;
}

bool layer_persists(const struct layer *layer)
{
	return layer->properties.persist;
}

bool layer_must_persist(const struct layer *layer)
{
	return layer->properties.persist && !layer->persists_unasked;
}

enum message_slot layer_message_slot(const struct layer *layer)
{
	return layer->put_up == PUT_UP_IN_FRONT ? MESSAGE_IN_FRONT : MESSAGE_BEHIND;
}

void layer_read_put_up(enum put_up *put_up, struct fields *fields)
{
	int index;

	if (fields_word(fields, "put_up", put_up_words, &index))
		*put_up = (enum put_up)(PUT_UP_ALONE + index);
}

void layer_describe_put_up(const struct layer *layer, json_t *object)
{
	if (layer->put_up)
		json_object_set_new(object, "put_up",
				    json_string(put_up_words[layer->put_up - PUT_UP_ALONE]));
}

size_t layer_animation_bytes(const struct layer *layer)
{
	const struct picture *picture = pixels_picture(layer->content);

	return picture && picture->frame_count > 1 ? picture_bytes(picture) : 0;
}

struct picture *layer_lasting_picture(const struct layer *layer)
{
	return layer->feed.stream ? NULL : pixels_picture(layer->content);
}

json_t *layer_recipe(const struct layer *layer)
{
	json_t *recipe = json_object();

	layer->content->type->describe(layer->content, recipe);
	if (layer->badge)
		json_object_set_new(recipe, "icon", json_string(badge_name(layer->badge)));
	layer_properties_describe(&layer->properties, recipe);
	return recipe;
}

void layer_report_missing(const struct layer *layer, json_t *object)
{
	if (!layer->content->type->is_read)
		return;

	json_t *missing = json_array();

	if (layer->badge)
		badge_list_missing(layer->badge, missing);
	if (layer->content->type->list_missing)
		layer->content->type->list_missing(layer->content, missing);
	if (json_array_size(missing) > 0)
		json_object_set(object, "missing", missing);
	json_decref(missing);
}

json_t *layer_describe(const struct layer *layer, struct moment now)
{
	const struct layer_feed *feed = &layer->feed;
	json_t *object =
		json_pack("{ss ss}", "name", layer->name, "type", layer->content->type->name);

	json_object_update_new(object, layer_recipe(layer));
	layer_describe_put_up(layer, object);
	layer_report_missing(layer, object);
	if (layer_lasting_picture(layer))
		json_object_set_new(object, "picture",
				    json_string(layer_lasting_picture(layer)->id));
	json_object_update_new(
		object, json_pack("{sb so sI so}", "stream", feed->stream != NULL, "sender",
				  json_text_or_null(feed->sender), "frames",
				  (json_int_t)feed->updates.total, "fps",
				  json_tidy_number(rate_per_second(&feed->updates, now.ms))));
	return object;
}
