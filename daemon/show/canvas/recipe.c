#include "daemon/show/canvas/recipe.h"

#include <string.h>

#include "daemon/base/memory.h"
#include "daemon/base/strings.h"
#include "daemon/content/image/raw.h"
#include "daemon/content/pixels.h"
#include "daemon/content/text/text.h"
#include "daemon/show/canvas/content_types.h"

/* What layer_describe() adds is passed over, so that a layer can be fetched and sent back. */
static const char *const reported_keys[] = { "name", "type",   "stream",  "sender", "frames",
					     "fps",  "put_up", "picture", "hidden", "missing" };

/* A layer in the making. */
struct making {
	const struct canvas *canvas;
	const struct layer *old; /* of the same name, or NULL */
	struct content *content;
	struct badge *badge;
};

static struct layer_properties read_properties(const struct recipe *recipe,
					       const struct canvas *canvas, struct fields *fields,
					       struct problem *problem)
{
	struct layer_properties properties =
		recipe->patches ? canvas_find_any(canvas, recipe->name)->properties
				: layer_properties_default(canvas->width, canvas->height);

	fields_begin(fields, recipe->object, recipe->path, problem);
	fields->query = recipe->query;
	fields->defaults = recipe->defaults;
	layer_properties_read(&properties, fields);
	return properties;
}

struct image_target recipe_target(const struct recipe *recipe, const struct canvas *canvas)
{
	struct problem for_later;
	struct fields fields;
	struct layer_properties properties = read_properties(recipe, canvas, &fields, &for_later);
	struct image_target target = { properties.width, properties.height, FIT_CONTAIN };

	pixels_read_fit(&fields, &target.fit);
	return target;
}

/* The caller releases it. */
static struct picture *read_raw(const struct recipe *recipe, struct fields *fields, int width,
				int height)
{
	enum pixel_format format = PIXEL_FORMAT_UNSTATED;
	struct problem problem;

	raw_read_format(fields, &format);
	if (raw_check(recipe->raw_length, width, height, &format, &problem))
		return raw_picture(recipe->raw, width, height, format);
	fields_adopt(fields, &problem);
	fields_skip_rest(fields);
	return NULL;
}

/* For a layer that was fetched or stored, whose pixels are only named. NULL if it is not one. */
static const struct content_type *named_picture_type(const struct recipe *recipe)
{
	const char *type = json_string_value(json_object_get(recipe->object, "type"));

	if (type && strcmp(type, image_content.name) == 0)
		return &image_content;
	if (json_object_get(recipe->object, "picture") ||
	    (type && !strcmp(type, pixels_content.name)))
		return &pixels_content;
	return NULL;
}

static struct picture *find_named_picture(const struct recipe *recipe, struct fields *fields)
{
	const char *id = json_string_value(json_object_get(recipe->object, "picture"));
	struct picture *picture = recipe->pictures ? picture_set_find(recipe->pictures, id) : NULL;

	if (picture)
		return picture;
	if (id)
		fields_fail(fields, NULL, "the picture of layer \"%s\" is missing or damaged",
			    recipe->name);
	else
		fields_fail(fields, "picture",
			    "is required: the id that this sign gives for the layer's pixels");
	fields_skip_rest(fields);
	return NULL;
}

/* Also gives @context the picture, unless that is raw. */
static const struct content_type *choose_type(const struct recipe *recipe, const struct layer *old,
					      struct fields *fields,
					      struct content_context *context)
{
	context->picture = recipe->picture;
	if (recipe->raw || recipe->picture)
		return recipe->raw ? &pixels_content : recipe->picture_type;

	const struct content_type *type = content_type_asked_for(fields);
	if (type || (old && recipe->patches))
		return type ? type : old->content->type;

	type = named_picture_type(recipe);
	if (type) {
		context->picture = find_named_picture(recipe, fields);
		return context->picture ? type : NULL;
	}
	/* An icon by itself stands beside an empty text. */
	if (fields_has(fields, "icon") && !fields_null(fields, "icon"))
		return &text_content;

	char keys[128];
	content_list_keys(keys, sizeof(keys));
	fields_fail(fields, NULL,
		    "the layer has no content: send a text, an image, raw pixels, or JSON with %s",
		    keys);
	/* Which other keys there are depends on the content, so none is called unknown. */
	if (!content_is_misspelt(fields))
		fields_skip_rest(fields);
	return NULL;
}

static struct badge *read_badge(const struct recipe *recipe, const struct making *making,
				const struct content_type *type, struct fields *fields,
				struct content_context *context)
{
	struct badge_context badge = { making->canvas->icons,
				       making->old ? making->old->badge : NULL,
				       recipe->was_accepted };
	const char *text = "";

	if (type == &text_content) {
		fields_wording(fields, type->name, &text);
		badge.is_alone = !*text;
	}
	/* A PATCH of something else is not refused because the icon has been deleted since. */
	badge.is_lenient |= !fields_has(fields, "icon");
	if (type->is_read)
		return badge_read(fields, &badge, context);
	if (fields_has(fields, "icon") && !fields_null(fields, "icon"))
		fields_fail(fields, "icon", "only a text, clock, template, graph or gauge has one");
	return NULL;
}

static void read_content(const struct recipe *recipe, struct making *making, struct fields *fields,
			 struct content_context *context)
{
	const struct layer *old = making->old;
	const struct content_type *type = choose_type(recipe, old, fields, context);
	struct picture *raw =
		recipe->raw ? read_raw(recipe, fields, context->width, context->height) : NULL;

	if (!type || (recipe->raw && !raw))
		return;

	json_t *kept = json_object();
	if (raw)
		context->picture = raw;
	if (old && old->content->type == type)
		context->previous = old->content;
	if (context->previous && recipe->patches && !context->picture)
		type->describe(context->previous, kept);
	if (old && recipe->patches && old->badge)
		json_object_set_new(kept, "icon", json_string(badge_name(old->badge)));
	if (recipe->defaults)
		json_object_update(kept, (json_t *)recipe->defaults);
	fields->defaults = kept;
	making->badge = read_badge(recipe, making, type, fields, context);
	making->content = type->read(fields, context);
	if (making->badge && !fields->failed)
		badge_finish(making->badge, making->content, context);
	fields->defaults = NULL;
	json_decref(kept);
	picture_unref(raw);
}

struct layer *recipe_build(const struct recipe *recipe, const struct canvas *canvas,
			   struct moment now, struct problem *problem)
{
	if (!string_check_name(recipe->name, "layer", problem))
		return NULL;

	const struct layer *old = recipe->passes ? NULL : canvas_find_any(canvas, recipe->name);
	struct making making = { canvas, old };
	struct fields fields;
	struct layer_properties properties = read_properties(recipe, canvas, &fields, problem);
	struct content_context context = {
		.width = properties.width,
		.height = properties.height,
		.x = properties.x,
		.y = properties.y,
		.now = now,
		.config = canvas->config,
		.fonts = canvas->fonts,
		.values = recipe->was_accepted ? NULL : canvas->values,
		.restarts = recipe->restarts,
		.passes = recipe->passes,
	};

	if (recipe->read_options)
		recipe->read_options(recipe->options, &fields);

	read_content(recipe, &making, &fields, &context);
	for (size_t i = 0; i < ARRAY_LENGTH(reported_keys); i++) {
		if (json_object_get(recipe->object, reported_keys[i]))
			fields_value(&fields, reported_keys[i]);
	}
	if (!fields_end(&fields)) {
		badge_free(making.badge);
		content_free(making.content);
		return NULL;
	}

	struct layer *layer = layer_new(recipe->name, &properties, making.content, now);
	bool inherits_unasked = old && recipe->patches && old->persists_unasked;

	layer->badge = making.badge;
	layer->persists_unasked =
		!fields_has(&fields, "persist") &&
		(inherits_unasked || json_object_get(recipe->defaults, "persist"));
	if (old && recipe->patches)
		layer->feed = old->feed;
	else if (old)
		layer->feed.updates = old->feed.updates;
	return layer;
}

static bool put(const struct recipe *recipe, struct canvas *canvas, struct moment now,
		struct problem *problem)
{
	return canvas_try_put(canvas, recipe_build(recipe, canvas, now, problem), problem);
}

static bool read_name(struct recipe *recipe, struct problem *problem)
{
	struct fields fields;

	fields_begin(&fields, recipe->object, recipe->path, problem);
	return fields_require(&fields, "name") && fields_name(&fields, "name", &recipe->name);
}

bool recipe_put_all(const json_t *layers, const struct picture_set *pictures, struct canvas *canvas,
		    struct moment now, struct problem *problem)
{
	char path[96];
	struct recipe recipe = { .path = path, .pictures = pictures };
	size_t index;

	json_object_foreach((json_t *)layers, recipe.name, recipe.object) {
		snprintf(path, sizeof(path), "layers.%s", recipe.name);
		if (!put(&recipe, canvas, now, problem))
			return false;
	}
	json_array_foreach(layers, index, recipe.object) {
		snprintf(path, sizeof(path), "layers[%zu]", index);
		if (!read_name(&recipe, problem) || !put(&recipe, canvas, now, problem))
			return false;
	}
	return true;
}
