#include "daemon/base/log.h"

#include <stdarg.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "daemon/base/strings.h"

/* JOURNAL_STREAM is inherited, so it counts only if it describes our own standard error. */
static bool stderr_is_journal(void)
{
	const char *stream = getenv("JOURNAL_STREAM");
	struct stat status;
	char ours[48];

	if (!stream || fstat(STDERR_FILENO, &status) < 0)
		return false;
	snprintf(ours, sizeof(ours), "%ju:%ju", (uintmax_t)status.st_dev, (uintmax_t)status.st_ino);
	return strcmp(stream, ours) == 0;
}

void log_line(int priority, const char *format, ...)
{
	va_list arguments;
	char line[1024];

	va_start(arguments, format);
	vsnprintf(line, sizeof(line), format, arguments);
	va_end(arguments);
	string_make_printable(line);

	if (stderr_is_journal())
		fprintf(stderr, "<%d>%s\n", priority, line);
	else if (priority <= LOG_ERR)
		fprintf(stderr, "error: %s\n", line);
	else
		fprintf(stderr, "%s%s\n", priority == LOG_WARNING ? "warning: " : "", line);
}
