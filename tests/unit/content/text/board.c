#include "tests/unit/content/text/board.h"

#include <limits.h>
#include <sys/param.h>

#include "daemon/base/memory.h"
#include "daemon/content/clock/clock.h"
#include "tests/unit/quoted.h"

int board_set_up(void **state)
{
	struct board *board = *state = memory_new(1, sizeof(*board));
	json_t *configured = json_pack("{ss ss}", "tiny", "tests/unit/content/text/tiny.bdf",
				       "sans", "/usr/share/fonts/truetype/dejavu/DejaVuSans.ttf");

	board->fonts = fonts_new(configured, &board->problem);
	json_decref(configured);
	if (!board->fonts)
		fail_msg("%s", board->problem.detail);
	board->now.ms = 5000;
	board_resize(board, 32, 8);
	return 0;
}

int board_tear_down(void **state)
{
	struct board *board = *state;

	content_free(board->content);
	bitmap_free(&board->bitmap);
	fonts_free(board->fonts);
	free(board);
	return 0;
}

void board_resize(struct board *board, int width, int height)
{
	content_free(board->content);
	board->content = NULL;
	bitmap_free(&board->bitmap);
	board->bitmap = bitmap_new(width, height);
}

bool board_try(struct board *board, const char *json)
{
	json_t *object = quoted_json(json);
	const struct content_type *type =
		json_object_get(object, "clock") ? &clock_content : &text_content;
	struct content_context context = {
		.width = board->bitmap.width,
		.height = board->bitmap.height,
		.previous = board->content && board->content->type == type ? board->content : NULL,
		.now = board->now,
		.fonts = board->fonts,
	};
	struct fields fields;

	fields_begin(&fields, object, "", &board->problem);

	struct content *content = type->read(&fields, &context);
	bool valid = fields_end(&fields);

	content_free(valid ? board->content : content);
	if (valid)
		board->content = content;
	json_decref(object);
	return valid;
}

void board_put(struct board *board, const char *json)
{
	if (!board_try(board, json))
		fail_msg("%s", board->problem.detail);
}

uint64_t board_draw(struct board *board)
{
	return board->content->type->draw(board->content, &board->bitmap, board->now);
}

const char *board_picture(struct board *board)
{
	const struct bitmap *bitmap = &board->bitmap;
	char *next = board->picture;

	assert_true(bitmap_area(bitmap) + (size_t)bitmap->height <= sizeof(board->picture));
	board_draw(board);
	for (int y = 0; y < bitmap->height; y++) {
		for (int x = 0; x < bitmap->width; x++) {
			uint8_t alpha = bitmap_at(bitmap, x, y)->a;

			*next++ = ".+#"[(alpha > 0) + (alpha == 255)];
		}
		*next++ = '|';
	}
	next[-1] = '\0';
	return board->picture;
}

struct box board_ink(struct board *board)
{
	int left = INT_MAX, top = INT_MAX, right = 0, bottom = 0;

	board_draw(board);
	for (int i = 0; i < (int)bitmap_area(&board->bitmap); i++) {
		int x = i % board->bitmap.width, y = i / board->bitmap.width;

		if (board->bitmap.pixels[i].a) {
			left = MIN(left, x);
			top = MIN(top, y);
			right = MAX(right, x + 1);
			bottom = y + 1;
		}
	}
	return right ? (struct box){ left, top, right - left, bottom - top } : (struct box){ 0 };
}

void board_assert_like(struct board *board, const char *json)
{
	struct board other = { .fonts = board->fonts, .now = board->now };

	board_resize(&other, board->bitmap.width, board->bitmap.height);
	board_put(&other, json);
	assert_string_equal(board_picture(board), board_picture(&other));
	content_free(other.content);
	bitmap_free(&other.bitmap);
}
