/* Layers as they are stored: a list of records, oldest first, under "layers" in a document. */
#pragma once

#include "daemon/show/canvas/canvas.h"

/*
 * Adds the layer's picture, if any, to @pictures. With @now, a ttl is stored as running; without,
 * it starts again when the layer is restored.
 */
json_t *layer_record_make(const struct layer *layer, const struct canvas *canvas,
			  const struct moment *now, struct picture_set *pictures);
/* NULL if the record has none. */
const char *layer_record_name(const json_t *record);
/* Whether @layer still has every property and option that @record gives. */
bool layer_record_matches(const json_t *record, const struct layer *layer);
/*
 * Makes *@layer, or NULL if its ttl has run out or there is a problem. With @adapt, it does so as
 * canvas_build_adapted() does.
 */
bool layer_record_build(const json_t *record, const struct picture_set *pictures,
			const struct canvas *canvas, bool adapt, struct layer **layer,
			struct problem *problem);

/* A store_check_fn for a document of records. A bad record only shows when it is restored. */
bool layer_records_check_document(const json_t *document, struct problem *problem);
/* The record called @name, or NULL. */
json_t *layer_records_find(const json_t *records, const char *name);
/* Puts every record on @canvas that it can. False, with the last problem, if that is not all. */
bool layer_records_restore(const json_t *records, const struct picture_set *pictures,
			   struct canvas *canvas, bool adapt, struct problem *problem);
