#include "daemon/show/storage/backup/backup.h"

#include <errno.h>
#include <string.h>
#include <sys/param.h>
#include <unistd.h>

#include "daemon/base/file.h"
#include "daemon/base/log.h"
#include "daemon/base/memory.h"
#include "daemon/base/strings.h"
#include "daemon/show/storage/backup/archive.h"
#include "daemon/show/storage/document.h"
#include "daemon/show/storage/internal.h"
#include "daemon/show/storage/picture_file.h"

enum {
	PIECE_BYTES = 128 << 10,
	DEFLATE_BYTES = 256 << 10, /* what zlib allocates */
};

struct backup {
	struct store *store;
	struct queued_job job;
	backup_opened_fn *opened;
	backup_piece_fn *read;
	void *context;
	bool is_busy, is_closed;

	/* What is left to pack, in this order. Only the job uses these while it runs. */
	json_t *documents; /* by name */
	json_t *files;     /* by name, the descriptor of each document of the subfolder */
	json_t *pictures;  /* as keys, the ids that the documents so far have named */
	struct picture_set unwritten;

	struct archive_writer *archive;
	char *content; /* of the file that is being packed */
	size_t length, packed;
	size_t share; /* of the budget */

	struct backup_piece piece;
	bool failed;
	struct problem problem;
};

/* Takes the first member out of @object, and gives its value. The caller frees *@key too. */
static json_t *take_first(json_t *object, char **key)
{
	void *first = json_object_iter(object);
	json_t *value = json_incref(json_object_iter_value(first));

	*key = memory_copy_text(json_object_iter_key(first));
	json_object_del(object, *key);
	return value;
}

static void destroy(struct backup *backup)
{
	const char *name;
	json_t *file;

	json_object_foreach(backup->files, name, file)
		close((int)json_integer_value(file));
	json_decref(backup->files);
	json_decref(backup->documents);
	json_decref(backup->pictures);
	picture_set_clear(&backup->unwritten);
	archive_writer_free(backup->archive);
	free(backup->content);
	free((void *)backup->piece.bytes);
	budget_release(backup->store->budget, backup->share);
	free(backup);
}

/* Takes over @content. */
static void begin_file(struct backup *backup, const char *name, char *content, size_t length)
{
	archive_begin_file(backup->archive, name, length);
	backup->content = content;
	backup->length = length;
	backup->packed = 0;
	budget_record(backup->store->budget, &backup->share, DEFLATE_BYTES + PIECE_BYTES + length);
}

static bool begin_document(struct backup *backup, const char *name, const json_t *document)
{
	char *text = document_to_text(document, &backup->problem);
	char *file_name = memory_format("%s.json", name);

	if (text) {
		document_list_pictures(document, backup->pictures);
		begin_file(backup, file_name, text, strlen(text));
	} else {
		problem_locate(&backup->problem, "%s", file_name);
	}
	free(file_name);
	return text;
}

/* One that was damaged since the start cannot be shown either, and must not cost all the others. */
static bool begin_file_document(struct backup *backup, const char *name, int file)
{
	struct problem problem;
	size_t length;
	char *text;
	int error = file_read_and_close(file, DOCUMENT_MAX_BYTES, &text, &length);
	json_t *document = error ? NULL : document_from_text(text, length, &problem);
	bool is_sound = document && backup->store->subfolder.check(document, &problem);
	bool goes_on = !is_sound || begin_document(backup, name, document);

	if (!is_sound)
		log_warning("the backup leaves out %s.json: %s", name,
			    error ? strerror(error) : problem.detail);
	json_decref(document);
	free(text);
	return goes_on;
}

/* One that is missing or damaged becomes an empty file, so that a restore can tell of it. */
static bool begin_picture(struct backup *backup, const char *id)
{
	const struct picture *unwritten = picture_set_find(&backup->unwritten, id);
	char *path = folder_picture_path(backup->store->folder, id), *bytes = NULL;
	size_t length = 0;
	int error = 0;

	if (!path)
		return true;
	if (unwritten)
		bytes = picture_file_encode(unwritten, &length);
	else
		error = file_read(path, PICTURE_FILE_MAX_BYTES, &bytes, &length);
	if (error || !picture_file_is_sound(bytes, length)) {
		log_warning("the backup leaves out %s: %s", path,
			    error ? strerror(error) : "it is damaged");
		length = 0;
	}

	char *name = memory_format(FOLDER_PICTURES "/%s", id);

	begin_file(backup, name, bytes, length);
	free(name);
	free(path);
	return (error != EMFILE && error != ENFILE && error != ENOMEM) ||
	       problem_set(&backup->problem, PROBLEM_UNAVAILABLE, "cannot read a picture: %s",
			   strerror(error));
}

static bool begin_next(struct backup *backup)
{
	json_t *value = NULL;
	char *name = NULL;
	bool goes_on = true;

	free(backup->content);
	backup->content = NULL;
	if (json_object_size(backup->documents) > 0) {
		value = take_first(backup->documents, &name);
		goes_on = json_is_null(value) || begin_document(backup, name, value);
	} else if (json_object_size(backup->files) > 0) {
		value = take_first(backup->files, &name);
		goes_on = begin_file_document(backup, name, (int)json_integer_value(value));
	} else if (json_object_size(backup->pictures) > 0) {
		value = take_first(backup->pictures, &name);
		goes_on = begin_picture(backup, name);
	} else {
		archive_finish(backup->archive);
		backup->piece.is_last = true;
	}
	json_decref(value);
	free(name);
	return goes_on;
}

static void pack_piece(struct queued_job *job)
{
	struct backup *backup = CONTAINER_OF(job, struct backup, job);

	while (archive_pending(backup->archive) < PIECE_BYTES && !backup->piece.is_last &&
	       !backup->failed) {
		size_t length = MIN(backup->length - backup->packed, (size_t)PIECE_BYTES);

		if (length > 0)
			archive_write(backup->archive, backup->content + backup->packed, length);
		backup->packed += length;
		backup->failed = length == 0 && !begin_next(backup);
	}
	backup->piece.bytes = archive_take(backup->archive, &backup->piece.length);
}

static void release_store(struct backup *backup)
{
	backup->store->backup_count--;
}

static void on_packed(struct queued_job *job)
{
	struct backup *backup = CONTAINER_OF(job, struct backup, job);

	backup->is_busy = false;
	if (backup->piece.is_last)
		release_store(backup);
	if (backup->failed)
		log_error("the backup is cut off: %s", backup->problem.detail);
	if (backup->is_closed)
		backup_close(backup);
	else
		backup->read(backup->context, &backup->piece,
			     backup->failed ? &backup->problem : NULL);
}

void backup_read(struct backup *backup, backup_piece_fn *done, void *context)
{
	free((void *)backup->piece.bytes);
	backup->piece.bytes = NULL;
	backup->read = done;
	backup->context = context;
	backup->is_busy = true;
	backup->job = (struct queued_job){ pack_piece, on_packed };
	job_queue_push(&backup->store->transfers, &backup->job);
}

void backup_close(struct backup *backup)
{
	if (!backup)
		return;
	backup->is_closed = true;
	if (backup->is_busy)
		return;
	if (!backup->piece.is_last)
		release_store(backup);
	destroy(backup);
}

/* A write replaces a file and never changes it, so an open one keeps what it has now. */
static void open_files(struct queued_job *job)
{
	struct backup *backup = CONTAINER_OF(job, struct backup, job);
	struct folder *folder = backup->store->folder;
	const char *subfolder = backup->store->subfolder.name;
	json_t *names = folder_list_documents(folder, subfolder), *entry;
	struct problem no_document;
	size_t index;

	json_array_foreach(names, index, entry) {
		char *name = memory_format("%s/%s", subfolder, json_string_value(entry));
		bool is_new = string_check_name(json_string_value(entry), "", &no_document) &&
			      !json_object_get(backup->files, name);
		int file = is_new ? folder_open_document(folder, name) : -ENOENT;

		if (file >= 0)
			json_object_set_new(backup->files, name, json_integer(file));
		else if (file != -ENOENT)
			backup->failed =
				!problem_set(&backup->problem, PROBLEM_UNAVAILABLE,
					     "cannot open %s.json: %s", name, strerror(-file));
		free(name);
	}
	json_decref(names);
}

static void on_opened(struct queued_job *job)
{
	struct backup *backup = CONTAINER_OF(job, struct backup, job);

	if (!backup->failed) {
		backup->opened(backup->context, backup, NULL);
		return;
	}
	backup->opened(backup->context, NULL, &backup->problem);
	backup_close(backup);
}

void backup_open(struct store *store, json_t *documents, backup_opened_fn *done, void *context)
{
	struct problem problem;

	if (store->backup_count == LIMIT_BACKUPS) {
		json_decref(documents);
		problem_describe(&problem, PROBLEM_UNAVAILABLE,
				 "%d backups are being downloaded, which is the limit; try again "
				 "shortly",
				 LIMIT_BACKUPS);
		done(context, NULL, &problem);
		return;
	}

	struct backup *backup = memory_new(1, sizeof(*backup));

	*backup = (struct backup){
		.store = store,
		.job = { open_files, on_opened },
		.opened = done,
		.context = context,
		.documents = documents,
		.files = json_object(),
		.pictures = json_object(),
		.archive = archive_writer_new(),
	};
	/* Copies, since the loop goes on with its own. */
	for (size_t i = 0; i < store->kind_count; i++) {
		const char *name = store->kinds[i].name;

		if (!json_object_get(documents, name))
			json_object_set_new(documents, name,
					    json_deep_copy(json_object_get(store->held, name)));
	}
	picture_set_add_all(&backup->unwritten, &store->unwritten_pictures);
	store->backup_count++;
	job_queue_push(&store->jobs, &backup->job);
}
