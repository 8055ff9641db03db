#include "daemon/content/image/pnm_header.h"

#include <ctype.h>
#include <sys/param.h>

#include "daemon/base/memory.h"

enum {
	MAGIC_LENGTH = 2,
};

static bool is_separator(uint8_t byte)
{
	return isspace(byte) || byte == '#';
}

/* Skips one white space, or one comment and its line end. False if the bytes run out first. */
static bool skip_separator(const uint8_t *bytes, size_t length, size_t *offset)
{
	if (bytes[*offset] == '#')
		while (*offset < length && bytes[*offset] != '\n' && bytes[*offset] != '\r')
			++*offset;
	if (*offset == length)
		return false;
	++*offset;
	return true;
}

static void skip_separators(const uint8_t *bytes, size_t length, size_t *offset)
{
	while (*offset < length && is_separator(bytes[*offset]))
		skip_separator(bytes, length, offset);
}

enum pnm_status pnm_read_number(const uint8_t *bytes, size_t length, size_t *offset, int *number)
{
	*number = -1;
	skip_separators(bytes, length, offset);
	for (; *offset < length && isdigit(bytes[*offset]); ++*offset) {
		int64_t longer = (int64_t)MAX(*number, 0) * 10 + (bytes[*offset] - '0');

		*number = (int)MIN(longer, PNM_MAX_SIDE + 1);
	}
	if (*offset == length)
		return PNM_NEEDS_MORE;
	if (!is_separator(bytes[*offset]))
		return PNM_WRONG;
	return skip_separator(bytes, length, offset) ? PNM_COMPLETE : PNM_NEEDS_MORE;
}

enum pnm_status pnm_read_digit(const uint8_t *bytes, size_t length, size_t *offset, int *number)
{
	*number = -1;
	skip_separators(bytes, length, offset);
	if (*offset == length)
		return PNM_NEEDS_MORE;
	if (!isdigit(bytes[*offset]))
		return PNM_WRONG;
	*number = bytes[(*offset)++] - '0';
	return PNM_COMPLETE;
}

static bool could_be_magic(const uint8_t *bytes, size_t length)
{
	return (length < 1 || bytes[0] == 'P') &&
	       (length < 2 || bytes[1] == '2' || bytes[1] == '3' || bytes[1] == '5' ||
		bytes[1] == '6') &&
	       (length < 3 || is_separator(bytes[2]));
}

static enum pnm_status read_fields(const uint8_t *bytes, size_t length, struct pnm_header *header,
				   struct problem *problem)
{
	const struct {
		const char *name;
		int *value;
		int most;
		enum problem_kind above;
	} fields[] = {
		{ "width", &header->width, PNM_MAX_SIDE, PROBLEM_TOO_LARGE },
		{ "height", &header->height, PNM_MAX_SIDE, PROBLEM_TOO_LARGE },
		{ "maxval", &header->maxval, UINT16_MAX, PROBLEM_INVALID },
	};
	const char *format = header->bilevel ? "PBM" : header->channels == 1 ? "PGM" : "PPM";
	/* A PBM has no maxval. */
	size_t count = header->bilevel ? ARRAY_LENGTH(fields) - 1 : ARRAY_LENGTH(fields);

	for (size_t i = 0; i < count; i++) {
		int *value = fields[i].value;
		enum pnm_status status = pnm_read_number(bytes, length, &header->length, value);
		bool above = *value > fields[i].most;

		if (status == PNM_NEEDS_MORE && !above)
			return status;
		if (status == PNM_WRONG || above || *value < 1) {
			problem_describe(problem, above ? fields[i].above : PROBLEM_INVALID,
					 "the %s in a %s header must be a number from 1 to %d",
					 fields[i].name, format, fields[i].most);
			return PNM_WRONG;
		}
	}
	return PNM_COMPLETE;
}

enum pnm_status pnm_header_parse(const uint8_t *bytes, size_t length, struct pnm_header *header,
				 struct problem *problem)
{
	if (!could_be_magic(bytes, length)) {
		problem_describe(problem, PROBLEM_INVALID,
				 "a PGM or PPM image starts with P2, P3, P5 or P6 and white space");
		return PNM_WRONG;
	}
	if (length <= MAGIC_LENGTH)
		return PNM_NEEDS_MORE;

	*header = (struct pnm_header){
		.channels = bytes[1] == '2' || bytes[1] == '5' ? 1 : 3,
		.plain = bytes[1] < '5',
		.length = MAGIC_LENGTH,
	};
	return read_fields(bytes, length, header, problem);
}

enum pnm_status pnm_header_parse_pbm(const uint8_t *bytes, size_t length, struct pnm_header *header,
				     struct problem *problem)
{
	*header = (struct pnm_header){
		.channels = 1,
		.maxval = 1,
		.plain = bytes[1] == '1',
		.bilevel = true,
		.length = MAGIC_LENGTH,
	};
	return read_fields(bytes, length, header, problem);
}

uint64_t pnm_raster_bytes(const struct pnm_header *header)
{
	if (header->bilevel)
		return (uint64_t)howmany(header->width, 8) * header->height;
	return (uint64_t)header->width * header->height * header->channels *
	       (header->maxval > UINT8_MAX ? 2 : 1);
}
