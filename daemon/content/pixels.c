#include "daemon/content/pixels.h"

#include "daemon/base/memory.h"

static const char *const fit_words[] = { "contain", "cover", "stretch", "none", NULL };

struct pixels {
	struct content content;
	struct picture *picture; /* keeps its size when the layer is resized */
	enum fit fit;
	uint64_t started_ms;
};

void pixels_read_fit(struct fields *fields, enum fit *fit)
{
	int index;

	if (fields_word(fields, "fit", fit_words, &index))
		*fit = (enum fit)index;
}

/* The frame to show at @elapsed_ms. @left_ms gets how much longer it shows, or MOMENT_NEVER. */
static size_t frame_at(const struct picture *picture, uint64_t elapsed_ms, uint64_t *left_ms)
{
	uint64_t length_ms = 0;
	size_t frame = 0;

	for (size_t i = 0; i < picture->frame_count; i++)
		length_ms += picture->delays_ms[i];
	if (picture->frame_count == 1 || length_ms == 0 ||
	    (picture->plays > 0 && elapsed_ms / length_ms >= picture->plays)) {
		*left_ms = MOMENT_NEVER;
		return picture->frame_count - 1;
	}
	for (elapsed_ms %= length_ms; elapsed_ms >= picture->delays_ms[frame]; frame++)
		elapsed_ms -= picture->delays_ms[frame];
	*left_ms = picture->delays_ms[frame] - elapsed_ms;
	return frame;
}

static uint64_t elapsed(const struct pixels *pixels, struct moment now)
{
	return now.ms > pixels->started_ms ? now.ms - pixels->started_ms : 0;
}

static bool is_playing(const struct content *content, const struct picture *picture,
		       struct moment now)
{
	const struct picture *shown = content ? pixels_picture(content) : NULL;
	uint64_t left_ms = MOMENT_NEVER;

	if (shown)
		frame_at(shown, elapsed((const struct pixels *)content, now), &left_ms);
	return left_ms != MOMENT_NEVER && picture_equals(shown, picture);
}

struct content *pixels_new(const struct content_type *type, struct picture *picture, enum fit fit,
			   const struct content *previous, struct moment now)
{
	struct pixels *pixels = memory_new(1, sizeof(*pixels));

	*pixels = (struct pixels){ { type }, picture, fit, now.ms };
	if (is_playing(previous, picture, now)) {
		pixels->picture = picture_ref(pixels_picture(previous));
		pixels->started_ms = ((const struct pixels *)previous)->started_ms;
		picture_unref(picture);
	}
	return &pixels->content;
}

struct picture *pixels_picture(const struct content *content)
{
	if (content->type != &pixels_content && content->type != &image_content)
		return NULL;
	return ((const struct pixels *)content)->picture;
}

static struct content *read_as(const struct content_type *type, struct fields *fields,
			       const struct content_context *context)
{
	const struct pixels *previous = (const struct pixels *)context->previous;
	enum fit fit = FIT_CONTAIN;

	pixels_read_fit(fields, &fit);
	if (context->picture)
		return pixels_new(type, picture_ref(context->picture), fit, context->previous,
				  context->now);
	return pixels_new(type, picture_ref(previous->picture), fit, NULL,
			  (struct moment){ .ms = previous->started_ms });
}

static struct content *pixels_read(struct fields *fields, const struct content_context *context)
{
	return read_as(&pixels_content, fields, context);
}

static struct content *image_read(struct fields *fields, const struct content_context *context)
{
	return read_as(&image_content, fields, context);
}

static uint64_t pixels_draw(struct content *content, struct bitmap *bitmap, struct moment now)
{
	const struct pixels *pixels = (struct pixels *)content;
	uint64_t left_ms;
	struct bitmap frame = picture_frame(
		pixels->picture, frame_at(pixels->picture, elapsed(pixels, now), &left_ms));

	bitmap_fit(bitmap, &frame, pixels->fit);
	return left_ms == MOMENT_NEVER ? MOMENT_NEVER : now.ms + left_ms;
}

static void pixels_describe(const struct content *content, json_t *object)
{
	json_object_set_new(object, "fit",
			    json_string(fit_words[((const struct pixels *)content)->fit]));
}

static void pixels_free(struct content *content)
{
	picture_unref(pixels_picture(content));
	free(content);
}

const struct content_type pixels_content = {
	"pixels", pixels_read, pixels_draw, pixels_describe, pixels_free,
};

const struct content_type image_content = {
	"image", image_read, pixels_draw, pixels_describe, pixels_free,
};
