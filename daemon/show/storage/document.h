/*
 * One JSON document in one file. Its name is its path in the state folder without ".json":
 * "settings", "scenes/night". For any thread.
 */
#pragma once

#include "daemon/base/json.h"
#include "daemon/base/limits.h"

enum {
	/* layers.json holds a copy of the configuration's layers, indented, beside its own. */
	DOCUMENT_MAX_BYTES = 2 * LIMIT_CONFIG_BYTES,
};

/* The caller frees it. */
char *document_path(const char *folder, const char *name);
/*
 * Reads the file, however an editor saved it, and takes out its "format". *@document is NULL if
 * there is no file. False if there is one that cannot be used.
 */
bool document_read(const char *path, json_t **document, struct problem *problem);
/* Likewise for the file's @text, which is followed by a NUL. NULL on a problem. */
json_t *document_from_text(const char *text, size_t length, struct problem *problem);
/* The same for one that came over the network, and so must be strict JSON of a limited size. */
json_t *document_from_upload(const char *text, size_t length, int most_values,
			     struct problem *problem);
/* The file's text, with "format" in it, which the caller frees. NULL if it is too long to read. */
char *document_to_text(const json_t *document, struct problem *problem);
/* Adds the ids of the pictures that @document names to the keys of @ids. Takes NULL. */
void document_list_pictures(const json_t *document, json_t *ids);
