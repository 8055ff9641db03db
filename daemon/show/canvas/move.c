#include "daemon/show/canvas/move.h"

#include <string.h>
#include <sys/param.h>

#include "daemon/base/log.h"
#include "daemon/base/memory.h"
#include "daemon/config/config.h"
#include "daemon/content/pixels.h"
#include "daemon/show/canvas/stack.h"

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

struct layer *canvas_build_adapted(const struct canvas *canvas, const struct recipe *recipe,
				   struct moment now, struct problem *problem)
{
	static const char *const dependent_keys[] = { "font", "size", "width", "height" };
	struct layer *layer = recipe_build(recipe, canvas, now, problem);

	if (layer)
		return layer;

	json_t *keys = json_copy((json_t *)recipe->object);
	struct recipe plainer = *recipe;
	struct problem again;

	/* The keys go two at a time, so that a layer that only lacks its font keeps its size. */
	plainer.object = keys;
	for (size_t i = 0; i < ARRAY_LENGTH(dependent_keys) && !layer; i += 2) {
		json_object_del(keys, dependent_keys[i]);
		json_object_del(keys, dependent_keys[i + 1]);
		layer = recipe_build(&plainer, canvas, now, &again);
	}
	if (layer)
		log_warning("a layer loses its font or size: %s", problem->detail);
	json_decref(keys);
	return layer;
}

/* The same layer for @target, or NULL on a problem. */
static struct layer *rebuild(const struct layer *layer, const struct canvas *old,
			     const struct canvas *target, struct moment now,
			     struct problem *problem)
{
	json_t *keys = canvas_portable_recipe(old, layer);
	struct recipe recipe = {
		.name = layer->name,
		.path = layer->name,
		.object = keys,
		.was_accepted = true,
		.picture = pixels_picture(layer->content),
		.picture_type = layer->content->type,
	};
	struct layer *moved = canvas_build_adapted(target, &recipe, now, problem);

	json_decref(keys);
	if (!moved)
		return NULL;
	moved->feed = layer->feed;
	moved->storage = layer->storage;
	moved->expires_ms = layer->expires_ms;
	moved->put_up = layer->put_up;
	moved->persists_unasked = layer->persists_unasked;
	moved->is_placed = layer->is_placed;
	memcpy(moved->covered_by, layer->covered_by, sizeof(moved->covered_by));
	return moved;
}

static void move_layer(const struct layer *layer, const struct canvas *old, struct canvas *target,
		       struct moment now)
{
	struct problem problem;

	if (!canvas_try_put(target, rebuild(layer, old, target, now, &problem), &problem))
		log_warning("a layer is lost: %s", problem.detail);
}

void canvas_move_layers(const struct canvas *old, struct canvas *fresh, struct moment now)
{
	struct canvas *kept = canvas_new_like(fresh);
	struct layer_list before = canvas_list_by_age(old), list = canvas_list_by_age(fresh);

	for (size_t i = 0; i < before.count; i++) {
		const struct layer *layer = before.layers[i];

		if (layer->storage == LAYER_STORED || layer->feed.stream ||
		    !was_edited(old, fresh, layer->name))
			move_layer(layer, old, kept, now);
	}

	/* The configuration's layers give way to those that are kept, by name and for room. */
	for (size_t i = list.count; i-- > 0;) {
		const char *name = list.layers[i]->name;

		if (!was_edited(old, fresh, name) || canvas_find(kept, name))
			layer_list_remove(&list, i);
	}
	list.count = MIN(list.count, LIMIT_LAYERS - kept->layer_count);

	struct layer_list moved = canvas_list_by_age(kept);

	for (size_t i = 0; i < moved.count; i++)
		layer_list_append(&list, moved.layers[i]);
	canvas_merge(fresh, kept, &list);
	for (size_t slot = 0; slot < MESSAGE_SLOTS; slot++) {
		if (old->messages[slot])
			move_layer(old->messages[slot], old, fresh, now);
	}
}

void canvas_renew_icon(struct canvas *canvas, const char *name, struct moment now)
{
	struct layer_list list = stack_list(canvas);

	for (size_t i = 0; i < list.count; i++) {
		const struct badge *badge = list.layers[i]->badge;

		if (badge && strcmp(badge_name(badge), name) == 0)
			move_layer(list.layers[i], canvas, canvas, now);
	}
}
