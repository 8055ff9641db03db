#include "daemon/show/scenes/stored_messages.h"

#include <string.h>

#include "daemon/base/memory.h"
#include "daemon/show/canvas/stack.h"
#include "daemon/show/scenes/layer_records.h"
#include "daemon/show/storage/pace.h"

#define DOCUMENT "messages"

struct stored_messages {
	struct sign *sign;
	struct store *store;
	struct pace pace;
	uv_timer_t timer; /* for a write that was put off */
	struct sign_observer observer;
	struct change_request mending; /* for what a ttl, a stream or a reload has changed */
};

/* A change to the messages, on its way to the sign. */
struct message_edit {
	struct sign *sign;
	enum edit_kind {
		EDIT_NOTHING,
		EDIT_PUT_UP,
		EDIT_REPLACE, /* the message of the same name and slot */
		EDIT_TAKE_DOWN,
	} kind;
	struct layer *message;            /* for those two that bring one */
	char name[LIMIT_NAME_LENGTH + 1]; /* of the one to take down, or "" for all */
};

static const json_t *stored_records(const struct stored_messages *stored)
{
	return json_object_get(store_get(stored->store, DOCUMENT), "layers");
}

/* The names of the stored layers that lie beneath @message, or will if it @is_new. */
static json_t *list_covered(const struct canvas *canvas, const struct layer *message, bool is_new)
{
	json_t *names = json_array();

	for (size_t i = 0; i < canvas->layer_count; i++) {
		struct layer *layer = canvas->layers[i];

		if (layer->storage != LAYER_STORED || strcmp(layer->name, message->name) == 0)
			continue;
		if (is_new ? stack_would_cover(canvas, message, layer, moment_now())
			   : layer->covered_by[layer_message_slot(message)])
			json_array_append_new(names, json_string(layer->name));
	}
	return names;
}

static json_t *make_record(const struct canvas *canvas, const struct layer *message, bool is_new,
			   struct picture_set *pictures)
{
	struct moment now = moment_now();
	json_t *record = layer_record_make(message, canvas, &now, pictures);

	layer_describe_put_up(message, record);
	json_object_set_new(record, "covers", list_covered(canvas, message, is_new));
	json_object_set_new(record, "unasked", json_boolean(message->persists_unasked));
	return record;
}

/* The message that @slot will have after @edit, or NULL. */
static const struct layer *message_after(const struct message_edit *edit, enum message_slot slot)
{
	const struct layer *old = sign_canvas(edit->sign)->messages[slot];

	if (edit->message && layer_message_slot(edit->message) == slot)
		return edit->message;
	if (old && edit->kind == EDIT_PUT_UP)
		return stack_keeps_message(old, edit->message) ? old : NULL;
	if (old && edit->kind == EDIT_TAKE_DOWN)
		return *edit->name && strcmp(edit->name, old->name) != 0 ? old : NULL;
	return old;
}

/* Takes over @records. */
static json_t *make_document(json_t *records)
{
	if (json_array_size(records) > 0)
		return json_pack("{so}", "layers", records);
	json_decref(records);
	return NULL;
}

static void on_timer(uv_timer_t *timer)
{
	struct stored_messages *stored = timer->data;

	pace_note_write(&stored->pace, moment_now().ms);
	store_flush(stored->store);
}

static enum loose_write pace_write(struct stored_messages *stored)
{
	uint64_t now_ms = moment_now().ms, due_ms = pace_note_change(&stored->pace, now_ms);

	if (due_ms == now_ms) {
		uv_timer_stop(&stored->timer);
		pace_note_write(&stored->pace, now_ms);
		return LOOSE_WRITE_NOW;
	}
	if (!uv_is_closing((uv_handle_t *)&stored->timer))
		uv_timer_start(&stored->timer, on_timer, due_ms - now_ms, 0);
	return LOOSE_WRITE_LATER;
}

/* Only a new message is paced. Each removal undoes one such write at most, so it needs no limit. */
static void stage_document(struct stored_messages *stored, struct change *change,
			   const struct message_edit *edit)
{
	const struct canvas *canvas = sign_canvas(stored->sign);
	bool adds = edit->message && layer_persists(edit->message);
	bool is_strict = adds && layer_must_persist(edit->message);
	json_t *records = json_array();

	for (enum message_slot slot = 0; slot < MESSAGE_SLOTS; slot++) {
		const struct layer *old = canvas->messages[slot], *next = message_after(edit, slot);

		is_strict |= old && old != next && layer_must_persist(old);
		if (next && layer_persists(next))
			json_array_append_new(records,
					      make_record(canvas, next,
							  edit->kind == EDIT_PUT_UP && next != old,
							  change_pictures(change)));
	}

	json_t *document = make_document(records);

	if (is_strict)
		change_stage(change, DOCUMENT, document);
	else if (json_equal_as_text(document, store_get(stored->store, DOCUMENT)))
		json_decref(document);
	else
		change_stage_loosely(change, DOCUMENT, document,
				     adds ? pace_write(stored) : LOOSE_WRITE_NOW);
}

static void take_down(const struct message_edit *edit)
{
	for (enum message_slot slot = 0; slot < MESSAGE_SLOTS; slot++) {
		struct layer *old = sign_canvas(edit->sign)->messages[slot];

		if (old && !message_after(edit, slot))
			sign_remove_layer(edit->sign, old);
	}
}

static void apply_edit(void *context, bool committed)
{
	struct message_edit *edit = context;

	if (!committed)
		layer_free(edit->message);
	else if (edit->kind == EDIT_TAKE_DOWN)
		take_down(edit);
	else if (edit->kind == EDIT_PUT_UP)
		sign_put_up(edit->sign, edit->message);
	else
		sign_put_layer(edit->sign, edit->message);
	free(edit);
}

static void stage_edit(struct stored_messages *stored, struct change *change,
		       const struct message_edit *edit)
{
	stage_document(stored, change, edit);
	change_add_effect(change, apply_edit, memory_copy(edit, sizeof(*edit)));
}

void stored_messages_put_up(struct stored_messages *stored, struct change *change,
			    struct layer *message)
{
	stage_edit(stored, change, &(struct message_edit){ stored->sign, EDIT_PUT_UP, message });
}

void stored_messages_edit(struct stored_messages *stored, struct change *change,
			  struct layer *message)
{
	stage_edit(stored, change, &(struct message_edit){ stored->sign, EDIT_REPLACE, message });
}

void stored_messages_take_down(struct stored_messages *stored, struct change *change,
			       const char *name)
{
	const struct canvas *canvas = sign_canvas(stored->sign);
	struct message_edit edit = { stored->sign, EDIT_TAKE_DOWN };

	if (name ? !canvas_find_message(canvas, name) : !canvas_top_message(canvas))
		return;
	snprintf(edit.name, sizeof(edit.name), "%s", name ? name : "");
	stage_edit(stored, change, &edit);
}

static bool is_document_true(const struct stored_messages *stored)
{
	const struct canvas *canvas = sign_canvas(stored->sign);
	size_t count = 0;
	bool is_true = true;

	for (size_t slot = 0; slot < MESSAGE_SLOTS; slot++) {
		const struct layer *message = canvas->messages[slot];

		if (!message || !layer_persists(message))
			continue;

		const json_t *record = layer_records_find(stored_records(stored), message->name);
		json_t *covered = list_covered(canvas, message, false);

		is_true &= json_equal(covered, json_object_get(record, "covers"));
		json_decref(covered);
		count++;
	}
	return is_true && count == json_array_size(stored_records(stored));
}

/* What has happened to the messages cannot be undone, so a full disk only puts off the write. */
static void mend_document(struct change_request *request, struct change *change)
{
	struct stored_messages *stored = CONTAINER_OF(request, struct stored_messages, mending);

	if (!is_document_true(stored))
		stage_document(stored, change,
			       &(struct message_edit){ stored->sign, EDIT_NOTHING });
	change_commit_anyway(change, change_end_when_done, change);
}

static void on_sign_event(struct sign_observer *observer, enum sign_event event, size_t chip)
{
	struct stored_messages *stored = CONTAINER_OF(observer, struct stored_messages, observer);

	if (event == SIGN_LAYERS && !is_document_true(stored))
		change_request(stored->store, &stored->mending);
}

struct stored_messages *stored_messages_open(struct sign *sign, struct store *store)
{
	struct stored_messages *stored = memory_new(1, sizeof(*stored));

	stored->sign = sign;
	stored->store = store;
	stored->observer.notify = on_sign_event;
	stored->mending.begin = mend_document;
	uv_timer_init(sign_loop(sign), &stored->timer);
	uv_unref((uv_handle_t *)&stored->timer);
	stored->timer.data = stored;
	store_hold(store, DOCUMENT, layer_records_check_document);
	return stored;
}

static void restore_cover(const struct canvas *canvas, const struct layer *message,
			  const json_t *names)
{
	const json_t *name;
	size_t index;

	json_array_foreach(names, index, name) {
		struct layer *layer =
			json_is_string(name) ? canvas_find(canvas, json_string_value(name)) : NULL;

		if (layer)
			layer->covered_by[layer_message_slot(message)] = true;
	}
}

static bool restore_record(struct stored_messages *stored, const json_t *record,
			   const struct picture_set *pictures, struct problem *problem)
{
	const struct canvas *canvas = sign_canvas(stored->sign);
	json_t *keys = json_deep_copy(record);
	enum put_up put_up = PUT_UP_ALONE;
	struct layer *message = NULL;
	struct fields fields;
	bool unasked = true;

	fields_begin(&fields, record, "", problem);
	layer_read_put_up(&put_up, &fields);
	fields_bool(&fields, "unasked", &unasked);
	json_object_del(keys, "covers");
	json_object_del(keys, "unasked");

	bool valid = !fields.failed &&
		     layer_record_build(keys, pictures, canvas, true, &message, problem);

	if (message) {
		message->put_up = put_up;
		message->persists_unasked = unasked;
		restore_cover(canvas, message, json_object_get(record, "covers"));
		sign_put_layer(stored->sign, message);
	}
	json_decref(keys);
	return valid;
}

/* A record that cannot be restored costs only itself, and the file is kept for its owner. */
void stored_messages_restore(struct stored_messages *stored)
{
	struct picture_set pictures = { 0 };
	struct problem problem;
	const json_t *record;
	bool complete = true;
	size_t index;

	/* A picture that cannot be read shows as a record that cannot be restored. */
	store_read_pictures(stored->store, store_get(stored->store, DOCUMENT), &pictures, &problem);
	json_array_foreach(stored_records(stored), index, record)
		complete &= restore_record(stored, record, &pictures, &problem);
	picture_set_clear(&pictures);
	if (!complete)
		store_set_aside(stored->store, DOCUMENT, &problem);
	sign_observe(stored->sign, &stored->observer);
	on_sign_event(&stored->observer, SIGN_LAYERS, 0);
}

void stored_messages_rewind(struct stored_messages *stored)
{
	sign_unobserve(&stored->observer);
	take_down(&(struct message_edit){ stored->sign, EDIT_TAKE_DOWN });
}

void stored_messages_close(struct stored_messages *stored)
{
	uv_close((uv_handle_t *)&stored->timer, NULL);
}

void stored_messages_free(struct stored_messages *stored)
{
	sign_unobserve(&stored->observer);
	free(stored);
}
