/* The first reading of an upload. */
#include <string.h>
#include <unistd.h>

#include "daemon/base/memory.h"
#include "daemon/base/strings.h"
#include "daemon/show/storage/backup/backup.h"
#include "daemon/show/storage/backup/internal.h"
#include "daemon/show/storage/document.h"
#include "daemon/show/storage/picture_file.h"

enum {
	MAX_VALUES = 4 * LIMIT_JSON_VALUES,
	MAX_MANIFEST_VALUES = 32 * LIMIT_JSON_VALUES, /* every chip may have a map */
	MAX_PICTURES = (LIMIT_SCENES + 2) * LIMIT_LAYERS + LIMIT_ICONS,
};

static const char *within(const char *folder, const char *name)
{
	size_t length = strlen(folder);

	return strncmp(name, folder, length) == 0 && name[length] == '/' ? name + length + 1 : NULL;
}

const char *upload_within_subfolder(const struct upload *upload, const char *name)
{
	return within(upload->store->subfolder.name, name);
}

static bool check_manifest(const json_t *document, struct problem *problem)
{
	return json_is_object(json_object_get(document, "config")) ||
	       problem_set(problem, PROBLEM_INVALID, "\"config\" is not an object");
}

/* Fills in the kind, name and check from @name, whose ending it cuts off. */
static bool identify(const struct upload *upload, char *name, struct member *member)
{
	const struct store *store = upload->store;
	struct problem no_name;

	*member = (struct member){ MEMBER_PICTURE, within(FOLDER_PICTURES, name) };
	if (member->name)
		return picture_file_is_id(member->name);
	if (!string_ends_with(name, ".json"))
		return false;
	name[strlen(name) - strlen(".json")] = '\0';
	if (upload_within_subfolder(upload, name)) {
		*member = (struct member){ MEMBER_OF_SUBFOLDER, name, store->subfolder.check };
		return string_check_name(upload_within_subfolder(upload, name), "", &no_name);
	}
	*member = (struct member){ MEMBER_DOCUMENT, name };
	if (strcmp(name, BACKUP_MANIFEST) == 0)
		member->check = check_manifest;
	for (size_t i = 0; i < store->kind_count; i++) {
		if (strcmp(name, store->kinds[i].name) == 0)
			member->check = store->kinds[i].check;
	}
	return member->check;
}

struct walk {
	const struct upload *upload;
	struct archive_reader *reader;
	member_fn *visit;
	void *context;
};

static bool visit_entry(const struct walk *walk, const struct archive_entry *entry,
			struct problem *problem)
{
	char name[ARCHIVE_NAME_SIZE];
	struct member member;

	memcpy(name, entry->name, sizeof(name));
	if (!identify(walk->upload, name, &member))
		return problem_set(problem, PROBLEM_INVALID,
				   "it has \"%s\", which is no part of a backup of ledmatrixd",
				   entry->name);

	size_t limit = member.kind == MEMBER_PICTURE ? PICTURE_FILE_MAX_BYTES : DOCUMENT_MAX_BYTES;
	char *bytes = archive_read(walk->reader, limit, problem);
	struct budget *budget = walk->upload->store->budget;
	size_t share = 0;

	member.bytes = bytes;
	member.length = bytes ? (size_t)entry->length : 0;
	budget_record(budget, &share, member.length);

	bool goes_on = bytes && walk->visit(walk->context, &member, problem);

	if (!goes_on)
		problem_locate(problem, "%s", entry->name);
	budget_release(budget, share);
	free(bytes);
	return goes_on;
}

bool upload_walk(const struct upload *upload, member_fn *visit, void *context,
		 struct problem *problem)
{
	const struct walk walk = {
		upload, archive_reader_new(upload->file, (uint64_t)LIMIT_BACKUP_GIB << 30, problem),
		visit, context
	};
	struct archive_entry entry;
	bool goes_on = walk.reader;

	while (goes_on && (goes_on = archive_next(walk.reader, &entry, problem)) && *entry.name)
		goes_on = visit_entry(&walk, &entry, problem);
	archive_reader_free(walk.reader);
	return goes_on;
}

static bool check_picture(struct upload *upload, const struct member *member,
			  struct problem *problem)
{
	if (json_object_size(upload->pictures) == MAX_PICTURES)
		return problem_set(problem, PROBLEM_TOO_LARGE,
				   "there are more pictures than the %d that a sign can hold",
				   MAX_PICTURES);
	json_object_set_new(upload->pictures, member->name, json_boolean(member->length > 0));
	return member->length == 0 || picture_file_is_sound(member->bytes, member->length) ||
	       problem_set(problem, PROBLEM_INVALID, "the picture is damaged");
}

static bool check_document(struct upload *upload, const struct member *member,
			   struct problem *problem)
{
	int most_values = member->check == check_manifest ? MAX_MANIFEST_VALUES : MAX_VALUES;
	json_t *document =
		document_from_upload(member->bytes, member->length, most_values, problem);
	json_t *ids = json_object();
	bool is_sound = document && member->check(document, problem);

	document_list_pictures(document, ids);
	if (is_sound && json_object_size(ids) > LIMIT_ICONS)
		is_sound = problem_set(problem, PROBLEM_TOO_LARGE, "it names over %d pictures",
				       LIMIT_ICONS);
	json_object_set_new(upload->pictures_used, member->name, ids);
	if (is_sound && member->kind == MEMBER_DOCUMENT)
		json_object_set(upload->documents, member->name, document);
	json_decref(document);
	/* The same checks serve the state folder, where it would be the disk's fault. */
	if (!is_sound && problem->kind != PROBLEM_TOO_LARGE)
		problem->kind = PROBLEM_INVALID;
	return is_sound;
}

static bool check_member(void *context, const struct member *member, struct problem *problem)
{
	struct upload *upload = context;
	size_t limit = upload->store->subfolder_limit;

	if (json_object_get(member->kind == MEMBER_PICTURE ? upload->pictures
							   : upload->pictures_used,
			    member->name))
		return problem_set(problem, PROBLEM_INVALID, "it is there twice");
	if (member->kind == MEMBER_OF_SUBFOLDER && upload->subfolder_count++ == limit)
		return problem_set(problem, PROBLEM_TOO_LARGE, "the limit is %zu %s", limit,
				   upload->store->subfolder.name);
	return member->kind == MEMBER_PICTURE ? check_picture(upload, member, problem)
					      : check_document(upload, member, problem);
}

static bool check_whole(const struct upload *upload, struct problem *problem)
{
	const char *name, *id;
	json_t *ids, *unused;

	if (!upload_document(upload, BACKUP_MANIFEST))
		return problem_set(problem, PROBLEM_INVALID,
				   "it has no " BACKUP_MANIFEST
				   ".json, so it is no backup of ledmatrixd");
	json_object_foreach(upload->pictures_used, name, ids) {
		json_object_foreach(ids, id, unused) {
			if (!json_object_get(upload->pictures, id))
				return problem_set(
					problem, PROBLEM_INVALID,
					"%s.json names the picture \"%.40s\", which is missing",
					name, id);
		}
	}
	return true;
}

static void work(struct queued_job *job)
{
	struct upload *upload = CONTAINER_OF(job, struct upload, job);

	upload->is_sound = upload_walk(upload, check_member, upload, &upload->problem) &&
			   check_whole(upload, &upload->problem);
}

static void on_checked(struct queued_job *job)
{
	struct upload *upload = CONTAINER_OF(job, struct upload, job);

	if (upload->is_sound) {
		upload->done(upload->context, upload, NULL);
		return;
	}
	problem_locate(&upload->problem, "the backup");
	upload->done(upload->context, NULL, &upload->problem);
	upload_free(upload);
}

void upload_check(struct store *store, int file, upload_checked_fn *done, void *context)
{
	struct upload *upload = memory_new(1, sizeof(*upload));

	*upload = (struct upload){
		.store = store,
		.file = file,
		.documents = json_object(),
		.pictures_used = json_object(),
		.pictures = json_object(),
		.job = { work, on_checked },
		.done = done,
		.context = context,
	};
	job_queue_push(&store->transfers, &upload->job);
}

void upload_free(struct upload *upload)
{
	if (!upload)
		return;
	close(upload->file);
	json_decref(upload->pictures);
	json_decref(upload->pictures_used);
	json_decref(upload->documents);
	free(upload);
}

json_t *upload_document(const struct upload *upload, const char *name)
{
	return json_object_get(upload->documents, name);
}

size_t upload_lost_pictures(const struct upload *upload)
{
	size_t count = 0;
	const char *id;
	json_t *is_there;

	json_object_foreach(upload->pictures, id, is_there)
		count += json_is_false(is_there);
	return count;
}
