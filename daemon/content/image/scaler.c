#include "daemon/content/image/scaler.h"

#include <string.h>

#include "daemon/base/memory.h"

/*
 * A stretch of the input that is averaged into one value. When enlarging, the result's repeated
 * pixels share a cell, so the work for a row is bounded by the row's own length.
 */
struct cell {
	struct scale_span span;
	int first, last; /* the input pixels that it touches */
};

struct cells {
	struct cell *cells; /* in the order of the input */
	int count;
	int *of_pixel; /* the cell's index for each pixel of the result */
	int64_t unit;  /* the length of an input pixel */
};

struct scaler {
	struct cells columns, rows; /* of the input */
	bool transposed;
	/* If false, the sums are plain copies, so transparent pixels keep their colour. */
	bool shrinks;
	int cursor; /* the first row of cells that the latest row could touch */
	struct scale_sum *sums;
};

/* The cell that is @index-th in the order of the input. */
static struct cell cell_at(const struct scale_axis *axis, int index, bool reversed, int64_t unit)
{
	struct scale_span span = scale_span(axis, reversed ? axis->shown - 1 - index : index);
	int64_t length = axis->source * scale_unit(axis);

	if (reversed)
		span = (struct scale_span){ length - span.end, length - span.start };
	return (struct cell){ span, (int)(span.start / unit), (int)((span.end - 1) / unit) };
}

static struct cells cells_new(const struct scale_axis *axis, bool reversed, unsigned shrunk_shift)
{
	struct cells cells = {
		.cells = memory_new(axis->shown, sizeof(*cells.cells)),
		.of_pixel = memory_new(axis->shown, sizeof(*cells.of_pixel)),
		.unit = scale_unit(axis) << shrunk_shift,
	};

	for (int i = 0; i < axis->shown; i++) {
		struct cell cell = cell_at(axis, i, reversed, cells.unit);

		if (i == 0 || cell.span.start != cells.cells[cells.count - 1].span.start)
			cells.cells[cells.count++] = cell;
		cells.of_pixel[reversed ? axis->shown - 1 - i : i] = cells.count - 1;
	}
	return cells;
}

static void cells_free(struct cells *cells)
{
	free(cells->cells);
	free(cells->of_pixel);
}

size_t scaler_bytes(const struct scale *scale)
{
	size_t width = scale->x.shown, height = scale->y.shown;

	return sizeof(struct scaler) + width * height * sizeof(struct scale_sum) +
	       (width + height) * (sizeof(struct cell) + sizeof(int));
}

static struct scaler_range reach_of(const struct scale_axis *axis, bool reversed)
{
	return (struct scaler_range){
		cell_at(axis, 0, reversed, scale_unit(axis)).first,
		cell_at(axis, axis->shown - 1, reversed, scale_unit(axis)).last + 1,
	};
}

void scaler_reach(const struct scale *scale, struct scaler_input input,
		  struct scaler_range *columns, struct scaler_range *rows)
{
	*columns = reach_of(input.transposed ? &scale->y : &scale->x, input.mirrored);
	*rows = reach_of(input.transposed ? &scale->x : &scale->y, input.last_first);
}

static size_t sum_count(const struct scaler *scaler)
{
	return (size_t)scaler->columns.count * (size_t)scaler->rows.count;
}

struct scaler *scaler_new(const struct scale *scale, struct scaler_input input)
{
	struct scaler *scaler = memory_new(1, sizeof(*scaler));

	scaler->columns = cells_new(input.transposed ? &scale->y : &scale->x, input.mirrored,
				    input.shrunk_shift);
	scaler->rows = cells_new(input.transposed ? &scale->x : &scale->y, input.last_first,
				 input.shrunk_shift);
	scaler->transposed = input.transposed;
	scaler->shrinks = scale_shrinks(scale);
	scaler->sums = memory_new(sum_count(scaler), sizeof(*scaler->sums));
	return scaler;
}

void scaler_free(struct scaler *scaler)
{
	if (!scaler)
		return;
	cells_free(&scaler->columns);
	cells_free(&scaler->rows);
	free(scaler->sums);
	free(scaler);
}

static void add_sum(struct scale_sum *sum, struct scale_sum more, uint64_t weight)
{
	sum->r += more.r * weight;
	sum->g += more.g * weight;
	sum->b += more.b * weight;
	sum->a += more.a * weight;
}

/* Nearly all of a large image passes through here, so opaque pixels are spared the weighting. */
static struct scale_sum sum_of_pixels(const struct color *pixel, const struct color *end)
{
	struct scale_sum sum = { 0 }, opaque = { 0 };

	for (; pixel < end && pixel->a == UINT8_MAX; pixel++) {
		opaque.r += light_of_value[pixel->r];
		opaque.g += light_of_value[pixel->g];
		opaque.b += light_of_value[pixel->b];
		opaque.a++;
	}
	for (; pixel < end; pixel++)
		scale_add(&sum, *pixel, 1);
	add_sum(&sum, opaque, LIGHT_FULL);
	return sum;
}

static struct scale_sum sum_of_cell(const struct scaler *scaler, const struct cell *cell,
				    const struct color *row)
{
	struct color first = row[cell->first];
	struct scale_sum sum = { 0 };
	int64_t unit = scaler->columns.unit;

	if (!scaler->shrinks)
		return (struct scale_sum){ first.r, first.g, first.b, first.a };

	scale_add(&sum, first, scale_overlap(cell->span, cell->first, unit));
	if (cell->last > cell->first)
		scale_add(&sum, row[cell->last], scale_overlap(cell->span, cell->last, unit));
	add_sum(&sum, sum_of_pixels(row + cell->first + 1, row + cell->last), unit);
	return sum;
}

void scaler_add_row(struct scaler *scaler, int y, const struct color *row)
{
	const struct cells *rows = &scaler->rows, *columns = &scaler->columns;

	while (scaler->cursor > 0 && rows->cells[scaler->cursor - 1].last >= y)
		scaler->cursor--;
	while (scaler->cursor < rows->count && rows->cells[scaler->cursor].last < y)
		scaler->cursor++;

	for (int i = scaler->cursor; i < rows->count && rows->cells[i].first <= y; i++) {
		uint64_t weight = scale_overlap(rows->cells[i].span, y, rows->unit);
		struct scale_sum *sums = &scaler->sums[i * columns->count];

		for (int j = 0; j < columns->count; j++)
			add_sum(&sums[j], sum_of_cell(scaler, &columns->cells[j], row), weight);
	}
}

static struct color color_of_cell(const struct scaler *scaler, int column, int row)
{
	const struct scale_sum *sum = &scaler->sums[row * scaler->columns.count + column];
	struct scale_span across = scaler->columns.cells[column].span;
	struct scale_span down = scaler->rows.cells[row].span;

	if (!scaler->shrinks)
		return (struct color){ (uint8_t)sum->r, (uint8_t)sum->g, (uint8_t)sum->b,
				       (uint8_t)sum->a };
	return scale_average(sum, (across.end - across.start) * (down.end - down.start));
}

void scaler_finish(struct scaler *scaler, struct bitmap *result)
{
	for (int y = 0; y < result->height; y++)
		for (int x = 0; x < result->width; x++)
			*bitmap_at(result, x, y) = color_of_cell(
				scaler, scaler->columns.of_pixel[scaler->transposed ? y : x],
				scaler->rows.of_pixel[scaler->transposed ? x : y]);
	memset(scaler->sums, 0, sum_count(scaler) * sizeof(*scaler->sums));
}
