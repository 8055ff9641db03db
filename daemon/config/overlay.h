/*
 * The keys of the configuration that were set over the network, and lie over the file's. They are
 * stored as records by key: the "value", which is null for a key that was taken away; what the file
 * said of it then, as "configured"; and which "file" that was.
 */
#pragma once

#include "daemon/base/json.h"

#define OVERLAY_DOCUMENT "setup"

enum {
	OVERLAY_KEY_COUNT = 6,
};

/* The keys that can be set, those first that a sign can best do without. */
extern const char *const overlay_keys[OVERLAY_KEY_COUNT];

/* A configuration's file, as it was read. */
struct overlay_file {
	json_t *source;
	json_t *identity; /* the same for every way to spell its path; null if it is built in */
};

bool overlay_has_key(const char *key);
bool overlay_check_document(const json_t *document, struct problem *problem);

/* These return new references. @document may be NULL, and so is a document with no records. */

/* The values, by key, that no later edit of @file has overruled. */
json_t *overlay_standing(const json_t *document, const struct overlay_file *file);
/* @document without what an edit of @file has overruled, which must not return if that is undone.
 */
json_t *overlay_prune(const json_t *document, const struct overlay_file *file);
/* @document with a record of @value for @key, or for NULL with none. Takes over @document. */
json_t *overlay_record(json_t *document, const struct overlay_file *file, const char *key,
		       const json_t *value);
/* A deep copy of @source, with @values in the place of its keys. */
json_t *overlay_apply(const json_t *source, const json_t *values);
