#include "daemon/net/api/multipart.h"

#include <stdio.h>
#include <string.h>
#include <sys/param.h>

#include "daemon/base/strings.h"

enum {
	LONGEST_BOUNDARY = 70,
	LONGEST_PREAMBLE = 1024,
	LONGEST_HEADER = 1024,
	MOST_HEADERS = 16,
};

static bool starts_with(const uint8_t *at, const uint8_t *end, const char *start)
{
	return (size_t)(end - at) >= strlen(start) &&
	       strncasecmp((const char *)at, start, strlen(start)) == 0;
}

/* Copies as much of the line at *@at as fits, and moves past it. False if it has no end. */
static bool take_line(const uint8_t **at, const uint8_t *end, char *line, size_t size)
{
	const uint8_t *feed = memchr(*at, '\n', MIN((size_t)(end - *at), LONGEST_HEADER));

	if (!feed)
		return false;
	snprintf(line, size, "%.*s", (int)(feed - *at - (feed > *at && feed[-1] == '\r')),
		 (const char *)*at);
	*at = feed + 1;
	return true;
}

static bool find_boundary(struct multipart *multipart, const uint8_t *bytes, const char *boundary)
{
	size_t length = (size_t)(multipart->end - bytes), size = strlen(boundary) + strlen("--");

	snprintf(multipart->delimiter, sizeof(multipart->delimiter), "\n--%s", boundary);

	const uint8_t *first = *boundary ? memmem(bytes, MIN(length, LONGEST_PREAMBLE),
						  multipart->delimiter + 1, size)
					 : NULL;

	multipart->at = first ? first + size : NULL;
	return first;
}

bool multipart_begin(struct multipart *multipart, const uint8_t *bytes, size_t length,
		     const char *content_type)
{
	const uint8_t *second_line = bytes;
	char boundary[MEDIA_TYPE_SIZE];

	multipart->end = bytes + length;
	if (media_type_parameter(content_type, "boundary", boundary) &&
	    find_boundary(multipart, bytes, boundary))
		return true;
	return starts_with(bytes, multipart->end, "--") &&
	       take_line(&second_line, multipart->end, boundary, sizeof(boundary)) &&
	       starts_with(second_line, multipart->end, "Content-") &&
	       strlen(boundary + 2) <= LONGEST_BOUNDARY &&
	       find_boundary(multipart, bytes, boundary + 2);
}

bool multipart_is_done(const struct multipart *multipart)
{
	return starts_with(multipart->at, multipart->end, "--");
}

static void read_header(struct part *part, const char *line)
{
	static const char type[] = "Content-Type:";
	char filename[MEDIA_TYPE_SIZE];

	if (string_starts_like(line, "Content-Disposition:")) {
		media_type_parameter(line, "name", part->name);
		part->is_file = media_type_parameter(line, "filename", filename) ||
				media_type_parameter(line, "filename*", filename);
	} else if (string_starts_like(line, type)) {
		snprintf(part->type, sizeof(part->type), "%.*s", MEDIA_TYPE_SIZE - 1,
			 line + strlen(type));
	}
}

/* From the end of a delimiter to that of the empty line. */
static bool read_headers(struct multipart *multipart, struct part *part)
{
	char line[LONGEST_HEADER];

	if (!take_line(&multipart->at, multipart->end, line, sizeof(line)))
		return false;
	for (size_t i = 0; i <= MOST_HEADERS; i++) {
		if (!take_line(&multipart->at, multipart->end, line, sizeof(line)))
			return false;
		if (!*line)
			return true;
		read_header(part, line);
	}
	return false;
}

bool multipart_next(struct multipart *multipart, struct part *part, struct problem *problem)
{
	*part = (struct part){ 0 };
	if (!read_headers(multipart, part))
		return problem_set(problem, PROBLEM_INVALID,
				   "the multipart form is cut off or damaged: a part's headers do "
				   "not end with an empty line");

	/* An empty part may share the line feed of that line with the delimiter. */
	const uint8_t *start = multipart->at, *from = start - 1;
	size_t size = strlen(multipart->delimiter);
	const uint8_t *next =
		memmem(from, (size_t)(multipart->end - from), multipart->delimiter, size);

	if (!next)
		return problem_set(problem, PROBLEM_INVALID,
				   "the multipart form is cut off: no boundary follows the part "
				   "\"%.60s\"",
				   part->name);

	/* Where lines end with a line feed alone, a return before it is the file's own. */
	bool has_return = start[-2] == '\r' && next > start && next[-1] == '\r';

	part->bytes = start;
	part->length = next < start ? 0 : (size_t)(next - start) - has_return;
	multipart->at = next + size;
	return true;
}
