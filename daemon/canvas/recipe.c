#include "daemon/canvas/recipe.h"

#include "daemon/base/memory.h"
#include "daemon/base/text.h"
#include "daemon/canvas/content_types.h"
#include "daemon/content/pixels.h"
#include "daemon/image/raw.h"

/* What layer_describe() adds is passed over, so that a layer can be fetched and sent back. */
static const char *const reported_keys[] = { "name", "type", "stream", "sender", "frames", "fps" };

static struct layer_properties read_properties(const struct recipe *recipe,
					       const struct canvas *canvas, struct fields *fields,
					       struct problem *problem)
{
	struct layer_properties properties =
		recipe->patches ? canvas_find(canvas, recipe->name)->properties
				: layer_properties_default(canvas->width, canvas->height);

	fields_begin(fields, recipe->object, recipe->path, problem);
	fields->query = recipe->query;
	layer_properties_read(&properties, fields);
	return properties;
}

struct layer_properties recipe_properties(const struct recipe *recipe, const struct canvas *canvas)
{
	struct problem for_later;
	struct fields fields;

	return read_properties(recipe, canvas, &fields, &for_later);
}

static struct content *read_raw(const struct recipe *recipe, struct fields *fields,
				const struct content_context *context)
{
	enum pixel_format format = PIXEL_FORMAT_UNSTATED;
	struct problem problem;

	raw_read_format(fields, &format);
	if (!raw_check(recipe->raw_length, context->width, context->height, &format, &problem)) {
		fields_adopt(fields, &problem);
		return NULL;
	}

	struct content *content = pixels_new(context->width, context->height);
	bitmap_import(pixels_bitmap(content), recipe->raw, format);
	return content;
}

static struct content *read_keyed(const struct recipe *recipe, const struct layer *old,
				  struct fields *fields, struct content_context *context)
{
	const struct content_type *type = content_type_asked_for(fields);

	if (!type && recipe->patches)
		type = old->content->type;
	if (!type) {
		char keys[96];

		content_list_keys(keys, sizeof(keys));
		fields_fail(fields, NULL,
			    "the layer has no content: send raw pixels, or JSON with %s", keys);
		return NULL;
	}

	json_t *kept = json_object();
	if (old && old->content->type == type)
		context->previous = old->content;
	if (context->previous && recipe->patches)
		type->describe(context->previous, kept);
	fields->defaults = kept;

	struct content *content = type->read(fields, context);
	fields->defaults = NULL;
	json_decref(kept);
	return content;
}

struct layer *recipe_build(const struct recipe *recipe, const struct canvas *canvas,
			   struct moment now, struct problem *problem)
{
	if (!text_check_name(recipe->name, "layer", problem))
		return NULL;

	const struct layer *old = canvas_find(canvas, recipe->name);
	struct fields fields;
	struct layer_properties properties = read_properties(recipe, canvas, &fields, problem);
	struct content_context context = { properties.width, properties.height, .now = now };
	struct content *content = recipe->raw ? read_raw(recipe, &fields, &context)
					      : read_keyed(recipe, old, &fields, &context);

	for (size_t i = 0; i < ARRAY_LENGTH(reported_keys); i++) {
		if (json_object_get(recipe->object, reported_keys[i]))
			fields_value(&fields, reported_keys[i]);
	}
	if (!fields_end(&fields)) {
		content_free(content);
		return NULL;
	}

	struct layer *layer = layer_new(recipe->name, &properties, content);
	if (old && recipe->patches)
		layer->feed = old->feed;
	else if (old)
		layer->feed.updates = old->feed.updates;
	return layer;
}

bool recipe_put_all(const json_t *layers, struct canvas *canvas, struct moment now,
		    struct problem *problem)
{
	const char *name;
	json_t *object;

	json_object_foreach((json_t *)layers, name, object) {
		char path[96];
		struct recipe recipe = { .name = name, .path = path, .object = object };

		snprintf(path, sizeof(path), "layers.%s", name);
		if (!canvas_has_room(canvas, name, problem))
			return false;

		struct layer *layer = recipe_build(&recipe, canvas, now, problem);
		if (!layer)
			return false;
		canvas_put(canvas, layer);
	}
	return true;
}
