/*
 * The keys of KEY=VALUE and --KEY VALUE. They are listed here for the help, and to tell an option
 * from a word without a daemon. Their values are the daemon's to read.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* A command takes several of these groups, and its help lists them in this order. */
enum key_group {
	KEYS_CLOCK = 1 << 0,
	KEYS_NOTIFICATION = 1 << 1,
	KEYS_TEXT = 1 << 2,
	KEYS_STREAM = 1 << 3,
	KEYS_IMAGE = 1 << 4,
	KEYS_EFFECT = 1 << 5,
	KEYS_AREA = 1 << 6,
	KEYS_LAYER = 1 << 7,
	KEYS_PERSIST = 1 << 8,
	KEYS_SETTINGS = 1 << 9,
	KEYS_SUBJECT = 1 << 10,
	KEYS_VALUE = 1 << 11,
	KEYS_CLEAR = 1 << 12,
	KEYS_SCENE = 1 << 13,
	KEYS_PLAYLIST = 1 << 14,
	KEYS_RULE = 1 << 15,
	KEYS_RESTORE = 1 << 16,
	KEYS_FADE = 1 << 17,
	KEYS_WAIT = 1 << 18,

	KEYS_CHANGE = KEYS_FADE | KEYS_WAIT,
	KEYS_MESSAGE = KEYS_AREA | KEYS_LAYER | KEYS_PERSIST | KEYS_CHANGE,
	KEYS_ALL = (1 << 19) - 1,
};

enum {
	KEYS_MAX = 96,
	KEY_NAME_SIZE = 64,
};

struct key {
	enum key_group group;
	const char *name;
	const char
		*value; /* stands for it in the help; NULL for a switch, which is true or false */
	const char *meaning;
};

/* The key of @groups that follows @previous, or with NULL the first. NULL after the last. */
const struct key *key_next(unsigned groups, const struct key *previous);
/* NULL if @groups has none of this name. */
const struct key *key_find(unsigned groups, const char *name);
/*
 * Writes the first @length bytes of @word as the daemon spells a key: "Keep-Lit" is "keep_lit".
 * False if they do not look like a key.
 */
bool key_spell(const char *word, size_t length, char name[KEY_NAME_SIZE]);
/* The same for the KEY of @word. Returns its VALUE, or NULL if it is not KEY=VALUE. */
const char *key_split(const char *word, char name[KEY_NAME_SIZE]);
