#include "daemon/base/memory.h"
#include "daemon/content/text/errand.h"
#include "daemon/content/text/loader.h"
#include "tests/unit/content/text/board.h"

#define SANS "{'text': 'Wavy', 'font': 'sans'}"

struct shop {
	struct board *board;
	uv_loop_t loop;
	struct font_loader loader;
	struct font_errand errand;
	unsigned returns;
};

static void ignore_loader(struct font_loader *loader)
{
}

static void count_return(struct font_errand *errand)
{
	CONTAINER_OF(errand, struct shop, errand)->returns++;
}

static void shop_open(struct shop *shop, struct board *board)
{
	*shop = (struct shop){ board };
	uv_loop_init(&shop->loop);
	font_loader_init(&shop->loader, &shop->loop, ignore_loader);
	fonts_use_loader(board->fonts, &shop->loader);
}

static void shop_close(struct shop *shop)
{
	font_errand_clear(&shop->errand);
	assert_int_equal(uv_loop_close(&shop->loop), 0);
}

static bool attempt(struct shop *shop, const char *json)
{
	font_errand_open(&shop->errand, shop->board->fonts);

	bool valid = board_try(shop->board, json);

	font_errand_close(shop->board->fonts);
	return valid;
}

static void run_errand(struct shop *shop)
{
	unsigned before = shop->returns;

	assert_true(font_errand_is_needed(&shop->errand));
	font_errand_run(&shop->errand, count_return);
	assert_int_equal(shop->returns, before);
	uv_run(&shop->loop, UV_RUN_DEFAULT);
	assert_int_equal(shop->returns, before + 1);
}

static void a_font_file_is_read_between_two_attempts(void **state)
{
	struct board *board = *state;
	struct shop shop;

	shop_open(&shop, board);
	assert_true(attempt(&shop, "{'text': 'Quick'}"));
	assert_false(attempt(&shop, SANS));
	board_assert_like(board, "{'text': 'Quick'}");
	run_errand(&shop);
	assert_true(attempt(&shop, SANS));

	/* Another set of fonts has not seen the errand's glyphs. */
	void *other;

	board_set_up(&other);
	board_put(other, SANS);
	assert_string_equal(board_picture(board), board_picture(other));
	board_tear_down(&other);

	font_errand_clear(&shop.errand);
	assert_true(attempt(&shop, SANS));
	shop_close(&shop);
}

static void a_refusal_keeps_its_cause(void **state)
{
	const char *huge = "{'font': 'sans', 'size': 256, 'text': 'ABCDEFGHIJKLMNOPQRSTUVWXYZ"
			   "abcdefghijklmnopqrstuvwxyz0123456789ÀÁÂÃÄÅÆÇÈÉÊËÑÒÓÔÕÖØÙÚÛÜÝŒŴ@%&'}";
	struct board *board = *state;
	struct shop shop;

	shop_open(&shop, board);
	assert_false(attempt(&shop, huge));
	run_errand(&shop);
	assert_false(attempt(&shop, huge));
	assert_false(font_errand_is_needed(&shop.errand));
	assert_contains(board->problem.detail, "more than 2 MB");
	shop_close(&shop);
}

static void the_fonts_may_be_let_go_of_meanwhile(void **state)
{
	struct board *board = *state;
	struct shop shop;

	shop_open(&shop, board);
	assert_false(attempt(&shop, SANS));
	fonts_free(board->fonts);
	board->fonts = NULL;
	run_errand(&shop);
	shop_close(&shop);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		board_test(a_font_file_is_read_between_two_attempts),
		board_test(a_refusal_keeps_its_cause),
		board_test(the_fonts_may_be_let_go_of_meanwhile),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
