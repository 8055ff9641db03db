#include "daemon/content/image/picture.h"

#include <string.h>

#include "daemon/base/memory.h"
#include "daemon/base/strings.h"

struct picture *picture_new(int width, int height, size_t frame_count)
{
	struct picture *picture = memory_new(1, sizeof(*picture));

	picture->width = width;
	picture->height = height;
	picture->frame_count = frame_count;
	picture->delays_ms = memory_new(frame_count, sizeof(*picture->delays_ms));
	picture->pixels = memory_new(picture_bytes(picture), 1);
	string_random_hex(picture->id, PICTURE_ID_LENGTH);
	atomic_init(&picture->references, 1);
	return picture;
}

struct picture *picture_ref(struct picture *picture)
{
	atomic_fetch_add(&picture->references, 1);
	return picture;
}

void picture_unref(struct picture *picture)
{
	if (!picture || atomic_fetch_sub(&picture->references, 1) > 1)
		return;
	if (picture->budget)
		budget_release(picture->budget, picture_bytes(picture));
	free(picture->pixels);
	free(picture->delays_ms);
	free(picture);
}

bool picture_claim(struct picture *picture, struct budget *budget, struct problem *problem)
{
	if (!budget_claim(budget, 0, picture_bytes(picture), problem))
		return false;
	picture->budget = budget;
	return true;
}

void picture_record(struct picture *picture, struct budget *budget)
{
	size_t share = 0;

	budget_record(budget, &share, picture_bytes(picture));
	picture->budget = budget;
}

struct bitmap picture_frame(const struct picture *picture, size_t frame)
{
	struct bitmap view = { picture->width, picture->height };

	view.pixels = picture->pixels + frame * bitmap_area(&view);
	return view;
}

size_t picture_bytes(const struct picture *picture)
{
	return (size_t)picture->width * (size_t)picture->height * picture->frame_count *
	       sizeof(struct color);
}

bool picture_equals(const struct picture *a, const struct picture *b)
{
	return a == b ||
	       (a->width == b->width && a->height == b->height &&
		a->frame_count == b->frame_count && a->plays == b->plays &&
		memcmp(a->delays_ms, b->delays_ms, a->frame_count * sizeof(*a->delays_ms)) == 0 &&
		memcmp(a->pixels, b->pixels, picture_bytes(a)) == 0);
}
