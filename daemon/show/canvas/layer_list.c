#include "daemon/show/canvas/layer_list.h"

#include <assert.h>
#include <string.h>

#include "daemon/base/memory.h"

void layer_list_append(struct layer_list *list, struct layer *layer)
{
	assert(list->count < ARRAY_LENGTH(list->layers));
	list->layers[list->count++] = layer;
}

void layer_list_remove(struct layer_list *list, size_t index)
{
	for (list->count--; index < list->count; index++)
		list->layers[index] = list->layers[index + 1];
}

size_t layer_list_index(const struct layer_list *list, const char *name)
{
	size_t index = 0;

	while (index < list->count && strcmp(list->layers[index]->name, name) != 0)
		index++;
	return index;
}

size_t layer_list_animation_bytes(const struct layer_list *list)
{
	size_t bytes = 0;

	for (size_t i = 0; i < list->count; i++)
		bytes += layer_animation_bytes(list->layers[i]);
	return bytes;
}

void layer_list_trim(struct layer_list *list)
{
	for (size_t i = list->count; i-- > 0;) {
		const struct layer *layer = list->layers[i];
		bool in_the_way = list->count > LIMIT_LAYERS ||
				  (layer_animation_bytes(layer) > 0 &&
				   layer_list_animation_bytes(list) > LIMIT_ANIMATION_BYTES);

		if (in_the_way && layer->storage != LAYER_STORED)
			layer_list_remove(list, i);
	}
}
