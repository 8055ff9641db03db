#include "tests/unit/unit.h"

#include "daemon/base/limits.h"
#include "daemon/base/memory.h"
#include "daemon/net/http/inbox.h"

static void test_pieces_make_the_whole(void **state)
{
	static uint8_t whole[300000];
	struct budget budget = { 0 };
	struct inbox inbox = { .budget = &budget, .noun = "body" };
	struct problem problem;
	uint64_t seed = 1;

	for (size_t i = 0; i < sizeof(whole); i++)
		whole[i] = (uint8_t)random_below(&seed, 256);
	for (int round = 0; round < 20; round++) {
		size_t length = random_below(&seed, sizeof(whole));

		while (inbox.length < length) {
			size_t piece = random_below(&seed, (uint32_t)(length - inbox.length + 1));

			assert_true(inbox_append(&inbox, whole + inbox.length, piece, &problem));
		}
		assert_memory_equal(inbox_bytes(&inbox), whole, length);
		inbox_recycle(&inbox);
	}
	inbox_clear(&inbox);
	assert_int_equal(budget.spent, 0);
}

static void test_only_a_frame_sized_buffer_is_kept(void **state)
{
	struct budget budget = { 0 };
	struct inbox inbox = { .budget = &budget, .noun = "message" };
	struct problem problem;

	assert_true(inbox_reserve(&inbox, LIMIT_PIXELS * 4, &problem));
	inbox_recycle(&inbox);
	assert_int_equal(inbox.capacity, LIMIT_PIXELS * 4);

	assert_true(inbox_reserve(&inbox, LIMIT_BODY_BYTES, &problem));
	assert_false(inbox_reserve(&inbox, LIMIT_BODY_BYTES + 1, &problem));
	assert_int_equal(problem.kind, PROBLEM_TOO_LARGE);
	assert_contains(problem.detail, "message is over the limit of 16 MiB");
	inbox_recycle(&inbox);
	assert_null(inbox.bytes);
	assert_int_equal(budget.spent, 0);
}

static void test_a_trickle_is_no_progress(void **state)
{
	static const uint8_t piece[4096];
	struct budget budget = { 0 };
	struct inbox inbox = { .budget = &budget, .noun = "body" };
	struct problem problem;

	assert_true(inbox_append(&inbox, piece, sizeof(piece) - 1, &problem));
	assert_false(inbox_made_progress(&inbox));
	assert_true(inbox_append(&inbox, piece, 1, &problem));
	assert_true(inbox_made_progress(&inbox));
	assert_false(inbox_made_progress(&inbox));

	assert_true(inbox_reserve(&inbox, LIMIT_BODY_BYTES, &problem));
	assert_true(inbox_append(&inbox, piece, sizeof(piece), &problem));
	assert_false(inbox_made_progress(&inbox));
	inbox_clear(&inbox);
}

static void test_greedy_holders_stay_within_the_budget(void **state)
{
	struct budget budget = { 0 };
	struct problem problem;
	size_t total = 0;

	for (int holder = 0; holder < LIMIT_CONNECTIONS; holder++) {
		size_t share = LIMIT_BODY_BYTES;

		while (!budget_claim(&budget, 0, share, &problem)) {
			assert_int_equal(problem.kind, PROBLEM_UNAVAILABLE);
			share -= BUDGET_SMALL_BYTES;
		}
		assert_true(share >= BUDGET_SMALL_BYTES);
		total += share;
	}
	assert_in_range(total, BUDGET_BYTES - (1 << 20), BUDGET_BYTES);
	assert_true(budget_is_tight(&budget));

	size_t overdraft = 0;
	budget_record(&budget, &overdraft, 1 << 20);
	assert_false(budget_admits(&budget, BUDGET_SMALL_BYTES, NULL));
	assert_true(budget_admits(&budget, BUDGET_TINY_BYTES, NULL));
	budget_record(&budget, &overdraft, 0);
	assert_int_equal(budget.spent, total);

	budget_release(&budget, LIMIT_BODY_BYTES);
	budget_release(&budget, LIMIT_BODY_BYTES);
	assert_true(budget_claim(&budget, 0, LIMIT_BODY_BYTES, &problem));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_pieces_make_the_whole),
		cmocka_unit_test(test_only_a_frame_sized_buffer_is_kept),
		cmocka_unit_test(test_a_trickle_is_no_progress),
		cmocka_unit_test(test_greedy_holders_stay_within_the_budget),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
