/* What went wrong, in words for the user. Functions that can fail take one and return false. */
#pragma once

#include <stdbool.h>

/* The values are the HTTP statuses that the API answers with. */
enum problem_kind {
	PROBLEM_INVALID = 400,
	PROBLEM_UNAUTHORIZED = 401,
	PROBLEM_FORBIDDEN = 403,
	PROBLEM_NOT_FOUND = 404,
	PROBLEM_WRONG_METHOD = 405,
	PROBLEM_CONFLICT = 409,
	PROBLEM_TOO_LARGE = 413,
	PROBLEM_UNSUPPORTED = 415,
	PROBLEM_UNAVAILABLE = 503,
	PROBLEM_STORAGE = 507,
};

struct problem {
	enum problem_kind kind;
	char detail[512]; /* one line of valid UTF-8: the cause, and what would be right */
};

void problem_describe(struct problem *problem, enum problem_kind kind, const char *format, ...)
	__attribute__((format(printf, 3, 4)));

/* Describes the problem and yields false, to be returned. */
#define problem_set(...) (problem_describe(__VA_ARGS__), false)

/* Prefixes the detail with the place where the problem happened, and a colon. */
void problem_locate(struct problem *problem, const char *format, ...)
	__attribute__((format(printf, 2, 3)));
