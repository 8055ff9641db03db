/*
 * Each call writes one line to standard error, with a priority prefix if that is the journal. Any
 * thread may log. Control characters are replaced, so users' text cannot forge a line.
 */
#pragma once

#include <syslog.h>

void log_line(int priority, const char *format, ...) __attribute__((format(printf, 2, 3)));

#define log_error(...) log_line(LOG_ERR, __VA_ARGS__)
#define log_warning(...) log_line(LOG_WARNING, __VA_ARGS__)
#define log_info(...) log_line(LOG_INFO, __VA_ARGS__)
