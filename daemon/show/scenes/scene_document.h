/* The document of one scene: its layers' records, when it was saved, and its details. */
#pragma once

#include "daemon/show/canvas/canvas.h"

/*
 * Changes @details, an object, by the keys "title" and "brightness" of @fields. A key that is null
 * is taken out.
 */
void scene_details_read(json_t *details, struct fields *fields);
/* A new object with the details in @source, a document or a summary. Takes NULL. */
json_t *scene_details_of(const json_t *source);

/* The layers of @canvas as they are seen, streams aside. Adds their pictures to @pictures. */
json_t *scene_records_make(const struct canvas *canvas, struct picture_set *pictures);
/* Takes over @records. */
json_t *scene_document_make(json_t *records, const json_t *details);
/* A store_check_fn. */
bool scene_document_check(const json_t *document, struct problem *problem);
/* What the list of scenes says of it. */
json_t *scene_document_summarise(const char *name, const json_t *document);
