/*
 * Prints ledmatrixctl's output, with control characters from the server or the user made harmless.
 *
 * In this folder, a function that returns int gives an exit status from sysexits.h, and has printed
 * the error unless that is EX_OK.
 */
#pragma once

#include <sysexits.h>

#include "daemon/base/json.h"
#include "daemon/base/log.h"

/* Prints an error and yields @status, to be returned. */
#define fail(status, ...) (log_error(__VA_ARGS__), (status))

void print_line(const char *format, ...) __attribute__((format(printf, 1, 2)));
/* On one line. */
void print_json(const json_t *value);
/* A KEY=VALUE line for each key, as `set` takes them. */
void print_pairs(const json_t *object);
/* Takes over @rows, a list of lists of values, and prints them in columns. */
void print_table(json_t *rows);

/* Such as "2.5s" or "1h30m", as a command takes it. */
json_t *duration_to_text(double seconds);
/* A text as it is, null as "", and anything else as JSON. The caller frees it. */
char *value_to_text(const json_t *value);
/* These return "" or 0 if @object lacks @key. */
const char *text_at(const json_t *object, const char *key);
double number_at(const json_t *object, const char *key);
