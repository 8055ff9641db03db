/*
 * The pictures of the project's own fonts and icons, read from the text files in this folder.
 * docs/internals/drawing.md has their format.
 */
#pragma once

#include <stddef.h>
#include <stdint.h>

enum {
	SHEET_NAME_SIZE = 20,
	SHEET_MOST_ROWS = 8,
	SHEET_MOST_COLUMNS = 14,
};

/* It points into the file, where each pixel is a character. */
struct drawing {
	const char *pixels;
	int width, height, stride;
};

struct sheet_entry {
	char name[SHEET_NAME_SIZE];     /* a word, or characters in UTF-8 */
	int form;                       /* from 1 */
	char original[SHEET_NAME_SIZE]; /* whose drawings it shares, or "" if it has its own */
	struct drawing drawing;
};

struct sheet {
	int rows;
	struct sheet_entry *entries; /* in the file's order */
	const struct sheet_entry **by_name;
	size_t count;
};

static inline char drawing_at(const struct drawing *drawing, int x, int y)
{
	return drawing->pixels[y * drawing->stride + x];
}

/* Reads the built-in file @name.txt, whose pictures have @rows. */
struct sheet *sheet_open(const char *name, int rows);
/* Takes NULL. */
void sheet_free(struct sheet *sheet);

/* These two give NULL if there is none. */
const struct drawing *sheet_find(const struct sheet *sheet, const char *name, int form);
const struct drawing *sheet_find_character(const struct sheet *sheet, uint32_t code, int form);
