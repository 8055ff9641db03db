#include "daemon/show/canvas/move.h"

#include "daemon/base/log.h"
#include "daemon/config/config.h"
#include "daemon/content/pixels.h"
#include "daemon/show/canvas/recipe.h"

json_t *canvas_portable_recipe(const struct canvas *canvas, const struct layer *layer)
{
	json_t *recipe = layer_recipe(layer);

	if (layer->properties.width == canvas->width)
		json_object_del(recipe, "width");
	if (layer->properties.height == canvas->height)
		json_object_del(recipe, "height");
	return recipe;
}

static bool was_edited(const struct canvas *old, const struct canvas *fresh, const char *name)
{
	const json_t *before = json_object_get(old->config->layers, name);
	const json_t *after = json_object_get(fresh->config->layers, name);

	return (before || after) && !json_equal(before, after);
}

static void move_layer(const struct layer *layer, const struct canvas *old, struct canvas *target,
		       struct moment now)
{
	json_t *keys = canvas_portable_recipe(old, layer);
	struct recipe recipe = {
		.name = layer->name,
		.path = layer->name,
		.object = keys,
		.picture = pixels_picture(layer->content),
		.picture_type = layer->content->type,
	};
	struct problem problem;
	struct layer *moved = recipe_put(&recipe, target, now, &problem);

	/* Only what the configuration gave can be gone: a font, or room for the size. */
	if (!moved) {
		log_warning("a layer loses its font and size: %s", problem.detail);
		json_object_del(keys, "font");
		json_object_del(keys, "size");
		json_object_del(keys, "width");
		json_object_del(keys, "height");
		moved = recipe_put(&recipe, target, now, &problem);
	}
	if (moved) {
		moved->feed = layer->feed;
		moved->expires_ms = layer->expires_ms;
	} else {
		log_warning("a layer is lost: %s", problem.detail);
	}
	json_decref(keys);
}

void canvas_move_layers(const struct canvas *old, struct canvas *fresh, struct moment now)
{
	struct canvas *kept = canvas_new_like(fresh);
	struct layer *by_age[LIMIT_LAYERS];

	for (size_t i = fresh->layer_count; i-- > 0;) {
		if (!was_edited(old, fresh, fresh->layers[i]->name))
			canvas_remove(fresh, fresh->layers[i]);
	}
	canvas_list_by_age(old, by_age);
	for (size_t i = 0; i < old->layer_count; i++) {
		const struct layer *layer = by_age[i];

		if (layer_persists(layer) || layer->feed.stream ||
		    !was_edited(old, fresh, layer->name))
			move_layer(layer, old, kept, now);
	}

	/* The configuration's give way if there is no room for all. */
	for (size_t i = fresh->layer_count; i-- > 0;) {
		if (fresh->layer_count + kept->layer_count > LIMIT_LAYERS)
			canvas_remove(fresh, fresh->layers[i]);
	}
	canvas_merge(fresh, kept, NULL);
}
