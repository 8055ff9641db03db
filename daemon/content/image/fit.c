#include "daemon/content/image/fit.h"

#include "daemon/content/image/scale.h"

static struct color average(const struct bitmap *source, const struct scale *scale,
			    struct scale_span across, struct scale_span down)
{
	int64_t unit_x = scale_unit(&scale->x), unit_y = scale_unit(&scale->y);
	int left = (int)(across.start / unit_x), top = (int)(down.start / unit_y);
	struct scale_sum sum = { 0 };

	for (int y = top; y * unit_y < down.end; y++)
		for (int x = left; x * unit_x < across.end; x++)
			scale_add(&sum, *bitmap_at(source, x, y),
				  scale_overlap(across, x, unit_x) *
					  scale_overlap(down, y, unit_y));
	return scale_average(&sum, (across.end - across.start) * (down.end - down.start));
}

static void scale_row(struct color *row, const struct bitmap *source, const struct scale *scale,
		      int y)
{
	struct scale_span down = scale_span(&scale->y, y);
	bool shrinks = scale_shrinks(scale);

	for (int x = 0; x < scale->x.shown; x++) {
		struct scale_span across = scale_span(&scale->x, x);

		row[x] = shrinks ? average(source, scale, across, down)
				 : *bitmap_at(source, (int)across.start, (int)down.start);
	}
}

void bitmap_fit(struct bitmap *target, const struct bitmap *source, enum fit fit)
{
	struct scale scale =
		scale_plan(source->width, source->height, target->width, target->height, fit);
	int left = fit == FIT_CONTAIN ? (target->width - scale.x.shown) / 2 : 0;
	int top = fit == FIT_CONTAIN ? (target->height - scale.y.shown) / 2 : 0;

	if (scale.x.shown < target->width || scale.y.shown < target->height)
		bitmap_fill(target, (struct color){ 0 });
	if (scale.x.scaled == source->width && scale.y.scaled == source->height) {
		bitmap_place(target, source, left - (int)scale.x.skipped,
			     top - (int)scale.y.skipped);
		return;
	}
	for (int y = 0; y < scale.y.shown; y++)
		scale_row(bitmap_at(target, left, top + y), source, &scale, y);
}
