#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/param.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#include "daemon/base/memory.h"
#include "daemon/base/strings.h"
#include "daemon/show/storage/backup/archive.h"
#include "daemon/show/storage/backup/tar_header.h"

enum {
	MAX_PADDING_BLOCKS = 2048, /* tar fills up its last record, which has 20 unless told */
};

struct archive_reader {
	gzFile stream;
	int file;
	uint64_t position, limit;
	uint64_t unread; /* of the present file */
};

static bool is_tar(const struct tar_header *header)
{
	return memcmp(header->magic, TAR_MAGIC, strlen(TAR_MAGIC)) == 0;
}

bool archive_is_recognised(const uint8_t *bytes, size_t length)
{
	return (length >= 2 && bytes[0] == 0x1F && bytes[1] == 0x8B) ||
	       (length >= TAR_BLOCK && is_tar((const struct tar_header *)bytes));
}

struct archive_reader *archive_reader_new(int file, uint64_t limit, struct problem *problem)
{
	int copy = fcntl(file, F_DUPFD_CLOEXEC, 0);

	if (copy < 0) {
		problem_describe(problem, PROBLEM_UNAVAILABLE, "it cannot be opened: %s",
				 strerror(errno));
		return NULL;
	}
	lseek(copy, 0, SEEK_SET);
	return memory_copy(&(struct archive_reader){ memory_require(gzdopen(copy, "r")), copy,
						     .limit = limit },
			   sizeof(struct archive_reader));
}

void archive_reader_free(struct archive_reader *reader)
{
	if (reader)
		gzclose(reader->stream);
	free(reader);
}

static bool fail_reading(struct archive_reader *reader, struct problem *problem)
{
	int error;

	gzerror(reader->stream, &error);
	if (error == Z_ERRNO)
		return problem_set(problem, PROBLEM_STORAGE, "it cannot be read back: %s",
				   strerror(errno));
	if (error == Z_OK && reader->position == TAR_BLOCK)
		return problem_set(problem, PROBLEM_INVALID, ARCHIVE_IS_FOREIGN);
	if (error == Z_OK || error == Z_BUF_ERROR)
		return problem_set(problem, PROBLEM_INVALID, "it is cut off; download it again");
	return problem_set(problem, PROBLEM_INVALID, "it is damaged: its gzip data is wrong");
}

static bool check_room(const struct archive_reader *reader, uint64_t length,
		       struct problem *problem)
{
	return reader->position + length <= reader->limit ||
	       problem_set(problem, PROBLEM_TOO_LARGE, "it unpacks to over the limit of %u GiB",
			   (unsigned)(reader->limit >> 30));
}

static bool read_exactly(struct archive_reader *reader, void *bytes, size_t length,
			 struct problem *problem)
{
	if (!check_room(reader, length, problem))
		return false;
	reader->position += length;
	return gzfread(bytes, 1, length, reader->stream) == length || fail_reading(reader, problem);
}

/* Passes over what is left of the present file, and of its last block. */
static bool skip_to_header(struct archive_reader *reader, struct problem *problem)
{
	uint64_t left = reader->unread + -(reader->position + reader->unread) % TAR_BLOCK;
	char bytes[16 * TAR_BLOCK];

	reader->unread = 0;
	while (left > 0) {
		size_t length = (size_t)MIN(left, sizeof(bytes));

		if (!read_exactly(reader, bytes, length, problem))
			return false;
		left -= length;
	}
	return true;
}

static bool is_blank(const void *block, size_t length)
{
	static const char zeros[TAR_BLOCK];

	return memcmp(block, zeros, length) == 0;
}

/* Only reading to the end makes zlib compare the checksum. It would pass over what follows. */
static bool check_end(struct archive_reader *reader, struct problem *problem)
{
	char block[TAR_BLOCK];
	struct stat status;
	size_t length = sizeof(block);
	bool is_padding = true;
	int error;

	if (!read_exactly(reader, block, sizeof(block), problem))
		return false;
	for (size_t i = 0; length > 0 && is_padding; i++) {
		is_padding = is_blank(block, length) && i < MAX_PADDING_BLOCKS;
		length = gzfread(block, 1, sizeof(block), reader->stream);
	}
	gzerror(reader->stream, &error);
	if (error != Z_OK)
		return fail_reading(reader, problem);
	return (is_padding && fstat(reader->file, &status) == 0 &&
		lseek(reader->file, 0, SEEK_CUR) == status.st_size) ||
	       problem_set(problem, PROBLEM_INVALID, "something else follows its end");
}

static bool read_octal(const char *field, size_t size, uint64_t *number)
{
	char text[16], *end;

	snprintf(text, sizeof(text), "%.*s", (int)size, field);
	*number = strtoull(text, &end, 8);
	return end > text && !strchr(text, '-') && (!*end || *end == ' ');
}

static bool read_header(struct archive_reader *reader, const struct tar_header *header,
			struct archive_entry *entry, struct problem *problem)
{
	uint64_t checksum;

	if (!is_tar(header) || !read_octal(header->checksum, sizeof(header->checksum), &checksum) ||
	    checksum != tar_checksum(header) ||
	    !read_octal(header->size, sizeof(header->size), &entry->length))
		return problem_set(problem, PROBLEM_INVALID,
				   reader->position == TAR_BLOCK
					   ? ARCHIVE_IS_FOREIGN
					   : "it is damaged: a file's header is wrong");

	/* `tar -C folder .` starts each name so. */
	int start = strncmp(header->name, "./", 2) == 0 ? 2 : 0;

	snprintf(entry->name, sizeof(entry->name), "%.*s", (int)sizeof(header->name) - start,
		 header->name + start);
	string_make_printable(entry->name);
	reader->unread = entry->length;
	return check_room(reader, entry->length, problem);
}

/* Folders, and the extended headers that only add times and owners. */
static bool says_nothing(const struct tar_header *header)
{
	return header->type == '5' || header->type == 'x' || header->type == 'g';
}

bool archive_next(struct archive_reader *reader, struct archive_entry *entry,
		  struct problem *problem)
{
	struct tar_header header;

	do {
		*entry = (struct archive_entry){ 0 };
		if (!skip_to_header(reader, problem) ||
		    !read_exactly(reader, &header, sizeof(header), problem))
			return false;
		if (reader->position > TAR_BLOCK && is_blank(&header, sizeof(header)))
			return check_end(reader, problem);
		if (!read_header(reader, &header, entry, problem))
			return false;
	} while (says_nothing(&header));
	return ((header.type == '0' || !header.type) && *entry->name && !*header.prefix) ||
	       problem_set(problem, PROBLEM_INVALID,
			   "\"%s\" is a link or the like, or lies in other folders", entry->name);
}

char *archive_read(struct archive_reader *reader, size_t limit, struct problem *problem)
{
	if (reader->unread > limit) {
		problem_describe(problem, PROBLEM_TOO_LARGE,
				 "it has %llu bytes; the limit is %zu MiB",
				 (unsigned long long)reader->unread, limit >> 20);
		return NULL;
	}

	size_t length = (size_t)reader->unread;
	char *bytes = memory_new(length + 1, 1);

	reader->unread = 0;
	if (read_exactly(reader, bytes, length, problem))
		return bytes;
	free(bytes);
	return NULL;
}
