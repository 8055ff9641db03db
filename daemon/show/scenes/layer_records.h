/* Layers as they are stored: the "layers" of a document, oldest first. */
#pragma once

#include "daemon/show/sign/sign.h"
#include "daemon/show/storage/store.h"

/* Some layers, of one canvas or two. Start it zeroed. */
struct layer_list {
	const struct layer *layers[2 * LIMIT_LAYERS];
	size_t count;
};

/* Adds those of the layers of @canvas that @wanted agrees to, oldest first. */
void layer_list_add(struct layer_list *list, const struct canvas *canvas,
		    bool (*wanted)(const struct layer *layer));

/*
 * The records of @list, with their pictures added to @pictures. With @now, a ttl is stored as
 * running; without, it starts again when the layer is restored.
 */
json_t *layer_records_make(const struct layer_list *list, const struct canvas *canvas,
			   const struct moment *now, struct picture_set *pictures);
/* Puts every record on @canvas that it can. False, with the last problem, if that is not all. */
bool layer_records_restore(const json_t *records, const struct picture_set *pictures,
			   struct canvas *canvas, struct moment now, struct problem *problem);
