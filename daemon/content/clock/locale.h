/*
 * The names of days and months in a language. They come from glibc's locale sources, since a Pi has
 * compiled hardly any of its locales.
 */
#pragma once

#include <time.h>

#include "daemon/base/json.h"

/* NULL stands for English. */
struct locale;

/* Takes "de", "de_AT", "de-AT" or "de_AT.UTF-8". *@locale is NULL for "C" and "POSIX". */
bool locale_open(const char *name, struct locale **locale, struct problem *problem);
void locale_free(struct locale *locale);

/* Copies the strftime() @format to @buffer, with its names for @time filled in. */
void locale_translate(const struct locale *locale, const char *format, const struct tm *time,
		      char *buffer, size_t size);
/* As in tm_wday. */
int locale_first_weekday(const struct locale *locale);
bool locale_puts_month_first(const struct locale *locale);
