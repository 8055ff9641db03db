#include "daemon/content/image/decode.h"

#include <ctype.h>
#include <string.h>

#include "daemon/base/memory.h"
#include "daemon/content/image/job.h"
#include "daemon/content/image/little_endian.h"

#define SUPPORTED "send PNG, GIF, JPEG, WebP, BMP, PBM, PGM or PPM"
#define MAGIC(offset, text)                                                                        \
	{                                                                                          \
		(offset), (text), sizeof(text) - 1                                                 \
	}

struct magic {
	size_t offset;
	const char *bytes;
	size_t length;
};

struct format {
	const char *name;
	struct magic magic;
	/* A further check, for a magic number so short that raw pixels could start with it. */
	bool (*is_likely)(const uint8_t *bytes, size_t length);
	bool (*read)(struct image_job *job); /* NULL if it is not supported */
};

static bool has_magic(const uint8_t *bytes, size_t length, struct magic magic)
{
	return length >= magic.offset + magic.length &&
	       memcmp(bytes + magic.offset, magic.bytes, magic.length) == 0;
}

/* In a JPEG, the first segment has a well-known name or is followed by another marker. */
static bool is_likely_jpeg(const uint8_t *bytes, size_t length)
{
	if (has_magic(bytes, length, (struct magic)MAGIC(6, "JFIF")) ||
	    has_magic(bytes, length, (struct magic)MAGIC(6, "Exif")))
		return true;
	if (length < 6 || bytes[3] < 0xC0 || bytes[3] == 0xFF)
		return false;

	size_t next = 4 + (size_t)(bytes[4] << 8 | bytes[5]);
	return next + 1 < length && bytes[next] == 0xFF && bytes[next + 1] >= 0xC0;
}

/* In a PNM file, a comment or two numbers follow the magic. "P1 20 spaces free" is a text. */
static bool is_likely_pnm(const uint8_t *bytes, size_t length)
{
	size_t i = 2;

	while (i < length && isspace(bytes[i]))
		i++;
	if (i == 2 || i == length)
		return false;
	if (bytes[i] == '#')
		return memchr(bytes + i, '\n', length - i) != NULL;
	while (i < length && isdigit(bytes[i]))
		i++;
	if (i == length || !isspace(bytes[i]))
		return false;
	while (i < length && isspace(bytes[i]))
		i++;
	return i == length || isdigit(bytes[i]) || bytes[i] == '#';
}

/* In a BMP, the reserved bytes are zero and the second header starts with a plausible length. */
static bool is_likely_bmp(const uint8_t *bytes, size_t length)
{
	return has_magic(bytes, length, (struct magic)MAGIC(15, "\0\0\0")) && bytes[14] >= 12 &&
	       has_magic(bytes, length, (struct magic)MAGIC(6, "\0\0\0\0"));
}

/* Raw pixels of one colour would repeat the magic, which a TIFF does not. */
static bool is_likely_tiff(const uint8_t *bytes, size_t length)
{
	return length >= 8 && memcmp(bytes, bytes + 4, 4) != 0;
}

/* In an ICO, the first image follows the list of them. Dark pixels may start with its magic. */
static bool is_likely_ico(const uint8_t *bytes, size_t length)
{
	return length >= 22 &&
	       little_endian_read(bytes + 18, 4) == 6 + 16 * little_endian_read(bytes + 4, 2) &&
	       bytes[4] > 0;
}

static bool is_likely_svg(const uint8_t *bytes, size_t length)
{
	return memmem(bytes, MIN(length, 1024), "<svg", 4) != NULL;
}

static const struct format formats[] = {
	{ "PNG", MAGIC(0, "\x89PNG"), NULL, image_read_png },
	{ "GIF", MAGIC(0, "GIF87a"), NULL, image_read_gif },
	{ "GIF", MAGIC(0, "GIF89a"), NULL, image_read_gif },
	{ "JPEG", MAGIC(0, "\xFF\xD8\xFF"), is_likely_jpeg, image_read_jpeg },
	{ "PGM", MAGIC(0, "P2"), is_likely_pnm, image_read_pnm },
	{ "PGM", MAGIC(0, "P5"), is_likely_pnm, image_read_pnm },
	{ "PPM", MAGIC(0, "P3"), is_likely_pnm, image_read_pnm },
	{ "PPM", MAGIC(0, "P6"), is_likely_pnm, image_read_pnm },
	{ "PBM", MAGIC(0, "P1"), is_likely_pnm, image_read_pnm },
	{ "PBM", MAGIC(0, "P4"), is_likely_pnm, image_read_pnm },
	{ "WebP", MAGIC(8, "WEBPVP8"), NULL, image_read_webp },
	{ "BMP", MAGIC(0, "BM"), is_likely_bmp, image_read_bmp },
	{ "PAM", MAGIC(0, "P7\nWIDTH") },
	{ "TIFF", MAGIC(0, "II*\0"), is_likely_tiff },
	{ "TIFF", MAGIC(0, "MM\0*"), is_likely_tiff },
	{ "ICO", MAGIC(0, "\0\0\1\0"), is_likely_ico },
	{ "JPEG XL", MAGIC(4, "JXL \r\n") },
	{ "AVIF", MAGIC(4, "ftypavi") },
	{ "HEIC", MAGIC(4, "ftyphe") },
	{ "HEIC", MAGIC(4, "ftypmif1") },
	{ "SVG", MAGIC(0, "<"), is_likely_svg },
	{ "SVG", MAGIC(0, "\xEF\xBB\xBF<"), is_likely_svg },
};

static bool is_likely(const struct format *format, const uint8_t *bytes, size_t length)
{
	return !format->is_likely || format->is_likely(bytes, length);
}

static const struct format *format_of(const uint8_t *bytes, size_t length)
{
	for (size_t i = 0; i < ARRAY_LENGTH(formats); i++)
		if (has_magic(bytes, length, formats[i].magic) &&
		    (formats[i].read || is_likely(&formats[i], bytes, length)))
			return &formats[i];
	return NULL;
}

bool image_is_recognised(const uint8_t *bytes, size_t length)
{
	const struct format *format = format_of(bytes, length);

	return format && is_likely(format, bytes, length);
}

static bool read_image(struct image_job *job)
{
	const struct format *format = format_of(job->bytes, job->length);

	if (!format)
		return problem_set(job->problem, PROBLEM_UNSUPPORTED,
				   "the image is in no known format; " SUPPORTED);
	if (!format->read)
		return problem_set(job->problem, PROBLEM_UNSUPPORTED,
				   "%s images are not supported; " SUPPORTED, format->name);
	job->format = format->name;
	return format->read(job);
}

struct picture *image_decode(const uint8_t *bytes, size_t length, const struct image_target *target,
			     struct budget *budget, struct problem *problem)
{
	struct image_job job = {
		.bytes = bytes,
		.length = length,
		.target = target,
		.budget = budget,
		.problem = problem,
	};
	struct picture *picture = read_image(&job) ? picture_ref(job.picture) : NULL;

	image_job_clear(&job);
	return picture;
}
