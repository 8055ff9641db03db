#include "daemon/canvas/canvas.h"

#include <assert.h>
#include <string.h>
#include <sys/param.h>

#include "daemon/base/memory.h"
#include "daemon/canvas/blend.h"

struct canvas *canvas_new(int width, int height)
{
	struct canvas *canvas = memory_new(1, sizeof(*canvas));

	canvas->width = width;
	canvas->height = height;
	canvas->rgb = memory_new(canvas_bytes(canvas), 1);
	return canvas;
}

void canvas_free(struct canvas *canvas)
{
	if (!canvas)
		return;
	for (size_t i = 0; i < canvas->layer_count; i++)
		layer_free(canvas->layers[i]);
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

bool canvas_has_room(const struct canvas *canvas, const char *name, struct problem *problem)
{
	if (canvas->layer_count < LIMIT_LAYERS || canvas_find(canvas, name))
		return true;
	return problem_set(problem, PROBLEM_CONFLICT,
			   "there is no room for layer \"%s\": the limit is %d layers; delete one",
			   name, LIMIT_LAYERS);
}

static bool is_above(const struct layer *a, const struct layer *b)
{
	if (a->properties.z != b->properties.z)
		return a->properties.z > b->properties.z;
	return a->birth > b->birth;
}

void canvas_put(struct canvas *canvas, struct layer *layer)
{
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

void canvas_remove(struct canvas *canvas, struct layer *layer)
{
	size_t kept = 0;

	for (size_t i = 0; i < canvas->layer_count; i++) {
		if (canvas->layers[i] != layer)
			canvas->layers[kept++] = canvas->layers[i];
	}
	canvas->layer_count = kept;
	layer_free(layer);
}

uint64_t canvas_render(struct canvas *canvas, struct moment now)
{
	uint64_t next = MOMENT_NEVER;

	memset(canvas->rgb, 0, canvas_bytes(canvas));
	for (size_t i = 0; i < canvas->layer_count; i++) {
		struct layer *layer = canvas->layers[i];

		if (!layer->properties.visible || layer->properties.opacity == 0)
			continue;
		if (layer->redraw_ms <= now.ms)
			layer->redraw_ms =
				layer->content->type->draw(layer->content, &layer->bitmap, now);
		next = MIN(next, layer->redraw_ms);
		blend_bitmap(canvas->rgb, canvas->width, canvas->height, &layer->bitmap,
			     &layer->properties);
	}
	return next;
}
