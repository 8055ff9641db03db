#include "daemon/show/canvas/canvas.h"

#include <assert.h>
#include <string.h>
#include <sys/param.h>

#include "daemon/base/memory.h"
#include "daemon/config/config.h"
#include "daemon/show/canvas/blend.h"
#include "daemon/show/canvas/stack.h"

struct canvas *canvas_new(const struct config *config, struct fonts *fonts)
{
	struct canvas *canvas = memory_new(1, sizeof(*canvas));

	canvas->config = config;
	canvas->fonts = fonts;
	canvas->width = config->width;
	canvas->height = config->height;
	canvas->rgb = memory_new(canvas_bytes(canvas), 1);
	return canvas;
}

struct canvas *canvas_new_like(const struct canvas *canvas)
{
	struct canvas *like = canvas_new(canvas->config, canvas->fonts);

	like->values = canvas->values;
	like->icons = canvas->icons;
	like->mono = canvas->mono;
	return like;
}

void canvas_free(struct canvas *canvas)
{
	if (!canvas)
		return;
	for (size_t i = 0; i < canvas->layer_count; i++)
		layer_free(canvas->layers[i]);
	for (size_t slot = 0; slot < MESSAGE_SLOTS; slot++)
		layer_free(canvas->messages[slot]);
	layer_free(canvas->notification);
	free(canvas->rgb);
	free(canvas);
}

struct layer *canvas_find(const struct canvas *canvas, const char *name)
{
	for (size_t i = 0; i < canvas->layer_count; i++) {
		if (strcmp(canvas->layers[i]->name, name) == 0)
			return canvas->layers[i];
	}
	return NULL;
}

struct layer *canvas_find_message(const struct canvas *canvas, const char *name)
{
	for (size_t slot = 0; slot < MESSAGE_SLOTS; slot++) {
		if (canvas->messages[slot] && strcmp(canvas->messages[slot]->name, name) == 0)
			return canvas->messages[slot];
	}
	return NULL;
}

struct layer *canvas_find_any(const struct canvas *canvas, const char *name)
{
	struct layer *message = canvas_find_message(canvas, name);

	return message ? message : canvas_find(canvas, name);
}

struct layer *canvas_top_message(const struct canvas *canvas)
{
	struct layer *in_front = canvas->messages[MESSAGE_IN_FRONT];

	return in_front ? in_front : canvas->messages[MESSAGE_BEHIND];
}

struct area canvas_area_of(const struct canvas *canvas, const struct layer *layer)
{
	const struct layer_properties *box = &layer->properties;

	return (struct area){ MAX(box->x, 0), MAX(box->y, 0),
			      MIN(box->x + box->width, canvas->width),
			      MIN(box->y + box->height, canvas->height) };
}

void canvas_collect_pictures(const struct canvas *canvas, struct picture_set *pictures)
{
	struct layer_list list = stack_list(canvas);

	for (size_t i = 0; i < list.count; i++) {
		if (layer_lasting_picture(list.layers[i]))
			picture_set_add(pictures, layer_lasting_picture(list.layers[i]));
	}
}

struct layer_list canvas_list_by_age(const struct canvas *canvas)
{
	struct layer_list list = { .count = canvas->layer_count };

	for (size_t i = 0; i < canvas->layer_count; i++) {
		size_t place = i;

		for (; place > 0 && list.layers[place - 1]->birth > canvas->layers[i]->birth;
		     place--)
			list.layers[place] = list.layers[place - 1];
		list.layers[place] = canvas->layers[i];
	}
	return list;
}

bool canvas_has_room(const struct canvas *canvas, const struct layer *layer,
		     struct problem *problem)
{
	const struct layer *replaced = canvas_find(canvas, layer->name);
	size_t bytes = layer_animation_bytes(layer);

	if (layer->put_up)
		return true;
	if (!replaced && canvas->layer_count == LIMIT_LAYERS)
		return problem_set(
			problem, PROBLEM_CONFLICT,
			"there is no room for layer \"%s\": the limit is %d layers; delete one",
			layer->name, LIMIT_LAYERS);
	for (size_t i = 0; i < canvas->layer_count; i++)
		bytes += canvas->layers[i] == replaced ? 0
						       : layer_animation_bytes(canvas->layers[i]);
	if (bytes > LIMIT_ANIMATION_BYTES)
		return problem_set(
			problem, PROBLEM_CONFLICT,
			"there is no room for layer \"%s\": the limit is %d MiB of animations "
			"in all; delete one, or make this layer smaller",
			layer->name, LIMIT_ANIMATION_BYTES >> 20);
	return true;
}

static bool is_above(const struct layer *a, const struct layer *b)
{
	if (a->properties.z != b->properties.z)
		return a->properties.z > b->properties.z;
	return a->birth > b->birth;
}

void canvas_put(struct canvas *canvas, struct layer *layer)
{
	if (layer->put_up) {
		layer_free(canvas->messages[layer_message_slot(layer)]);
		canvas->messages[layer_message_slot(layer)] = layer;
		return;
	}

	struct layer *replaced = canvas_find(canvas, layer->name);

	layer->birth = replaced ? replaced->birth : ++canvas->births;
	if (replaced)
		canvas_remove(canvas, replaced);
	assert(canvas->layer_count < LIMIT_LAYERS);

	size_t place = canvas->layer_count++;
	for (; place > 0 && is_above(canvas->layers[place - 1], layer); place--)
		canvas->layers[place] = canvas->layers[place - 1];
	canvas->layers[place] = layer;
}

struct layer *canvas_try_put(struct canvas *canvas, struct layer *layer, struct problem *problem)
{
	if (!layer || !canvas_has_room(canvas, layer, problem)) {
		layer_free(layer);
		return NULL;
	}
	canvas_put(canvas, layer);
	return layer;
}

void canvas_remove(struct canvas *canvas, struct layer *layer)
{
	size_t kept = 0;

	for (size_t i = 0; i < canvas->layer_count; i++) {
		if (canvas->layers[i] != layer)
			canvas->layers[kept++] = canvas->layers[i];
	}
	canvas->layer_count = kept;
	if (layer->put_up)
		canvas->messages[layer_message_slot(layer)] = NULL;
	layer_free(layer);
}

/* Leaves @canvas empty. */
static void free_unlisted(struct canvas *canvas, const struct layer_list *list)
{
	while (canvas->layer_count > 0) {
		struct layer *layer = canvas->layers[--canvas->layer_count];
		size_t index = layer_list_index(list, layer->name);

		if (index == list->count || list->layers[index] != layer)
			layer_free(layer);
	}
}

void canvas_merge(struct canvas *canvas, struct canvas *others, const struct layer_list *list)
{
	free_unlisted(canvas, list);
	free_unlisted(others, list);
	canvas_free(others);
	for (size_t i = 0; i < list->count; i++)
		canvas_put(canvas, list->layers[i]);
}

static struct layer_list list_with_messages(const struct canvas *canvas)
{
	struct layer_list list = { 0 };

	for (size_t i = 0; i < canvas->layer_count; i++)
		layer_list_append(&list, canvas->layers[i]);
	for (size_t slot = 0; slot < MESSAGE_SLOTS; slot++) {
		if (canvas->messages[slot])
			layer_list_append(&list, canvas->messages[slot]);
	}
	return list;
}

bool canvas_expire(struct canvas *canvas, struct moment now)
{
	struct layer_list list = list_with_messages(canvas);
	bool any = false;

	for (size_t i = 0; i < list.count; i++) {
		if (list.layers[i]->expires_ms <= now.ms) {
			canvas_remove(canvas, list.layers[i]);
			any = true;
		}
	}
	return any;
}

static uint64_t next_expiry_ms(const struct canvas *canvas)
{
	struct layer_list list = list_with_messages(canvas);
	uint64_t next = MOMENT_NEVER;

	for (size_t i = 0; i < list.count; i++)
		next = MIN(next, list.layers[i]->expires_ms);
	return next;
}

/* Nearly every colour of a fire or a rainbow has a full channel, which lights a mono LED fully. */
static void keep_shades(const struct config *config, struct layer *layer)
{
	for (size_t i = 0; i < config->mono_led_count; i++) {
		const struct led_place *place = &config->mono_leds[i];
		int x = place->x - layer->properties.x, y = place->y - layer->properties.y;

		if (x >= 0 && x < layer->bitmap.width && y >= 0 && y < layer->bitmap.height) {
			struct color *pixel = bitmap_at(&layer->bitmap, x, y);

			pixel->r = pixel->g = pixel->b = color_luma(pixel->r, pixel->g, pixel->b);
		}
	}
}

uint64_t canvas_render(struct canvas *canvas, struct moment now)
{
	struct layer *notification = canvas->notification;
	struct layer_list list =
		notification ? (struct layer_list){ { notification }, 1 } : stack_list(canvas);
	uint64_t next = next_expiry_ms(canvas);

	memset(canvas->rgb, 0, canvas_bytes(canvas));
	for (size_t i = 0; i < list.count; i++) {
		struct layer *layer = list.layers[i];

		if (notification ? !layer_is_visible(layer) : !stack_shows(canvas, layer))
			continue;
		layer_draw(layer, canvas->values, now);
		if (canvas->mono == MONO_BRIGHTEST && layer->content->shades_by_luma)
			keep_shades(canvas->config, layer);
		next = MIN(next, layer->redraw_ms);
		blend_bitmap(canvas->rgb, canvas->width, canvas->height, &layer->bitmap,
			     &layer->properties);
	}
	return next;
}
