/* The second reading of an upload. Until the journal is written, nothing of it counts. */
#include <string.h>

#include "daemon/base/file.h"
#include "daemon/base/memory.h"
#include "daemon/show/storage/backup/internal.h"
#include "daemon/show/storage/picture_file.h"

struct unpacking {
	struct folder *folder;
	json_t *wanted; /* as keys, the ids of the pictures that some document names */
	struct document_text *texts;
	size_t count;
};

void upload_stage(struct upload *upload, struct change *change)
{
	for (size_t i = 0; i < upload->store->kind_count; i++) {
		const char *name = upload->store->kinds[i].name;

		change_stage(change, name, json_incref(upload_document(upload, name)));
	}
	change->upload = upload;
}

void upload_note_pictures(const struct upload *upload, json_t *pictures_used)
{
	const char *name;
	json_t *ids;
	void *next;

	json_object_foreach_safe(pictures_used, next, name, ids) {
		if (upload_within_subfolder(upload, name))
			json_object_del(pictures_used, name);
	}
	json_object_foreach(upload->pictures_used, name, ids) {
		if (upload_within_subfolder(upload, name))
			json_object_set_new(pictures_used, name, json_copy(ids));
	}
}

static void add_text(struct unpacking *unpacking, const char *name, bool is_drafted)
{
	unpacking->texts =
		memory_resize(unpacking->texts, unpacking->count + 1, sizeof(*unpacking->texts));
	unpacking->texts[unpacking->count++] =
		(struct document_text){ memory_copy_text(name), NULL, is_drafted };
}

/* A picture that is here already may be on show, so only a damaged one is written over. */
static bool write_picture(const struct unpacking *unpacking, const struct member *member,
			  struct problem *problem)
{
	char *path = folder_picture_path(unpacking->folder, member->name), *present;
	const struct iovec piece = { (void *)member->bytes, member->length };
	size_t length;
	bool is_here = file_read(path, PICTURE_FILE_MAX_BYTES, &present, &length) == 0 &&
		       picture_file_is_sound(present, length);
	bool written = true;

	if (!is_here)
		written = journal_check_write(file_replace(path, &piece, 1), path, problem);
	else if (length != member->length || memcmp(present, member->bytes, length) != 0)
		written = problem_set(problem, PROBLEM_CONFLICT,
				      "this sign has another picture of that name");
	free(present);
	free(path);
	return written;
}

static bool unpack_member(void *context, const struct member *member, struct problem *problem)
{
	struct unpacking *unpacking = context;

	if (member->kind == MEMBER_PICTURE)
		return member->length == 0 || !json_object_get(unpacking->wanted, member->name) ||
		       write_picture(unpacking, member, problem);
	if (member->kind != MEMBER_OF_SUBFOLDER)
		return true;

	const struct document_text draft = { (char *)member->name, (char *)member->bytes };

	add_text(unpacking, member->name, true);
	return journal_draft(folder_journal(unpacking->folder), &draft, problem);
}

static void add_removals(struct unpacking *unpacking, const struct upload *upload)
{
	const char *subfolder = upload->store->subfolder.name;
	json_t *names = folder_list_documents(unpacking->folder, subfolder), *entry;
	size_t index;

	json_array_foreach(names, index, entry) {
		char *name = memory_format("%s/%s", subfolder, json_string_value(entry));

		if (!json_object_get(upload->pictures_used, name))
			add_text(unpacking, name, false);
		free(name);
	}
	json_decref(names);
}

bool upload_unpack(struct upload *upload, struct document_text **texts, size_t *count,
		   struct problem *problem)
{
	struct unpacking unpacking = { upload->store->folder,
				       writer_collect_ids(upload->pictures_used), *texts, *count };
	bool unpacked = folder_make_ready(unpacking.folder, problem) &&
			upload_walk(upload, unpack_member, &unpacking, problem);

	if (unpacked)
		add_removals(&unpacking, upload);
	json_decref(unpacking.wanted);
	*texts = unpacking.texts;
	*count = unpacking.count;
	return unpacked;
}
