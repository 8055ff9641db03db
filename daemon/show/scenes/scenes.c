#include "daemon/show/scenes/scenes.h"

#include <string.h>

#include "daemon/base/memory.h"
#include "daemon/base/strings.h"
#include "daemon/show/scenes/internal.h"

enum {
	DOCUMENT_NAME_SIZE = sizeof(SCENE_FOLDER "/") + LIMIT_NAME_LENGTH,
};

/* Only names and summaries are kept in memory; a scene is read when it is wanted. */
struct scene_job {
	struct state *state;
	char name[LIMIT_NAME_LENGTH + 1];
	json_t *summary; /* to go into the index once written; NULL for a removal */
	store_done_fn *written;
	scene_loaded_fn *loaded;
	void *context;
};

static const char *document_name(const char *scene, char buffer[DOCUMENT_NAME_SIZE])
{
	snprintf(buffer, DOCUMENT_NAME_SIZE, SCENE_FOLDER "/%s", scene);
	return buffer;
}

/* NULL if @document is not a scene. */
static json_t *summarise(const char *name, const json_t *document)
{
	const json_t *records = json_object_get(document, "layers"), *record;
	json_t *names = json_array();
	bool valid = json_is_array(records);
	size_t index;

	json_array_foreach(records, index, record)
		valid &= json_is_string(json_object_get(record, "name")) &&
			 json_array_append(names, json_object_get(record, "name")) == 0;

	json_t *summary =
		valid ? json_pack("{ss sO sI}", "name", name, "layer_names", names, "saved",
				  json_integer_value(json_object_get(document, "saved")))
		      : NULL;
	json_decref(names);
	return summary;
}

static void index_scene(struct state *state, const char *name)
{
	char buffer[DOCUMENT_NAME_SIZE];
	struct problem problem;

	if (!string_check_name(name, "scene", &problem))
		return;

	json_t *document = store_read(state->store, document_name(name, buffer));
	json_t *summary = summarise(name, document);

	problem_describe(&problem, PROBLEM_STORAGE, "\"layers\" is not a list of named layers");
	if (summary)
		json_object_set_new(state->scenes, name, summary);
	else if (document)
		store_set_aside(state->store, buffer, &problem);
	json_decref(document);
}

void scenes_read_index(struct state *state)
{
	json_t *names = store_list(state->store, SCENE_FOLDER), *name;
	size_t index;

	state->scenes = json_object();
	json_array_foreach(names, index, name)
		index_scene(state, json_string_value(name));
	json_decref(names);
}

bool state_has_scene(const struct state *state, const char *name)
{
	return json_object_get(state->scenes, name);
}

json_t *state_scene_names(const struct state *state)
{
	json_t *names = json_array(), *summary;
	const char *name;

	json_object_foreach(state->scenes, name, summary) {
		size_t place = json_array_size(names);

		while (place > 0 &&
		       strverscmp(json_string_value(json_array_get(names, place - 1)), name) > 0)
			place--;
		json_array_insert_new(names, place, json_string(name));
	}
	return names;
}

const char *state_current_scene(const struct state *state)
{
	return state_has_scene(state, state->current_scene) ? state->current_scene : NULL;
}

json_t *state_describe_scene(const struct state *state, const char *name)
{
	json_t *description = json_deep_copy(json_object_get(state->scenes, name));

	json_object_set_new(description, "current",
			    json_boolean(strcmp(name, state->current_scene) == 0));
	return description;
}

static struct scene_job *job_new(struct state *state, const char *name, void *context)
{
	struct scene_job *job = memory_new(1, sizeof(*job));

	job->state = state;
	job->context = context;
	snprintf(job->name, sizeof(job->name), "%s", name);
	return job;
}

static void on_written(void *context, const struct problem *problem)
{
	struct scene_job *job = context;

	if (!problem && job->summary)
		json_object_set(job->state->scenes, job->name, job->summary);
	else if (!problem)
		json_object_del(job->state->scenes, job->name);
	if (!problem)
		sign_notify(job->state->sign, SIGN_SCENES, 0);
	job->written(job->context, problem);
	json_decref(job->summary);
	free(job);
}

static bool is_no_stream(const struct layer *layer)
{
	return !layer->feed.stream;
}

void state_save_scene(struct state *state, const char *name, const struct canvas *canvas,
		      store_done_fn *done, void *context)
{
	struct picture_set pictures = { 0 };
	struct layer_list layers = { 0 };
	char buffer[DOCUMENT_NAME_SIZE];
	struct problem problem;

	if (!state_has_scene(state, name) && json_object_size(state->scenes) >= LIMIT_SCENES) {
		problem_describe(
			&problem, PROBLEM_CONFLICT,
			"there is no room for scene \"%s\": the limit is %d scenes; delete one",
			name, LIMIT_SCENES);
		done(context, &problem);
		return;
	}
	layer_list_add(&layers, canvas, is_no_stream);

	json_t *document = json_pack("{sI so}", "saved", (json_int_t)moment_now().unix_ms, "layers",
				     layer_records_make(&layers, canvas, NULL, &pictures));
	struct scene_job *job = job_new(state, name, context);

	job->written = done;
	job->summary = summarise(name, document);
	store_write_with_pictures(state->store, document_name(name, buffer), document, &pictures,
				  on_written, job);
}

void state_delete_scene(struct state *state, const char *name, store_done_fn *done, void *context)
{
	struct scene_job *job = job_new(state, name, context);
	char buffer[DOCUMENT_NAME_SIZE];

	job->written = done;
	store_write(state->store, document_name(name, buffer), NULL, on_written, job);
}

static struct canvas *build_scene(const struct state *state, const json_t *document,
				  const struct picture_set *pictures, struct problem *problem)
{
	struct canvas *scene = canvas_new_like(sign_canvas(state->sign));

	if (layer_records_restore(json_object_get(document, "layers"), pictures, scene,
				  moment_now(), problem))
		return scene;
	problem_locate(problem, "the scene no longer fits this sign");
	problem->kind = PROBLEM_CONFLICT;
	canvas_free(scene);
	return NULL;
}

static void on_loaded(void *context, const json_t *document, const struct picture_set *pictures,
		      const struct problem *unread)
{
	struct scene_job *job = context;
	struct problem problem;
	struct canvas *scene =
		unread ? NULL : build_scene(job->state, document, pictures, &problem);

	job->loaded(job->context, scene, scene || unread ? unread : &problem);
	free(job);
}

void state_load_scene(struct state *state, const char *name, scene_loaded_fn *done, void *context)
{
	struct scene_job *job = job_new(state, name, context);
	char buffer[DOCUMENT_NAME_SIZE];

	job->loaded = done;
	store_load(state->store, document_name(name, buffer), on_loaded, job);
}

struct canvas *scenes_read(struct state *state, const char *name, struct problem *problem)
{
	char buffer[DOCUMENT_NAME_SIZE];
	json_t *document = store_read(state->store, document_name(name, buffer));
	struct picture_set pictures = { 0 };
	struct canvas *scene = store_read_pictures(state->store, document, &pictures, problem)
				       ? build_scene(state, document, &pictures, problem)
				       : NULL;

	picture_set_clear(&pictures);
	json_decref(document);
	return scene;
}
