#include "daemon/show/storage/folder.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "daemon/base/file.h"
#include "daemon/base/memory.h"
#include "daemon/base/strings.h"
#include "daemon/show/storage/document.h"
#include "daemon/show/storage/picture_file.h"

#define ASIDE_MARK ".damaged-"

struct folder {
	char *path;
	int lock; /* the folder itself, or -1 while it cannot be opened */
	struct journal journal;
	json_t *in_the_way;  /* as keys: damaged documents that could not be set aside yet */
	bool keeps_pictures; /* a document that was set aside may need any of them */
};

/* False if the folder was never locked, or has been deleted or replaced since. */
static bool is_locked(const struct folder *folder)
{
	struct stat held, named;

	return folder->lock >= 0 && fstat(folder->lock, &held) == 0 &&
	       stat(folder->path, &named) == 0 && held.st_dev == named.st_dev &&
	       held.st_ino == named.st_ino;
}

/*
 * Fails only if another process has the lock. The lock is on the folder, not on a file in it, so
 * it works on a full or read-only disk, and the kernel drops it when the daemon dies.
 */
static bool lock(struct folder *folder, struct problem *problem)
{
	if (is_locked(folder))
		return true;

	char *inside = memory_format("%s/.", folder->path);

	file_make_folders_of(inside);
	free(inside);
	if (folder->lock >= 0)
		close(folder->lock);
	folder->lock = open(folder->path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	if (folder->lock < 0 || flock(folder->lock, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK)
		return true;
	close(folder->lock);
	folder->lock = -1;
	return problem_set(problem, PROBLEM_STORAGE,
			   "the state folder %s is in use by another ledmatrixd; stop that one, or "
			   "give this one its own --state-dir",
			   folder->path);
}

struct folder *folder_open(const char *path, struct problem *problem)
{
	struct folder *folder = memory_new(1, sizeof(*folder));

	folder->path = memory_copy_text(path);
	folder->lock = -1;
	folder->journal.folder = folder->path;
	folder->in_the_way = json_object();
	if (lock(folder, problem))
		return folder;
	folder_close(folder);
	return NULL;
}

void folder_close(struct folder *folder)
{
	if (!folder)
		return;
	if (folder->lock >= 0)
		close(folder->lock);
	json_decref(folder->in_the_way);
	json_decref(folder->journal.unfinished);
	free(folder->path);
	free(folder);
}

bool folder_recover(struct folder *folder, struct problem *problem)
{
	struct problem damage;

	if (journal_read(&folder->journal, &damage))
		return journal_finish(&folder->journal, problem);
	folder_set_aside(folder, JOURNAL_DOCUMENT, &damage, problem);
	return false;
}

bool folder_read_document(struct folder *folder, const char *name, json_t **document,
			  struct problem *problem)
{
	char *path = journal_locate(&folder->journal, name);

	*document = NULL;

	bool usable = !path || document_read(path, document, problem);

	free(path);
	return usable;
}

bool folder_peek(const char *path, const char *name, json_t **document, struct problem *problem)
{
	struct folder folder = { .journal.folder = path };

	/* A start would set a damaged journal aside, and read on without it. */
	journal_read(&folder.journal, problem);

	bool usable = folder_read_document(&folder, name, document, problem);

	json_decref(folder.journal.unfinished);
	return usable;
}

int folder_open_document(struct folder *folder, const char *name)
{
	char *path = journal_locate(&folder->journal, name);
	int file = path ? open(path, O_RDONLY | O_CLOEXEC) : -1;
	int error = path ? errno : ENOENT;

	free(path);
	return file < 0 ? -error : file;
}

const char *folder_path(const struct folder *folder)
{
	return folder->path;
}

char *folder_picture_path(const struct folder *folder, const char *id)
{
	if (!picture_file_is_id(id))
		return NULL;
	return memory_format("%s/" FOLDER_PICTURES "/%s", folder->path, id);
}

static bool read_picture(const struct folder *folder, const char *id, struct budget *budget,
			 struct picture_set *pictures, struct problem *problem)
{
	char *path = folder_picture_path(folder, id);

	if (!path)
		return problem_set(problem, PROBLEM_STORAGE, "\"%.40s\" is not a picture's name",
				   id);

	struct picture *picture = picture_file_read(path, budget, problem);

	free(path);
	if (!picture)
		return false;
	memcpy(picture->id, id, sizeof(picture->id));
	picture_set_add(pictures, picture);
	picture_unref(picture);
	return true;
}

bool folder_read_pictures(struct folder *folder, const json_t *document, struct budget *budget,
			  struct picture_set *pictures, struct problem *problem)
{
	json_t *ids = json_object(), *unused;
	bool complete = true;
	const char *id;

	document_list_pictures(document, ids);
	json_object_foreach(ids, id, unused)
		complete &= read_picture(folder, id, budget, pictures, problem);
	json_decref(ids);
	return complete;
}

/* The names of the files in @subfolder, as the keys of an object. */
static json_t *list_files(const struct folder *folder, const char *subfolder)
{
	char *path = memory_format("%s/%s", folder->path, subfolder);
	struct dirent **entries = NULL;
	int count = scandir(path, &entries, NULL, alphasort);
	json_t *names = json_object();

	for (int i = 0; i < count; i++) {
		if (entries[i]->d_name[0] != '.')
			json_object_set_new(names, entries[i]->d_name, json_true());
		free(entries[i]);
	}
	free(entries);
	free(path);
	return names;
}

json_t *folder_list_documents(struct folder *folder, const char *subfolder)
{
	json_t *files = list_files(folder, subfolder), *names = json_array(), *unused;
	const char *file;

	json_object_foreach(files, file, unused) {
		/* An unfinished journal may have a document that is only a draft so far. */
		bool is_draft = folder->journal.unfinished &&
				string_ends_with(file, ".json" FILE_DRAFT_SUFFIX);
		const char *ending = is_draft ? ".json" FILE_DRAFT_SUFFIX : ".json";

		if (string_ends_with(file, ending))
			json_array_append_new(names,
					      json_stringn(file, strlen(file) - strlen(ending)));
	}
	json_decref(files);
	return names;
}

/* Gives the new path, which the caller frees, or NULL on a problem. */
static char *move_aside(struct folder *folder, const char *name, struct problem *problem)
{
	char *path = document_path(folder->path, name), *new_path = NULL;
	struct stat status;

	for (unsigned number = 1; !new_path || lstat(new_path, &status) == 0; number++) {
		free(new_path);
		new_path = memory_format("%s" ASIDE_MARK "%u", path, number);
	}
	if (rename(path, new_path) == 0 || errno == ENOENT) {
		json_object_del(folder->in_the_way, name);
	} else {
		problem_describe(problem, PROBLEM_STORAGE,
				 "%s cannot be used, and cannot be set aside either: %s", path,
				 strerror(errno));
		json_object_set_new(folder->in_the_way, name, json_true());
		free(new_path);
		new_path = NULL;
	}
	free(path);
	return new_path;
}

void folder_set_aside(struct folder *folder, const char *name, const struct problem *why,
		      struct problem *report)
{
	char *new_path = move_aside(folder, name, report);

	if (new_path)
		problem_describe(report, PROBLEM_STORAGE,
				 "%s.json is damaged (%.300s) and was set aside as %s", name,
				 why->detail, new_path);
	free(new_path);
	folder->keeps_pictures = true;
}

static bool clear_the_way(struct folder *folder, const char *name, struct problem *problem)
{
	if (json_object_get(folder->in_the_way, name))
		free(move_aside(folder, name, problem));
	return !json_object_get(folder->in_the_way, name);
}

static bool write_picture(const struct folder *folder, const struct picture *picture,
			  struct problem *problem)
{
	char *path = memory_require(folder_picture_path(folder, picture->id));
	bool written = access(path, F_OK) == 0 ||
		       journal_check_write(picture_file_write(path, picture), path, problem);

	free(path);
	return written;
}

bool folder_make_ready(struct folder *folder, struct problem *problem)
{
	return lock(folder, problem) && clear_the_way(folder, JOURNAL_DOCUMENT, problem) &&
	       journal_finish(&folder->journal, problem);
}

const struct journal *folder_journal(const struct folder *folder)
{
	return &folder->journal;
}

/* Pictures go first, so that no document ever names one that is missing. */
enum journal_outcome folder_write(struct folder *folder, const struct document_text *documents,
				  size_t count, const struct picture_set *pictures,
				  struct problem *problem)
{
	bool ready = folder_make_ready(folder, problem);

	for (size_t i = 0; i < count && ready; i++)
		ready = clear_the_way(folder, documents[i].name, problem);
	for (size_t i = 0; i < pictures->count && ready; i++)
		ready = write_picture(folder, pictures->pictures[i], problem);
	return ready ? journal_write(&folder->journal, documents, count, problem)
		     : JOURNAL_UNCHANGED;
}

void folder_remove_pictures(struct folder *folder, json_t *ids)
{
	const char *id;
	json_t *unused;

	if (folder->keeps_pictures || !is_locked(folder))
		return;
	json_object_foreach(ids, id, unused) {
		char *path = folder_picture_path(folder, id);

		if (path)
			unlink(path);
		free(path);
	}
}

/* Also notes whether an earlier run has set a document aside there. */
static void remove_drafts(struct folder *folder, const char *subfolder)
{
	json_t *files = list_files(folder, subfolder), *unused;
	const char *file;

	json_object_foreach(files, file, unused) {
		char *path = memory_format("%s/%s/%s", folder->path, subfolder, file);

		if (string_ends_with(file, FILE_DRAFT_SUFFIX))
			unlink(path);
		else if (strstr(file, ".json" ASIDE_MARK) && !string_ends_with(file, ".json"))
			folder->keeps_pictures = true;
		free(path);
	}
	json_decref(files);
}

void folder_tidy(struct folder *folder, const char *subfolder, const json_t *used_ids)
{
	/* The drafts are still needed, and what else lies there has not been looked at. */
	if (folder->journal.unfinished) {
		folder->keeps_pictures = true;
		return;
	}
	remove_drafts(folder, ".");
	remove_drafts(folder, subfolder);
	remove_drafts(folder, FOLDER_PICTURES);

	json_t *files = list_files(folder, FOLDER_PICTURES);
	json_t *orphans = json_object_without(files, used_ids);

	folder_remove_pictures(folder, orphans);
	json_decref(orphans);
	json_decref(files);
}
