/* What a request's headers declare its body to be. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

enum {
	MEDIA_TYPE_SIZE = 96,
};

enum media_kind {
	MEDIA_UNDECLARED, /* also a form's type, which curl and others put on any body */
	MEDIA_BYTES,
	MEDIA_JSON,
	MEDIA_TEXT,
	MEDIA_IMAGE,
	MEDIA_MULTIPART,
	MEDIA_OTHER,
};

struct media_type {
	enum media_kind kind;
	char name[MEDIA_TYPE_SIZE];    /* in lower case, such as "text/plain" */
	char charset[MEDIA_TYPE_SIZE]; /* or "" */
};

/* @header is a Content-Type, or NULL. */
struct media_type media_type_read(const char *header);
/*
 * Finds `; NAME=VALUE` in a header such as Content-Type, and copies as much of the value as fits,
 * without its quotes. @header may be NULL.
 */
bool media_type_parameter(const char *header, const char *name, char value[MEDIA_TYPE_SIZE]);
/* The static name of the compression in a Content-Encoding, which may be NULL; else NULL. */
const char *media_type_compression(const char *header);
