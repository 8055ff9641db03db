#include "daemon/show/storage/store.h"

#include <string.h>

#include "daemon/base/job_queue.h"
#include "daemon/base/log.h"
#include "daemon/base/memory.h"
#include "daemon/base/strings.h"
#include "daemon/show/storage/folder.h"

struct store {
	char *folder;
	struct budget *budget;
	struct job_queue queue;
	json_t *reports;
	struct problem write_problem; /* empty unless the last write failed */

	uv_mutex_t lock;       /* over the rest */
	json_t *pictures_used; /* by document: a set of ids, as an object */
	json_t *in_the_way;    /* documents that are damaged, but could not be set aside yet */
	bool keeps_pictures;   /* a document that was set aside may need any of them */
};

struct store_job {
	struct queued_job job;
	struct store *store;
	char *name, *text;
	json_t *document, *picture_ids;
	struct picture_set pictures;
	bool succeeded;
	struct problem problem;
	store_done_fn *written;
	store_loaded_fn *loaded;
	void *context;
};

struct store *store_open(uv_loop_t *loop, const char *folder, struct budget *budget)
{
	struct store *store = memory_new(1, sizeof(*store));

	store->folder = memory_copy_text(folder);
	store->budget = budget;
	store->reports = json_array();
	store->pictures_used = json_object();
	store->in_the_way = json_object();
	uv_mutex_init(&store->lock);
	job_queue_init(&store->queue, loop);
	return store;
}

void store_close(struct store *store)
{
	if (!store)
		return;
	uv_mutex_destroy(&store->lock);
	json_decref(store->in_the_way);
	json_decref(store->pictures_used);
	json_decref(store->reports);
	free(store->folder);
	free(store);
}

static json_t *picture_ids_of(const json_t *document)
{
	json_t *ids = json_object(), *layer;
	size_t index;

	json_array_foreach(json_object_get(document, "layers"), index, layer) {
		const char *id = json_string_value(json_object_get(layer, "picture"));

		if (id)
			json_object_set_new(ids, id, json_true());
	}
	return ids;
}

static void report(struct store *store, const struct problem *problem)
{
	log_warning("%s", problem->detail);
	json_array_append_new(store->reports, json_string(problem->detail));
}

void store_set_aside(struct store *store, const char *name, const struct problem *why)
{
	struct problem problem;
	char *new_path;
	bool moved = folder_set_aside(store->folder, name, &new_path, &problem);

	if (moved)
		problem_describe(&problem, PROBLEM_STORAGE,
				 "%s.json is damaged (%.300s) and was set aside as %s", name,
				 why->detail, new_path);
	free(new_path);
	report(store, &problem);

	uv_mutex_lock(&store->lock);
	store->keeps_pictures = true;
	if (!moved)
		json_object_set_new(store->in_the_way, name, json_true());
	uv_mutex_unlock(&store->lock);
}

json_t *store_read(struct store *store, const char *name)
{
	struct problem problem;
	json_t *document;

	if (!folder_read_document(store->folder, name, &document, &problem))
		store_set_aside(store, name, &problem);
	uv_mutex_lock(&store->lock);
	json_object_set_new(store->pictures_used, name, picture_ids_of(document));
	uv_mutex_unlock(&store->lock);
	return document;
}

bool store_read_pictures(struct store *store, const json_t *document, struct picture_set *pictures,
			 struct problem *problem)
{
	json_t *ids = picture_ids_of(document), *unused;
	bool complete = true;
	const char *id;

	json_object_foreach(ids, id, unused) {
		struct picture *picture =
			folder_read_picture(store->folder, id, store->budget, problem);

		if (picture)
			picture_set_add(pictures, picture);
		else
			complete = false;
		picture_unref(picture);
	}
	json_decref(ids);
	return complete;
}

json_t *store_list(struct store *store, const char *subfolder)
{
	json_t *files = folder_list(store->folder, subfolder), *names = json_array(), *entry;
	size_t index;

	json_array_foreach(files, index, entry) {
		const char *file = json_string_value(entry);

		if (string_ends_with(file, ".json"))
			json_array_append_new(names,
					      json_stringn(file, strlen(file) - strlen(".json")));
	}
	json_decref(files);
	return names;
}

static bool is_picture_used(struct store *store, const char *id)
{
	const char *name;
	json_t *ids;

	uv_mutex_lock(&store->lock);
	bool used = store->keeps_pictures;
	json_object_foreach(store->pictures_used, name, ids)
		used |= json_object_get(ids, id) != NULL;
	uv_mutex_unlock(&store->lock);
	return used;
}

void store_tidy(struct store *store, const char *subfolder)
{
	const char *const places[] = { ".", subfolder, FOLDER_PICTURES };
	size_t index;

	for (size_t i = 0; i < ARRAY_LENGTH(places); i++)
		store->keeps_pictures |= folder_tidy(store->folder, places[i]);

	json_t *entry, *files = folder_list(store->folder, FOLDER_PICTURES);
	json_array_foreach(files, index, entry) {
		if (!is_picture_used(store, json_string_value(entry)))
			folder_remove_picture(store->folder, json_string_value(entry));
	}
	json_decref(files);
}

json_t *store_problems(const struct store *store)
{
	json_t *problems = json_copy(store->reports);

	if (*store->write_problem.detail)
		json_array_append_new(problems, json_string(store->write_problem.detail));
	return problems;
}

static struct store_job *job_new(struct store *store, const char *name, void *context)
{
	struct store_job *job = memory_new(1, sizeof(*job));

	job->store = store;
	job->name = memory_copy_text(name);
	job->context = context;
	return job;
}

static void job_free(struct store_job *job)
{
	picture_set_clear(&job->pictures);
	json_decref(job->picture_ids);
	json_decref(job->document);
	free(job->text);
	free(job->name);
	free(job);
}

static bool clear_the_way(struct store *store, const char *name, struct problem *problem)
{
	char *new_path = NULL;

	uv_mutex_lock(&store->lock);
	bool clear = !json_object_get(store->in_the_way, name) ||
		     folder_set_aside(store->folder, name, &new_path, problem);
	if (clear)
		json_object_del(store->in_the_way, name);
	uv_mutex_unlock(&store->lock);
	free(new_path);
	return clear;
}

/* After a write, one of the two sets of pictures has lost its document. */
static void drop_unused_pictures(struct store_job *job)
{
	struct store *store = job->store;
	json_t *dropped = json_incref(job->picture_ids), *unused;
	const char *id;

	uv_mutex_lock(&store->lock);
	if (job->succeeded) {
		json_decref(dropped);
		dropped = json_incref(json_object_get(store->pictures_used, job->name));
		json_object_set(store->pictures_used, job->name, job->picture_ids);
	}
	uv_mutex_unlock(&store->lock);

	json_object_foreach(dropped, id, unused) {
		if (!is_picture_used(store, id))
			folder_remove_picture(store->folder, id);
	}
	json_decref(dropped);
}

/* Pictures go first, so that no document ever names one that is missing. */
static void write_job(struct queued_job *queued_job)
{
	struct store_job *job = CONTAINER_OF(queued_job, struct store_job, job);
	const char *folder = job->store->folder;
	bool ready = clear_the_way(job->store, job->name, &job->problem);

	for (size_t i = 0; i < job->pictures.count && ready; i++)
		ready = folder_write_picture(folder, job->pictures.pictures[i], &job->problem);
	job->succeeded =
		ready && folder_write_document(folder, job->name, job->text, &job->problem);
	drop_unused_pictures(job);
}

static void on_written(struct queued_job *queued_job)
{
	struct store_job *job = CONTAINER_OF(queued_job, struct store_job, job);
	struct problem *last = &job->store->write_problem;

	if (!job->succeeded && !*last->detail)
		log_error("%s", job->problem.detail);
	*last = job->succeeded ? (struct problem){ 0 } : job->problem;
	if (job->written)
		job->written(job->context, job->succeeded ? NULL : &job->problem);
	job_free(job);
}

void store_write_with_pictures(struct store *store, const char *name, json_t *document,
			       struct picture_set *pictures, store_done_fn *done, void *context)
{
	struct store_job *job = job_new(store, name, context);

	job->job = (struct queued_job){ write_job, on_written };
	job->written = done;
	job->text = document ? folder_document_text(document) : NULL;
	job->picture_ids = picture_ids_of(document);
	job->pictures = *pictures;
	pictures->count = 0;
	json_decref(document);
	job_queue_push(&store->queue, &job->job);
}

void store_write(struct store *store, const char *name, json_t *document, store_done_fn *done,
		 void *context)
{
	struct picture_set none = { 0 };

	store_write_with_pictures(store, name, document, &none, done, context);
}

static void load_job(struct queued_job *queued_job)
{
	struct store_job *job = CONTAINER_OF(queued_job, struct store_job, job);

	job->succeeded =
		folder_read_document(job->store->folder, job->name, &job->document,
				     &job->problem) &&
		(job->document || problem_set(&job->problem, PROBLEM_NOT_FOUND, "it is gone")) &&
		store_read_pictures(job->store, job->document, &job->pictures, &job->problem);
	if (!job->succeeded)
		problem_locate(&job->problem, "%s.json", job->name);
}

static void on_loaded(struct queued_job *queued_job)
{
	struct store_job *job = CONTAINER_OF(queued_job, struct store_job, job);

	job->loaded(job->context, job->document, &job->pictures,
		    job->succeeded ? NULL : &job->problem);
	job_free(job);
}

void store_load(struct store *store, const char *name, store_loaded_fn *done, void *context)
{
	struct store_job *job = job_new(store, name, context);

	job->job = (struct queued_job){ load_job, on_loaded };
	job->loaded = done;
	job_queue_push(&store->queue, &job->job);
}

static void do_nothing(struct queued_job *queued_job)
{
}

static void on_flushed(struct queued_job *queued_job)
{
	struct store_job *job = CONTAINER_OF(queued_job, struct store_job, job);

	job->written(job->context, NULL);
	job_free(job);
}

void store_flush(struct store *store, store_done_fn *done, void *context)
{
	struct store_job *job = job_new(store, NULL, context);

	job->job = (struct queued_job){ do_nothing, on_flushed };
	job->written = done;
	job_queue_push(&store->queue, &job->job);
}
