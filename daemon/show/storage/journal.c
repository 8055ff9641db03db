#include "daemon/show/storage/journal.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "daemon/base/file.h"
#include "daemon/base/memory.h"
#include "daemon/show/storage/document.h"

static char *draft_path(const char *folder, const char *name)
{
	return memory_format("%s/%s.json" FILE_DRAFT_SUFFIX, folder, name);
}

bool journal_check_write(int error, const char *path, struct problem *problem)
{
	return !error || problem_set(problem, PROBLEM_STORAGE,
				     "cannot write %s: %s; what was stored before is kept", path,
				     strerror(error));
}

/* The file can be edited, and a name becomes a path. */
static bool stays_in_folder(const char *name)
{
	return *name && *name != '.' && *name != '/' && !strstr(name, "/.");
}

bool journal_read(struct journal *journal, struct problem *problem)
{
	char *path = document_path(journal->folder, JOURNAL_DOCUMENT);
	json_t *document, *replaces;
	bool readable = document_read(path, &document, problem);
	json_t *entries = json_object_get(document, "documents");
	bool valid = json_is_object(entries);
	const char *name;

	free(path);
	if (!document)
		return readable;
	json_object_foreach(entries, name, replaces)
		valid &= stays_in_folder(name) && json_is_boolean(replaces);
	if (valid)
		journal->unfinished = json_incref(entries);
	json_decref(document);
	return valid || problem_set(problem, PROBLEM_STORAGE,
				    "\"documents\" must give true or false for each name");
}

char *journal_locate(const struct journal *journal, const char *name)
{
	const json_t *replaces = json_object_get(journal->unfinished, name);

	if (json_is_false(replaces))
		return NULL;
	if (replaces) {
		char *draft = draft_path(journal->folder, name);

		if (access(draft, F_OK) == 0)
			return draft;
		free(draft);
	}
	return document_path(journal->folder, name);
}

/* Renames the draft, or removes the document. If the file is missing, that was done already. */
static enum journal_outcome put_in_place(const char *folder, const char *name, bool replaces,
					 struct problem *problem)
{
	char *path = document_path(folder, name), *draft = draft_path(folder, name);
	enum journal_outcome outcome = JOURNAL_WRITTEN;
	int error = (replaces ? rename(draft, path) : unlink(path)) < 0 ? errno : 0;

	if (error && error != ENOENT) {
		journal_check_write(error, path, problem);
		outcome = JOURNAL_UNCHANGED;
	} else if ((error = file_sync_folder_of(path)) && error != ENOENT) {
		problem_describe(
			problem, PROBLEM_STORAGE,
			"cannot sync the folder of %s: %s; a power cut may undo its change", path,
			strerror(error));
		outcome = JOURNAL_UNTIDY;
	}
	free(draft);
	free(path);
	return outcome;
}

bool journal_finish(struct journal *journal, struct problem *problem)
{
	const char *name;
	json_t *replaces;

	if (!journal->unfinished)
		return true;
	json_object_foreach(journal->unfinished, name, replaces) {
		if (put_in_place(journal->folder, name, json_is_true(replaces), problem) !=
		    JOURNAL_WRITTEN)
			return false;
	}
	if (put_in_place(journal->folder, JOURNAL_DOCUMENT, false, problem) != JOURNAL_WRITTEN)
		return false;
	json_decref(journal->unfinished);
	journal->unfinished = NULL;
	return true;
}

/* A folder in the document's place would make the rename fail when it is too late to go back. */
static bool write_draft(const char *folder, const struct document_text *document, bool journaled,
			struct problem *problem)
{
	char *path = document_path(folder, document->name);
	char *draft = draft_path(folder, document->name);
	struct stat status;
	int error = lstat(path, &status) == 0 && S_ISDIR(status.st_mode) ? EISDIR : 0;

	if (!error && document->text) {
		const struct iovec pieces[] = { { document->text, strlen(document->text) },
						{ "\n", 1 } };

		error = file_write(draft, pieces, ARRAY_LENGTH(pieces));
		/* The journal must not reach the disk before the names that it lists. */
		if (!error && journaled)
			error = file_sync_folder_of(draft);
	}

	bool written = journal_check_write(error, path, problem);

	free(draft);
	free(path);
	return written;
}

static void remove_draft(const char *folder, const char *name)
{
	char *draft = draft_path(folder, name);

	unlink(draft);
	free(draft);
}

bool journal_draft(const struct journal *journal, const struct document_text *document,
		   struct problem *problem)
{
	return write_draft(journal->folder, document, true, problem);
}

void journal_drop_drafts(const struct journal *journal, const struct document_text *documents,
			 size_t count)
{
	/* While a journal is unfinished, the drafts are its own. */
	for (size_t i = 0; i < count && !journal->unfinished; i++)
		remove_draft(journal->folder, documents[i].name);
}

static bool has_content(const struct document_text *document)
{
	return document->text || document->is_drafted;
}

/* One rename is atomic by itself. */
static enum journal_outcome write_alone(const char *folder, const struct document_text *document,
					struct problem *problem)
{
	enum journal_outcome outcome =
		write_draft(folder, document, false, problem)
			? put_in_place(folder, document->name, has_content(document), problem)
			: JOURNAL_UNCHANGED;

	if (outcome == JOURNAL_UNCHANGED)
		remove_draft(folder, document->name);
	return outcome;
}

/* From here on the drafts count, since the next start would put them in place. */
static bool write_journal(struct journal *journal, const struct document_text *documents,
			  size_t count, struct problem *problem)
{
	json_t *entries = json_object(), *document = json_pack("{so}", "documents", entries);

	for (size_t i = 0; i < count; i++)
		json_object_set_new(entries, documents[i].name,
				    json_boolean(has_content(&documents[i])));

	struct document_text file = { JOURNAL_DOCUMENT, document_to_text(document, problem) };

	if (file.text && write_alone(journal->folder, &file, problem) != JOURNAL_UNCHANGED)
		journal->unfinished = json_incref(entries);
	free(file.text);
	json_decref(document);
	return journal->unfinished;
}

enum journal_outcome journal_write(struct journal *journal, const struct document_text *documents,
				   size_t count, struct problem *problem)
{
	bool drafted = true;

	/* An older journal would take the new drafts for its own. */
	if (!journal_finish(journal, problem))
		return JOURNAL_UNCHANGED;
	if (count == 1)
		return write_alone(journal->folder, documents, problem);

	for (size_t i = 0; i < count && drafted; i++)
		drafted = write_draft(journal->folder, &documents[i], true, problem);
	if (drafted && write_journal(journal, documents, count, problem))
		return journal_finish(journal, problem) ? JOURNAL_WRITTEN : JOURNAL_UNTIDY;
	journal_drop_drafts(journal, documents, count);
	return JOURNAL_UNCHANGED;
}
