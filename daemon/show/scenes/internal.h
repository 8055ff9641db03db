/* What the files behind stored_layers.h share. */
#pragma once

#include "daemon/show/scenes/layer_records.h"
#include "daemon/show/scenes/stored_layers.h"

struct stored_layers {
	struct sign *sign;
	struct store *store;
	char current_scene[LIMIT_NAME_LENGTH + 1]; /* "" for none */
	enum scene_memory memory;                  /* of that scene */
	struct sign_observer observer;
	struct change_request expiry; /* to drop the records of layers whose ttl has run out */
};

/* The document's records, or NULL. */
const json_t *stored_layers_records(const struct stored_layers *stored);
/* The record of @layer: the one that the document has if it is stored, or else a new one. */
json_t *stored_layers_record_of(const struct stored_layers *stored, const struct layer *layer,
				struct picture_set *pictures);
/* Takes over @records. @scene may be NULL. NULL if the result is empty and no document exists. */
json_t *stored_layers_make_document(const struct stored_layers *stored, json_t *records,
				    const char *scene);
/* Stages that document. */
void stored_layers_stage(struct stored_layers *stored, struct change *change, json_t *records,
			 const char *scene);
/* @name is "" for none. */
void stored_layers_set_current(struct stored_layers *stored, const char *name,
			       enum scene_memory memory);
/* A scene leaves streams, and layers that have a ttl, where they are. */
bool layer_yields_to_scene(const struct layer *layer);
/* For a layer of a passing scene, which must not claim to be back after a restart. */
void layer_withhold_persistence(struct layer *layer);
