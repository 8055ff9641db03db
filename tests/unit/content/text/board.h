/* A layer for the tests to show texts on, at the times they choose. */
#pragma once

#include "daemon/content/text/fonts.h"
#include "daemon/content/text/text.h"
#include "tests/unit/unit.h"

struct board {
	struct fonts *fonts; /* the built-in ones, "tiny" and "sans" */
	struct content *content;
	struct bitmap bitmap;
	struct moment now;
	struct problem problem;
	char picture[2048];
};

struct box {
	int x, y, width, height;
};

int board_set_up(void **state);
int board_tear_down(void **state);
#define board_test(test) cmocka_unit_test_setup_teardown(test, board_set_up, board_tear_down)

/* Also forgets the content. */
void board_resize(struct board *board, int width, int height);
/* @json has ' for ". On a problem, the content stays. */
bool board_try(struct board *board, const char *json);
void board_put(struct board *board, const char *json);
/* Draws, and returns when to draw again. */
uint64_t board_draw(struct board *board);

/* These draw first. The picture has '#' for opaque and '.' for clear, and '|' between rows. */
const char *board_picture(struct board *board);
struct box board_ink(struct board *board);
/* Fails unless the board looks as a new layer of @json does. */
void board_assert_like(struct board *board, const char *json);
