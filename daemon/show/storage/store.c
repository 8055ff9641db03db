#include "daemon/show/storage/store.h"

#include <assert.h>

#include "daemon/base/log.h"
#include "daemon/base/memory.h"
#include "daemon/show/storage/document.h"
#include "daemon/show/storage/internal.h"

struct load {
	struct queued_job job;
	struct store *store;
	char *name;
	json_t *document;
	struct picture_set pictures;
	bool succeeded;
	struct problem problem;
	store_loaded_fn *done;
	void *context;
};

static void report(struct store *store, const struct problem *problem)
{
	log_warning("%s", problem->detail);
	json_array_append_new(store->reports, json_string(problem->detail));
}

struct store *store_open(uv_loop_t *loop, struct folder *folder, struct budget *budget)
{
	struct store *store = memory_new(1, sizeof(*store));
	struct problem problem;

	store->folder = folder;
	store->budget = budget;
	store->held = json_object();
	store->written = json_object();
	store->pictures_used = json_object();
	store->spared_pictures = json_object();
	store->reports = json_array();
	store->change = (struct change){ .store = store, .staged = json_object() };
	STAILQ_INIT(&store->requests);
	STAILQ_INIT(&store->writes);
	job_queue_init(&store->jobs, loop);
	job_queue_init(&store->transfers, loop);
	uv_timer_init(loop, &store->timer);
	uv_unref((uv_handle_t *)&store->timer);
	store->timer.data = store;
	if (!folder_recover(folder, &problem))
		report(store, &problem);
	return store;
}

void store_stop(struct store *store)
{
	uv_close((uv_handle_t *)&store->timer, NULL);
	store_flush(store);
}

void store_free(struct store *store)
{
	assert(!store->change.active && STAILQ_EMPTY(&store->writes));
	picture_set_clear(&store->unwritten_pictures);
	json_decref(store->change.staged);
	json_decref(store->reports);
	json_decref(store->spared_pictures);
	json_decref(store->pictures_used);
	json_decref(store->written);
	json_decref(store->held);
	free(store);
}

void store_set_aside(struct store *store, const char *name, const struct problem *why)
{
	struct problem outcome;

	folder_set_aside(store->folder, name, why, &outcome);
	report(store, &outcome);
	if (json_object_get(store->written, name))
		json_object_set_new(store->written, name, json_null());
}

json_t *store_read(struct store *store, const char *name, store_check_fn *check)
{
	json_t *document, *ids = json_object();
	struct problem problem;

	if (!folder_read_document(store->folder, name, &document, &problem) ||
	    (document && !check(document, &problem))) {
		store_set_aside(store, name, &problem);
		json_decref(document);
		document = NULL;
	}
	document_list_pictures(document, ids);
	json_object_set_new(store->pictures_used, name, ids);
	return document;
}

void store_hold_apart(struct store *store, const char *name, store_check_fn *check)
{
	json_t *document = store_read(store, name, check);

	json_object_set(store->held, name, document ? document : json_null());
	json_object_set_new(store->written, name, document ? document : json_null());
}

void store_hold(struct store *store, const char *name, store_check_fn *check)
{
	assert(store->kind_count < STORE_MAX_KINDS);
	store->kinds[store->kind_count++] = (struct document_kind){ name, check };
	store_hold_apart(store, name, check);
}

void store_keep_folder(struct store *store, const char *subfolder, size_t limit,
		       store_check_fn *check)
{
	store->subfolder = (struct document_kind){ subfolder, check };
	store->subfolder_limit = limit;
}

bool store_read_pictures(struct store *store, const json_t *document, struct picture_set *pictures,
			 struct problem *problem)
{
	bool complete = folder_read_pictures(store->folder, document, NULL, pictures, problem);

	for (size_t i = 0; i < pictures->count; i++) {
		if (!pictures->pictures[i]->budget)
			picture_record(pictures->pictures[i], store->budget);
	}
	return complete;
}

json_t *store_list(struct store *store, const char *subfolder)
{
	return folder_list_documents(store->folder, subfolder);
}

void store_tidy(struct store *store, const char *subfolder)
{
	json_t *used_ids = writer_collect_ids(store->pictures_used);

	folder_tidy(store->folder, subfolder, used_ids);
	json_decref(used_ids);
}

const json_t *store_get(const struct store *store, const char *name)
{
	const json_t *document = json_object_get(store->held, name);

	assert(document);
	return json_is_null(document) ? NULL : document;
}

void store_put_later(struct store *store, const char *name, json_t *document, unsigned delay_ms)
{
	/* A backup that is being restored overrules it, as if that had come later. */
	assert(json_object_get(store->held, name) &&
	       (store->change.upload || !json_object_get(store->change.staged, name)));
	json_object_set_new(store->held, name, document ? document : json_null());
	if (!json_equal_as_text(document, json_object_get(store->written, name)) ||
	    !STAILQ_EMPTY(&store->writes))
		writer_write_within(store, delay_ms);
}

void store_flush(struct store *store)
{
	writer_write(store, NULL, NULL, NULL);
}

static bool read_within_budget(struct load *load)
{
	return folder_read_pictures(load->store->folder, load->document, load->store->budget,
				    &load->pictures, &load->problem);
}

static void read_with_pictures(struct queued_job *job)
{
	struct load *load = CONTAINER_OF(job, struct load, job);
	struct problem *problem = &load->problem;

	load->succeeded =
		folder_read_document(load->store->folder, load->name, &load->document, problem) &&
		(load->document || problem_set(problem, PROBLEM_NOT_FOUND, "it is gone")) &&
		read_within_budget(load);
	if (!load->succeeded)
		problem_locate(problem, "%s.json", load->name);
}

static void on_read(struct queued_job *job)
{
	struct load *load = CONTAINER_OF(job, struct load, job);

	load->done(load->context, load->document, &load->pictures,
		   load->succeeded ? NULL : &load->problem);
	picture_set_clear(&load->pictures);
	json_decref(load->document);
	free(load->name);
	free(load);
}

static void start_load(const struct load *wanted)
{
	struct load *load = memory_copy(wanted, sizeof(*wanted));

	job_queue_push(&load->store->jobs, &load->job);
}

void store_load(struct store *store, const char *name, store_loaded_fn *done, void *context)
{
	start_load(&(struct load){ { read_with_pictures, on_read },
				   store,
				   memory_copy_text(name),
				   .done = done,
				   .context = context });
}

/* Only a lack of memory is a problem here. Whoever wants a picture that is missing says so. */
static void read_pictures(struct queued_job *job)
{
	struct load *load = CONTAINER_OF(job, struct load, job);

	load->succeeded = read_within_budget(load) || load->problem.kind != PROBLEM_UNAVAILABLE;
}

void store_load_pictures(struct store *store, json_t *document, store_loaded_fn *done,
			 void *context)
{
	if (json_array_size(json_object_get(document, "layers")) == 0) {
		done(context, document, &(struct picture_set){ 0 }, NULL);
		json_decref(document);
		return;
	}
	start_load(&(struct load){ { read_pictures, on_read },
				   store,
				   .document = document,
				   .done = done,
				   .context = context });
}

json_t *store_problems(const struct store *store)
{
	json_t *problems = json_copy(store->reports);

	if (*store->write_problem.detail)
		json_array_append_new(problems, json_string(store->write_problem.detail));
	return problems;
}
