#include "daemon/content/image/coefficients.h"

#include <assert.h>
#include <string.h>

#include "daemon/base/memory.h"

/* One direction of a component, in blocks. */
struct extent {
	int count;
	int start, end;  /* the range of blocks whose values are kept */
	int frequencies; /* how many are kept, from the lowest */
};

/* One component. libjpeg leaves this type to its memory manager. */
struct jvirt_barray_control {
	struct extent across, down;
	uint64_t *non_zero; /* for each block, a bit for each coefficient */
	JCOEF *values;

	/* The rows that libjpeg is working on, unpacked. */
	JBLOCKROW window[MAX_SAMP_FACTOR];
	int window_rows, window_start;
	bool window_written;
};

struct coefficients {
	struct jvirt_barray_control planes[MAX_COMPONENTS];
	int count, handed_out;
};

static struct extent extent_of(JDIMENSION blocks, int sampling, int most_sampling,
			       struct coefficients_wanted wanted)
{
	int count = roundup((int)blocks, sampling), divisor = DCTSIZE * most_sampling;
	int frequencies = howmany(divisor, sampling << wanted.shrunk_shift);

	/* One block more at each end, since upsampling looks at neighbours. */
	return (struct extent){
		.count = count,
		.start = MAX(wanted.pixels.start * sampling / divisor - 1, 0),
		.end = MIN(howmany(wanted.pixels.end * sampling, divisor) + 1, count),
		.frequencies = MIN(frequencies, DCTSIZE),
	};
}

struct coefficients *coefficients_new(const struct jpeg_decompress_struct *jpeg,
				      struct coefficients_wanted across,
				      struct coefficients_wanted down)
{
	struct coefficients *coefficients = memory_new(1, sizeof(*coefficients));

	coefficients->count = jpeg->num_components;
	for (int i = 0; i < coefficients->count; i++) {
		const jpeg_component_info *component = &jpeg->comp_info[i];

		coefficients->planes[i] = (struct jvirt_barray_control){
			.across = extent_of(component->width_in_blocks, component->h_samp_factor,
					    jpeg->max_h_samp_factor, across),
			.down = extent_of(component->height_in_blocks, component->v_samp_factor,
					  jpeg->max_v_samp_factor, down),
			.window_rows = component->v_samp_factor,
		};
	}
	return coefficients;
}

void coefficients_free(struct coefficients *coefficients)
{
	if (!coefficients)
		return;
	for (int i = 0; i < coefficients->handed_out; i++) {
		jvirt_barray_ptr plane = &coefficients->planes[i];

		free(plane->non_zero);
		free(plane->values);
		for (int row = 0; row < plane->window_rows; row++)
			free(plane->window[row]);
	}
	free(coefficients);
}

static size_t block_count(const struct jvirt_barray_control *plane)
{
	return (size_t)plane->across.count * (size_t)plane->down.count;
}

static size_t value_count(const struct jvirt_barray_control *plane)
{
	return (size_t)(plane->across.end - plane->across.start) * plane->across.frequencies *
	       (plane->down.end - plane->down.start) * plane->down.frequencies;
}

uint64_t coefficients_bytes(const struct coefficients *coefficients)
{
	uint64_t bytes = sizeof(*coefficients);

	for (int i = 0; i < coefficients->count; i++) {
		const struct jvirt_barray_control *plane = &coefficients->planes[i];

		bytes += block_count(plane) * sizeof(*plane->non_zero) +
			 value_count(plane) * sizeof(*plane->values) +
			 sizeof(JBLOCK) * plane->window_rows * plane->across.count;
	}
	return bytes;
}

/* NULL for a block whose values are not kept. */
static JCOEF *values_at(jvirt_barray_ptr plane, int x, int y)
{
	const struct extent *across = &plane->across, *down = &plane->down;

	if (x < across->start || x >= across->end || y < down->start || y >= down->end)
		return NULL;

	size_t index = (y - down->start) * (across->end - across->start) + (x - across->start);
	return plane->values + index * across->frequencies * down->frequencies;
}

static uint64_t non_zero_of(const JCOEF *block)
{
	static const JCOEF zeroes[DCTSIZE];
	uint64_t bits = 0;

	for (int start = 0; start < DCTSIZE2; start += DCTSIZE)
		if (memcmp(block + start, zeroes, sizeof(zeroes)) != 0)
			for (int i = start; i < start + DCTSIZE; i++)
				bits |= (uint64_t)(block[i] != 0) << i;
	return bits;
}

static void pack_row(jvirt_barray_ptr plane, int y, JBLOCKROW blocks)
{
	for (int x = 0; x < plane->across.count; x++) {
		JCOEF *values = values_at(plane, x, y);

		plane->non_zero[y * plane->across.count + x] = non_zero_of(blocks[x]);
		for (int v = 0; values && v < plane->down.frequencies; v++)
			for (int u = 0; u < plane->across.frequencies; u++)
				*values++ = blocks[x][v * DCTSIZE + u];
	}
}

/* A dropped non-zero value is unpacked as 1 for a scan to refine, and as 0 for the output. */
static void unpack_row(jvirt_barray_ptr plane, int y, JBLOCKROW blocks, bool for_scan)
{
	memset(blocks, 0, plane->across.count * sizeof(*blocks));
	for (int x = 0; x < plane->across.count; x++) {
		const JCOEF *values = values_at(plane, x, y);
		uint64_t bits = for_scan ? plane->non_zero[y * plane->across.count + x] : 0;

		for (; bits; bits &= bits - 1)
			blocks[x][__builtin_ctzll(bits)] = 1;
		for (int v = 0; values && v < plane->down.frequencies; v++)
			for (int u = 0; u < plane->across.frequencies; u++)
				blocks[x][v * DCTSIZE + u] = *values++;
	}
}

/* libjpeg asks once for each component, in order. */
static jvirt_barray_ptr on_request(j_common_ptr jpeg, int pool, boolean zeroed, JDIMENSION columns,
				   JDIMENSION rows, JDIMENSION most_rows)
{
	struct coefficients *coefficients = jpeg->client_data;

	assert(coefficients->handed_out < coefficients->count);

	jvirt_barray_ptr plane = &coefficients->planes[coefficients->handed_out++];
	assert((int)columns == plane->across.count && (int)rows == plane->down.count);
	plane->non_zero = memory_new(block_count(plane), sizeof(*plane->non_zero));
	plane->values = memory_new(value_count(plane), sizeof(*plane->values));
	for (int row = 0; row < plane->window_rows; row++)
		plane->window[row] = memory_new(columns, sizeof(JBLOCK));
	return plane;
}

static JBLOCKARRAY on_access(j_common_ptr jpeg, jvirt_barray_ptr plane, JDIMENSION start,
			     JDIMENSION rows, boolean writable)
{
	assert((int)rows == plane->window_rows && (int)(start + rows) <= plane->down.count);

	for (int row = 0; plane->window_written && row < plane->window_rows; row++)
		pack_row(plane, plane->window_start + row, plane->window[row]);
	plane->window_start = (int)start;
	plane->window_written = writable;
	for (int row = 0; row < plane->window_rows; row++)
		unpack_row(plane, plane->window_start + row, plane->window[row], writable);
	return plane->window;
}

void coefficients_install(struct coefficients *coefficients, struct jpeg_decompress_struct *jpeg)
{
	jpeg->client_data = coefficients;
	jpeg->mem->request_virt_barray = on_request;
	jpeg->mem->access_virt_barray = on_access;
	/* Smoothing needs a larger window, and helps only a file whose last scans are missing. */
	jpeg->do_block_smoothing = FALSE;
}
