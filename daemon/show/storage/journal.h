/*
 * Replaces several documents together: after a crash or a full disk, either all are new or none
 * is. docs/internals/state-format.md has the steps. One thread at a time may use a journal.
 */
#pragma once

#include "daemon/base/json.h"

#define JOURNAL_DOCUMENT "journal"

struct document_text {
	char *name;
	char *text;      /* NULL to remove the document, unless it is drafted */
	bool is_drafted; /* by journal_draft() */
};

struct journal {
	const char *folder;
	/* By name: true if its draft is still to be renamed, false if it is to be removed. */
	json_t *unfinished;
};

/* Reads the journal that a crash left behind, if there is one. False if it is damaged. */
bool journal_read(struct journal *journal, struct problem *problem);
/* Carries out what is unfinished, and removes the journal's file. */
bool journal_finish(struct journal *journal, struct problem *problem);
/* The file that holds the document now, or NULL if it counts as removed. The caller frees it. */
char *journal_locate(const struct journal *journal, const char *name);

enum journal_outcome {
	JOURNAL_UNCHANGED, /* with a problem */
	JOURNAL_WRITTEN,
	JOURNAL_UNTIDY, /* the new documents are what will be read, but a last step had a problem */
};

/*
 * Writes a document's draft ahead of journal_write(), so that many need not be in memory at once.
 * Nothing may be unfinished.
 */
bool journal_draft(const struct journal *journal, const struct document_text *document,
		   struct problem *problem);
/* For drafts that will not be used after all. */
void journal_drop_drafts(const struct journal *journal, const struct document_text *documents,
			 size_t count);
enum journal_outcome journal_write(struct journal *journal, const struct document_text *documents,
				   size_t count, struct problem *problem);
/* Says in @problem that @path could not be written, unless @error is 0. Returns whether it is. */
bool journal_check_write(int error, const char *path, struct problem *problem);
