#include "daemon/show/scenes/scenes.h"

#include <math.h>
#include <string.h>

#include "daemon/base/log.h"
#include "daemon/base/memory.h"
#include "daemon/base/strings.h"
#include "daemon/content/text/errand.h"
#include "daemon/show/scenes/layer_records.h"
#include "daemon/show/scenes/scene_document.h"

#define SCENE_FOLDER "scenes"

enum {
	DOCUMENT_NAME_SIZE = sizeof(SCENE_FOLDER "/") + LIMIT_NAME_LENGTH,
};

struct scenes {
	struct sign *sign;
	struct store *store;
	struct stored_layers *layers;
	struct stored_messages *messages;
	json_t *summaries; /* by name. The scenes themselves are read when they are wanted */
};

/* A scene that is being saved or deleted. */
struct scene_edit {
	struct scenes *scenes;
	char name[LIMIT_NAME_LENGTH + 1];
	json_t *summary;    /* NULL for a deletion */
	bool ends_its_show; /* the layers on the sign will no longer be this scene */
};

struct scene_load {
	struct scenes *scenes;
	scene_loaded_fn *done;
	void *context;
	json_t *document;
	struct picture_set pictures;
	struct font_errand errand;
};

/* A change that waits for a scene to be read. */
struct scene_wait {
	struct scenes *scenes;
	struct change *change;
	char name[LIMIT_NAME_LENGTH + 1];
	enum scene_memory memory; /* if it is to be shown */
	json_t *details;          /* if those are to be changed */
	store_done_fn *staged;
	void *context;
};

static const char *document_name(const char *scene, char buffer[DOCUMENT_NAME_SIZE])
{
	snprintf(buffer, DOCUMENT_NAME_SIZE, SCENE_FOLDER "/%s", scene);
	return buffer;
}

static json_t *read_document(struct scenes *scenes, const char *name)
{
	char buffer[DOCUMENT_NAME_SIZE];

	return store_read(scenes->store, document_name(name, buffer), scene_document_check);
}

void scenes_reopen(struct scenes *scenes)
{
	json_t *names = store_list(scenes->store, SCENE_FOLDER), *entry;
	struct problem problem;
	size_t index;

	json_object_clear(scenes->summaries);
	json_array_foreach(names, index, entry) {
		const char *name = json_string_value(entry);
		json_t *document = string_check_name(name, "scene", &problem)
					   ? read_document(scenes, name)
					   : NULL;

		if (document)
			json_object_set_new(scenes->summaries, name,
					    scene_document_summarise(name, document));
		json_decref(document);
	}
	json_decref(names);
}

struct scenes *scenes_open(struct sign *sign, struct store *store, struct stored_layers *layers,
			   struct stored_messages *messages)
{
	struct scenes *scenes = memory_new(1, sizeof(*scenes));

	*scenes = (struct scenes){ sign, store, layers, messages, json_object() };
	store_keep_folder(store, SCENE_FOLDER, LIMIT_SCENES, scene_document_check);
	scenes_reopen(scenes);
	store_tidy(store, SCENE_FOLDER);
	return scenes;
}

void scenes_free(struct scenes *scenes)
{
	json_decref(scenes->summaries);
	free(scenes);
}

bool scenes_has(const struct scenes *scenes, const char *name)
{
	return json_object_get(scenes->summaries, name);
}

json_t *scenes_names(const struct scenes *scenes)
{
	json_t *names = json_array(), *summary;
	const char *name;

	json_object_foreach(scenes->summaries, name, summary) {
		size_t place = json_array_size(names);

		while (place > 0 &&
		       strverscmp(json_string_value(json_array_get(names, place - 1)), name) > 0)
			place--;
		json_array_insert_new(names, place, json_string(name));
	}
	return names;
}

const char *scenes_current(const struct scenes *scenes)
{
	return stored_layers_current_scene(scenes->layers);
}

static bool is_current(const struct scenes *scenes, const char *name)
{
	return scenes_current(scenes) && strcmp(scenes_current(scenes), name) == 0;
}

json_t *scenes_describe(const struct scenes *scenes, const char *name)
{
	json_t *description = json_deep_copy(json_object_get(scenes->summaries, name));

	json_object_set_new(description, "current", json_boolean(is_current(scenes, name)));
	return description;
}

json_t *scenes_details(const struct scenes *scenes, const char *name)
{
	return scene_details_of(json_object_get(scenes->summaries, name));
}

/* A playlist's scene only lends its brightness, so that the next has the sign's own again. */
static void take_brightness(struct scenes *scenes)
{
	if (!scenes_current(scenes))
		return;

	const json_t *summary = json_object_get(scenes->summaries, scenes_current(scenes));
	const json_t *brightness = json_object_get(summary, "brightness");

	sign_lend_brightness(scenes->sign, brightness ? json_number_value(brightness) : NAN);
	if (brightness && stored_layers_scene_memory(scenes->layers) == SCENE_REMEMBERED) {
		sign_keep_lent_brightness(scenes->sign);
		store_flush(scenes->store);
	}
}

static void apply_brightness(void *scenes, bool committed)
{
	if (committed)
		take_brightness(scenes);
}

void scenes_reload(struct scenes *scenes)
{
	if (stored_layers_scene_memory(scenes->layers) == SCENE_PASSING)
		take_brightness(scenes);
}

static struct canvas *build_scene(const struct scenes *scenes, const json_t *document,
				  const struct picture_set *pictures, bool adapt,
				  struct problem *problem)
{
	struct canvas *scene = canvas_new_like(sign_canvas(scenes->sign));

	if (layer_records_restore(json_object_get(document, "layers"), pictures, scene, adapt,
				  problem))
		return scene;
	problem_locate(problem, "the scene no longer fits this sign");
	problem->kind = PROBLEM_CONFLICT;
	canvas_free(scene);
	return NULL;
}

/* A reload adapts the layers that are on show, so a restart has to do the same. */
static struct canvas *read_scene(struct scenes *scenes, const char *name)
{
	if (!name || !scenes_has(scenes, name))
		return NULL;

	json_t *document = read_document(scenes, name);
	struct picture_set pictures = { 0 };
	struct problem problem;
	struct canvas *scene = store_read_pictures(scenes->store, document, &pictures, &problem)
				       ? build_scene(scenes, document, &pictures, true, &problem)
				       : NULL;

	if (!scene)
		log_warning("scene %s cannot be shown again: %s", name, problem.detail);
	picture_set_clear(&pictures);
	json_decref(document);
	return scene;
}

bool scenes_restore(struct scenes *scenes, const char *passing)
{
	const char *remembered = stored_layers_remembered_scene(scenes->layers);
	struct canvas *scene = read_scene(scenes, passing);

	if (scene) {
		stored_layers_restore(scenes->layers, scene, passing, SCENE_PASSING);
		take_brightness(scenes);
		return true;
	}
	stored_layers_restore(scenes->layers, read_scene(scenes, remembered), remembered,
			      SCENE_REMEMBERED);
	return false;
}

static void build_loaded(struct font_errand *errand)
{
	struct scene_load *load = CONTAINER_OF(errand, struct scene_load, errand);
	struct fonts *fonts = sign_canvas(load->scenes->sign)->fonts;
	struct problem problem;

	font_errand_open(errand, fonts);

	struct canvas *scene =
		build_scene(load->scenes, load->document, &load->pictures, false, &problem);

	font_errand_close(fonts);
	if (!scene && font_errand_is_needed(errand)) {
		font_errand_run(errand, build_loaded);
		return;
	}
	font_errand_clear(errand);
	picture_set_clear(&load->pictures);
	json_decref(load->document);
	load->done(load->context, scene, scene ? NULL : &problem);
	free(load);
}

static void on_read(void *context, const json_t *document, const struct picture_set *pictures,
		    const struct problem *unread)
{
	struct scene_load *load = context;

	if (unread) {
		load->done(load->context, NULL, unread);
		free(load);
		return;
	}
	load->document = json_incref((json_t *)document);
	picture_set_add_all(&load->pictures, pictures);
	build_loaded(&load->errand);
}

void scenes_load(struct scenes *scenes, const char *name, scene_loaded_fn *done, void *context)
{
	struct scene_load load = { scenes, done, context };
	char buffer[DOCUMENT_NAME_SIZE];

	store_load(scenes->store, document_name(name, buffer), on_read,
		   memory_copy(&load, sizeof(load)));
}

static void on_loaded_to_show(void *context, struct canvas *scene, const struct problem *unread)
{
	struct scene_wait *wait = context;
	struct problem problem;
	bool fits = !scene || stored_layers_show_scene(wait->scenes->layers, wait->change, scene,
						       wait->name, wait->memory, &problem);

	if (scene && fits)
		change_add_effect(wait->change, apply_brightness, wait->scenes);
	wait->staged(wait->context, fits ? unread : &problem);
	free(wait);
}

static struct scene_wait *wait_new(struct scenes *scenes, struct change *change, const char *name,
				   store_done_fn *staged, void *context)
{
	struct scene_wait *wait = memory_new(1, sizeof(*wait));

	*wait = (struct scene_wait){ scenes, change, .staged = staged, .context = context };
	snprintf(wait->name, sizeof(wait->name), "%s", name);
	return wait;
}

void scenes_show(struct scenes *scenes, struct change *change, const char *name,
		 enum scene_memory memory, store_done_fn *staged, void *context)
{
	struct scene_wait *wait = wait_new(scenes, change, name, staged, context);

	wait->memory = memory;
	scenes_load(scenes, name, on_loaded_to_show, wait);
}

static void apply_edit(void *context, bool committed)
{
	struct scene_edit *edit = context;
	struct scenes *scenes = edit->scenes;

	if (committed && edit->summary)
		json_object_set(scenes->summaries, edit->name, edit->summary);
	else if (committed)
		json_object_del(scenes->summaries, edit->name);
	if (committed && edit->ends_its_show)
		stored_layers_forget_scene(scenes->layers);
	else if (committed)
		sign_notify(scenes->sign, SIGN_SCENES, 0);
	json_decref(edit->summary);
	free(edit);
}

/* Takes over @document, which is NULL for a deletion. The result belongs to the change. */
static struct scene_edit *stage_edit(struct scenes *scenes, struct change *change, const char *name,
				     json_t *document)
{
	struct scene_edit *edit = memory_new(1, sizeof(*edit));
	char buffer[DOCUMENT_NAME_SIZE];

	edit->scenes = scenes;
	snprintf(edit->name, sizeof(edit->name), "%s", name);
	edit->summary = document ? scene_document_summarise(name, document) : NULL;
	change_stage(change, document_name(name, buffer), document);
	change_add_effect(change, apply_edit, edit);
	return edit;
}

/* As stage_edit(). A scene on show takes a new brightness, but an old one is not set again. */
static struct scene_edit *stage_saving(struct scenes *scenes, struct change *change,
				       const char *name, json_t *document)
{
	const json_t *old = json_object_get(json_object_get(scenes->summaries, name), "brightness");
	bool is_new = !json_equal_as_text(old, json_object_get(document, "brightness"));
	struct scene_edit *edit = stage_edit(scenes, change, name, document);

	if (is_new && is_current(scenes, name))
		change_add_effect(change, apply_brightness, scenes);
	return edit;
}

/* The saved scene, to replace the messages that are now part of it. NULL if none is up. */
static struct canvas *build_from_messages(struct scenes *scenes, struct change *change,
					  const json_t *document)
{
	struct problem unheard;

	if (!canvas_top_message(sign_canvas(scenes->sign)))
		return NULL;
	return build_scene(scenes, document, change_pictures(change), false, &unheard);
}

bool scenes_save(struct scenes *scenes, struct change *change, const char *name,
		 struct canvas *given, const json_t *details, struct problem *problem)
{
	const json_t *old = json_object_get(scenes->summaries, name);
	struct problem no_room;

	if (!old && json_object_size(scenes->summaries) >= LIMIT_SCENES) {
		canvas_free(given);
		return problem_set(
			problem, PROBLEM_CONFLICT,
			"there is no room for scene \"%s\": the limit is %d scenes; delete one",
			name, LIMIT_SCENES);
	}

	json_t *document =
		scene_document_make(scene_records_make(given ? given : sign_canvas(scenes->sign),
						       change_pictures(change)),
				    details);
	struct scene_edit *edit = stage_saving(scenes, change, name, document);

	if (!is_current(scenes, name)) {
		canvas_free(given);
		return true;
	}

	/* A restart would show the new layers, so the sign has to as well, or give up the scene. */
	struct canvas *renewed = given ? given : build_from_messages(scenes, change, document);

	edit->ends_its_show = renewed && !stored_layers_renew_scene(
						 scenes->layers, change, renewed,
						 json_object_get(old, "layer_names"), &no_room);
	if (renewed && !given && !edit->ends_its_show)
		stored_messages_take_down(scenes->messages, change, NULL);
	return true;
}

static void on_read_to_change(void *context, const json_t *document,
			      const struct picture_set *pictures, const struct problem *problem)
{
	struct scene_wait *wait = context;

	if (!problem)
		stage_saving(
			wait->scenes, wait->change, wait->name,
			scene_document_make(json_deep_copy(json_object_get(document, "layers")),
					    wait->details));
	wait->staged(wait->context, problem);
	json_decref(wait->details);
	free(wait);
}

void scenes_change_details(struct scenes *scenes, struct change *change, const char *name,
			   json_t *details, store_done_fn *staged, void *context)
{
	struct scene_wait *wait = wait_new(scenes, change, name, staged, context);
	char buffer[DOCUMENT_NAME_SIZE];

	wait->details = details;
	store_load(scenes->store, document_name(name, buffer), on_read_to_change, wait);
}

void scenes_delete(struct scenes *scenes, struct change *change, const char *name)
{
	stage_edit(scenes, change, name, NULL)->ends_its_show = is_current(scenes, name);
}
