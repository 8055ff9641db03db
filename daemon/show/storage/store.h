/*
 * The state folder: JSON documents, each replaced atomically, and the pictures that they refer to.
 * It is used from the loop. Writes and loads happen off it, in the order in which they were asked
 * for. docs/state.md has the format.
 *
 * A document's name is its path in the folder without ".json": "settings", "scenes/night".
 */
#pragma once

#include <uv.h>

#include "daemon/base/json.h"
#include "daemon/show/storage/picture_set.h"

/* @problem is NULL on success. */
typedef void store_done_fn(void *context, const struct problem *problem);

struct store;

/* The folder is made with the first write. Pictures that are read count against @budget. */
struct store *store_open(uv_loop_t *loop, const char *folder, struct budget *budget);
/* Once the loop has run dry. Takes NULL. */
void store_close(struct store *store);

/*
 * Reads at once, as suits the start. The result lacks the key "format". NULL if there is no such
 * document, or if it cannot be read, in which case it is set aside.
 */
json_t *store_read(struct store *store, const char *name);
/* For a document whose content is wrong: moves it out of harm's way at once, and reports it. */
void store_set_aside(struct store *store, const char *name, const struct problem *why);
/* Adds the pictures that the "layers" of @document name, at once. False if one cannot be read. */
bool store_read_pictures(struct store *store, const json_t *document, struct picture_set *pictures,
			 struct problem *problem);
/* The names of the documents in @subfolder, without it: a list of texts. */
json_t *store_list(struct store *store, const char *subfolder);
/*
 * Removes what a crash left behind. Only at the start, before any write, and once every document
 * that can name pictures has been read.
 */
void store_tidy(struct store *store, const char *subfolder);
/* What has been set aside, and the last write if it failed: a list of texts, for /status. */
json_t *store_problems(const struct store *store);

/*
 * Replaces the document with @document, an object that it takes over, or removes it for NULL.
 * @done, which may be NULL, is called later: when all is on disk, or with a PROBLEM_STORAGE if the
 * old document stays.
 */
void store_write(struct store *store, const char *name, json_t *document, store_done_fn *done,
		 void *context);
/* The same for a document that names @pictures, which it takes out of the set. */
void store_write_with_pictures(struct store *store, const char *name, json_t *document,
			       struct picture_set *pictures, store_done_fn *done, void *context);

/* The arguments are the store's, and only last for the call. @problem is NULL on success. */
typedef void store_loaded_fn(void *context, const json_t *document,
			     const struct picture_set *pictures, const struct problem *problem);

/* Reads a document and its pictures off the loop. */
void store_load(struct store *store, const char *name, store_loaded_fn *done, void *context);

/* Calls @done, with no problem, once all that was asked for so far has ended. */
void store_flush(struct store *store, store_done_fn *done, void *context);
