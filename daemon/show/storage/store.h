/*
 * The one owner of what is stored. It holds the JSON documents that are the sign's lasting state,
 * and everything else is derived from them. change.h is the way to change them.
 *
 * Whatever stops the daemon, the disk holds all the documents as they were at one moment. The
 * store is used from the loop, and waits for the disk only to start and to restore.
 * docs/internals/state-format.md has the format.
 */
#pragma once

#include <uv.h>

#include "daemon/show/storage/folder.h"

enum {
	/* For what may change often: a write each time would wear an SD card. */
	STORE_DELAY_MS = 1500,
};

/* @problem is NULL on success. */
typedef void store_done_fn(void *context, const struct problem *problem);

struct store;

/* Both must outlive the store. Pictures that are read count against @budget. */
struct store *store_open(uv_loop_t *loop, struct folder *folder, struct budget *budget);
/* After the last change: starts writing what is unwritten. The loop must then run dry. */
void store_stop(struct store *store);
void store_free(struct store *store);

/* While the daemon starts, before the first change, or in an effect of restoring a backup. */

/* Says whether the content of @document is right. */
typedef bool store_check_fn(const json_t *document, struct problem *problem);

/* The document, which the caller releases. NULL if it is missing, or damaged and so set aside. */
json_t *store_read(struct store *store, const char *name, store_check_fn *check);
/* Reads it likewise, and from now on holds it in memory, for store_get(). */
void store_hold(struct store *store, const char *name, store_check_fn *check);
/* The same for a document that belongs to this machine, and so is no part of a backup. */
void store_hold_apart(struct store *store, const char *name, store_check_fn *check);
/* Says that the one @subfolder has documents too, at most @limit. They are read when wanted. */
void store_keep_folder(struct store *store, const char *subfolder, size_t limit,
		       store_check_fn *check);
/* For damage that shows later: renames the file and reports it. A document that is held stays. */
void store_set_aside(struct store *store, const char *name, const struct problem *why);
/* As folder_read_pictures(), but never for lack of memory, and folder_list_documents(). */
bool store_read_pictures(struct store *store, const json_t *document, struct picture_set *pictures,
			 struct problem *problem);
json_t *store_list(struct store *store, const char *subfolder);
/* Removes what a crash left behind, once every document that can name pictures has been read. */
void store_tidy(struct store *store, const char *subfolder);

/* At any time. */

/* A document that is held, or NULL if there is none. It lasts until it is replaced. */
const json_t *store_get(const struct store *store, const char *name);
/*
 * Replaces a held document at once, for what must never wait for the disk or be refused by it.
 * Takes over @document; NULL removes it. It is written within @delay_ms or with an earlier change,
 * and tried again if that fails. No change may have staged the same document.
 */
void store_put_later(struct store *store, const char *name, json_t *document, unsigned delay_ms);
/* Starts writing the documents that are unwritten. */
void store_flush(struct store *store);

/* The arguments only last for the call. @problem is NULL on success. */
typedef void store_loaded_fn(void *context, const json_t *document,
			     const struct picture_set *pictures, const struct problem *problem);

/* Reads a document that is not held, and its pictures, off the loop. */
void store_load(struct store *store, const char *name, store_loaded_fn *done, void *context);
/*
 * Likewise for those pictures that @document, which it takes over, names and the folder has. If it
 * has no records, @done is called at once.
 */
void store_load_pictures(struct store *store, json_t *document, store_loaded_fn *done,
			 void *context);

/* What has been set aside, and the last write if it failed: a list of texts, for /status. */
json_t *store_problems(const struct store *store);
