/*
 * The files of the state folder, which one daemon at a time may use. These functions wait for the
 * disk. One thread at a time may call them.
 */
#pragma once

#include "daemon/content/image/picture_set.h"
#include "daemon/show/storage/journal.h"

#define FOLDER_PICTURES "pictures"

struct folder;

/*
 * Makes the folder if need be, and locks it. NULL only if another daemon has it: a folder that
 * cannot be made is tried again at each write.
 */
struct folder *folder_open(const char *path, struct problem *problem);
/* Takes NULL. */
void folder_close(struct folder *folder);

/* These two are for any thread at any time. */

const char *folder_path(const struct folder *folder);
/* NULL for what is no id. The caller frees it. */
char *folder_picture_path(const struct folder *folder, const char *id);

/* As folder_read_document(), without the lock, for the folder at @path. It changes nothing. */
bool folder_peek(const char *path, const char *name, json_t **document, struct problem *problem);

/* Finishes the write that a crash cut short, if any. Call it before the first read. */
bool folder_recover(struct folder *folder, struct problem *problem);
/* As document_read(). */
bool folder_read_document(struct folder *folder, const char *name, json_t **document,
			  struct problem *problem);
/* Its file, which no later write changes, or a negative errno. */
int folder_open_document(struct folder *folder, const char *name);
/* Adds the pictures that @document names to @pictures. False if one cannot be read. */
bool folder_read_pictures(struct folder *folder, const json_t *document, struct budget *budget,
			  struct picture_set *pictures, struct problem *problem);
/* The names of the documents in @subfolder, without it: a list of texts. */
json_t *folder_list_documents(struct folder *folder, const char *subfolder);

/*
 * Renames a damaged document, and says in @report why and where to. If that fails, the document
 * is not overwritten until a later attempt has succeeded.
 */
void folder_set_aside(struct folder *folder, const char *name, const struct problem *why,
		      struct problem *report);
/* The first step of folder_write(). After it, drafts may be written with folder_journal(). */
bool folder_make_ready(struct folder *folder, struct problem *problem);
const struct journal *folder_journal(const struct folder *folder);
/* Writes those of @pictures that are not there yet, then all of @documents or none. */
enum journal_outcome folder_write(struct folder *folder, const struct document_text *documents,
				  size_t count, const struct picture_set *pictures,
				  struct problem *problem);
/* Removes the pictures whose ids are the keys of @ids, unless a damaged document may need them. */
void folder_remove_pictures(struct folder *folder, json_t *ids);
/* Removes the drafts that a crash left, in @subfolder too, and the pictures not among @used_ids. */
void folder_tidy(struct folder *folder, const char *subfolder, const json_t *used_ids);
