#include "daemon/base/problem.h"

#include <stdarg.h>
#include <stdio.h>

#include "daemon/base/strings.h"

void problem_describe(struct problem *problem, enum problem_kind kind, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(problem->detail, sizeof(problem->detail), format, arguments);
	va_end(arguments);
	string_make_printable(problem->detail);
	problem->kind = kind;
}

void problem_locate(struct problem *problem, const char *format, ...)
{
	struct problem cause = *problem;
	va_list arguments;
	char place[256];

	va_start(arguments, format);
	vsnprintf(place, sizeof(place), format, arguments);
	va_end(arguments);
	problem_describe(problem, cause.kind, "%s: %s", place, cause.detail);
}
