/*
 * Makes the sign's layers from the document "layers" at the start, and mends the document when
 * something other than a change alters them: a ttl, a reload, or damage on the disk.
 */
#include "daemon/base/log.h"
#include "daemon/base/memory.h"
#include "daemon/show/canvas/recipe.h"
#include "daemon/show/scenes/internal.h"

/* The records of the stored layers that the sign still has, each as that layer is now. */
static json_t *surviving_records(const struct stored_layers *stored)
{
	const struct canvas *canvas = sign_canvas(stored->sign);
	struct layer_list list = canvas_list_by_age(canvas);
	struct picture_set already_stored = { 0 };
	json_t *records = json_array();
	struct moment now = moment_now();

	for (size_t i = 0; i < list.count; i++) {
		const struct layer *layer = list.layers[i];
		json_t *record = layer_records_find(stored_layers_records(stored), layer->name);

		if (layer->storage != LAYER_STORED)
			continue;
		if (layer_record_matches(record, layer))
			json_array_append(records, record);
		else
			json_array_append_new(
				records, layer_record_make(layer, canvas, &now, &already_stored));
	}
	picture_set_clear(&already_stored);
	return records;
}

/* What has happened to the layers cannot be undone, so a full disk only puts off the write. */
static void mend_document(struct stored_layers *stored)
{
	const char *scene =
		stored->memory == SCENE_REMEMBERED ? stored_layers_current_scene(stored) : NULL;

	store_put_later(stored->store, LAYERS_DOCUMENT,
			stored_layers_make_document(stored, surviving_records(stored), scene), 0);
}

static void on_expiry_turn(struct change_request *request, struct change *change)
{
	mend_document(CONTAINER_OF(request, struct stored_layers, expiry));
	change_end(change);
}

static void on_sign_event(struct sign_observer *observer, enum sign_event event, size_t chip)
{
	struct stored_layers *stored = CONTAINER_OF(observer, struct stored_layers, observer);
	const struct canvas *canvas = sign_canvas(stored->sign);
	size_t stored_count = 0;

	if (event != SIGN_LAYERS)
		return;
	for (size_t i = 0; i < canvas->layer_count; i++)
		stored_count += canvas->layers[i]->storage == LAYER_STORED;
	if (stored_count < json_array_size(stored_layers_records(stored)))
		change_request(stored->store, &stored->expiry);
}

struct stored_layers *stored_layers_open(struct sign *sign, struct store *store)
{
	struct stored_layers *stored = memory_new(1, sizeof(*stored));

	stored->sign = sign;
	stored->store = store;
	stored->observer.notify = on_sign_event;
	stored->expiry.begin = on_expiry_turn;
	store_hold(store, LAYERS_DOCUMENT, layer_records_check_document);
	return stored;
}

void stored_layers_free(struct stored_layers *stored)
{
	sign_unobserve(&stored->observer);
	free(stored);
}

/* A record that cannot be restored costs only itself, and the file is kept for its owner. */
static struct canvas *build_stored_layers(struct stored_layers *stored)
{
	const json_t *document = store_get(stored->store, LAYERS_DOCUMENT);
	struct canvas *canvas = canvas_new_like(sign_canvas(stored->sign));
	struct picture_set pictures = { 0 };
	struct problem problem;

	if (!document)
		return canvas;
	/* A picture that cannot be read shows as a record that cannot be restored. */
	store_read_pictures(stored->store, document, &pictures, &problem);
	if (!layer_records_restore(stored_layers_records(stored), &pictures, canvas, true,
				   &problem))
		store_set_aside(stored->store, LAYERS_DOCUMENT, &problem);
	picture_set_clear(&pictures);
	for (size_t i = 0; i < canvas->layer_count; i++)
		canvas->layers[i]->storage = LAYER_STORED;
	return canvas;
}

/*
 * In a remembered scene, a layer with a ttl has had its time, and one that persists has its own
 * record unless it was deleted. A layer that has a record only holds the place for it.
 */
static void restore_scene(struct stored_layers *stored, struct canvas *scene,
			  const struct canvas *own, enum scene_memory memory)
{
	struct layer_list list = canvas_list_by_age(scene);
	struct layer_list configured = canvas_list_by_age(sign_canvas(stored->sign));

	for (size_t i = list.count; i-- > 0;) {
		struct layer *layer = list.layers[i];

		if (memory == SCENE_PASSING)
			layer_withhold_persistence(layer);
		else if (!canvas_find(own, layer->name) &&
			 (layer_persists(layer) || !layer_yields_to_scene(layer)))
			layer_list_remove(&list, i);
	}
	for (size_t i = 0; i < configured.count; i++) {
		struct layer *layer = configured.layers[i];

		if (!layer_yields_to_scene(layer) &&
		    layer_list_index(&list, layer->name) == list.count)
			layer_list_append(&list, layer);
	}
	layer_list_trim(&list);
	sign_merge_layers(stored->sign, scene, &list);
}

/*
 * A stored layer takes the place of its namesake, as it did when it was put. Where that would upset
 * the order of the records, it was deleted and put again, and so comes last.
 */
static void restore_own_layers(struct stored_layers *stored, struct canvas *own)
{
	struct layer_list list = canvas_list_by_age(sign_canvas(stored->sign));
	struct layer_list records = canvas_list_by_age(own);
	size_t earliest = 0;

	for (size_t i = 0; i < records.count; i++) {
		size_t place = layer_list_index(&list, records.layers[i]->name);

		/* A namesake of the same z is the scene's layer that the record was made from. */
		records.layers[i]->is_placed =
			place == list.count ||
			list.layers[place]->properties.z != records.layers[i]->properties.z;
		if (place < earliest) {
			layer_list_remove(&list, place);
			place = list.count;
		}
		if (place == list.count)
			layer_list_append(&list, records.layers[i]);
		list.layers[place] = records.layers[i];
		earliest = place + 1;
	}
	layer_list_trim(&list);
	sign_merge_layers(stored->sign, own, &list);
}

void stored_layers_restore(struct stored_layers *stored, struct canvas *scene, const char *name,
			   enum scene_memory memory)
{
	struct canvas *own = build_stored_layers(stored);

	if (scene) {
		restore_scene(stored, scene, own, memory);
		stored_layers_set_current(stored, name, memory);
	}
	restore_own_layers(stored, own);
	mend_document(stored);
	sign_observe(stored->sign, &stored->observer);
}

void stored_layers_rewind(struct stored_layers *stored)
{
	const struct canvas *canvas = sign_canvas(stored->sign);
	struct canvas *fresh = canvas_new_like(canvas);
	struct layer_list list = canvas_list_by_age(canvas);
	struct problem problem;

	sign_unobserve(&stored->observer);
	for (size_t i = list.count; i-- > 0;) {
		if (!list.layers[i]->feed.stream)
			layer_list_remove(&list, i);
	}
	if (!recipe_put_all(sign_config(stored->sign)->layers, NULL, fresh, moment_now(), &problem))
		log_warning("a layer is lost: %s", problem.detail);

	struct layer_list configured = canvas_list_by_age(fresh);

	for (size_t i = 0; i < configured.count; i++) {
		if (layer_list_index(&list, configured.layers[i]->name) == list.count)
			layer_list_append(&list, configured.layers[i]);
	}
	layer_list_trim(&list);
	sign_merge_layers(stored->sign, fresh, &list);
	stored_layers_set_current(stored, "", SCENE_REMEMBERED);
}

void stored_layers_adopt(const struct stored_layers *stored, json_t *document)
{
	const json_t *layers = sign_config(stored->sign)->layers;

	if (json_object_get(document, "scene"))
		json_object_set_new(document, "configured",
				    layers ? json_deep_copy(layers) : json_null());
}

void stored_layers_forget_scene(struct stored_layers *stored)
{
	stored_layers_set_current(stored, "", SCENE_REMEMBERED);
	mend_document(stored);
}

void stored_layers_reload(struct stored_layers *stored)
{
	if (stored->memory == SCENE_REMEMBERED && !stored_layers_remembered_scene(stored))
		stored_layers_set_current(stored, "", SCENE_REMEMBERED);
	mend_document(stored);
}
