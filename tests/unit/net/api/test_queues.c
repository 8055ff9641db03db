#include "tests/unit/unit.h"

#include "daemon/net/api/acks.h"
#include "daemon/net/api/outbox.h"

static void only_the_frame_that_is_held_is_acknowledged(void **state)
{
	struct acks acks = { 0 };

	acks_expect(&acks, (struct ack){ 10, 1 });
	acks_expect(&acks, (struct ack){ 10, 2 });
	acks_expect(&acks, (struct ack){ 12, 3 });
	acks_expect(&acks, (struct ack){ 13, 4 });
	acks_expect(&acks, (struct ack){ 15, 5 });

	assert_int_equal(acks_settle(&acks, 9), 0);
	assert_int_equal(acks_settle(&acks, 11), 2);
	assert_int_equal(acks_settle(&acks, 11), 0);
	assert_int_equal(acks_settle(&acks, 14), 4);
	assert_int_equal(acks_settle(&acks, 99), 5);
	acks_clear(&acks);
}

static void a_long_flood_keeps_its_last_frame_in_bounded_memory(void **state)
{
	struct acks acks = { 0 };

	for (uint64_t frame = 1; frame <= 100000; frame++)
		acks_expect(&acks, (struct ack){ frame + 7, frame });
	assert_in_range(acks.capacity, 1, 1 << 14);
	assert_int_equal(acks_settle(&acks, 100007), 100000);
	acks_clear(&acks);
}

static void messages_leave_the_outbox_whole_and_in_order(void **state)
{
	uint64_t seed = 2, sent_lengths = 3, taken_lengths = 3;
	struct outbox outbox = { 0 };
	struct session_message message;
	unsigned sent = 0, taken = 0;
	char text[3000];

	for (int step = 0; step < 5000; step++) {
		if (random_below(&seed, 2)) {
			memset(text, (int)(sent++ % 100), sizeof(text));
			outbox_push(&outbox, text, random_below(&sent_lengths, sizeof(text)));
		} else if (outbox_take(&outbox, &message)) {
			memset(text, (int)(taken++ % 100), sizeof(text));
			assert_int_equal(message.length,
					 random_below(&taken_lengths, sizeof(text)));
			assert_memory_equal(message.bytes, text, message.length);
			memset(message.bytes - SESSION_HEADROOM, 0xFF,
			       SESSION_HEADROOM + message.length);
		} else {
			assert_int_equal(taken, sent);
		}
	}
	outbox_clear(&outbox);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(only_the_frame_that_is_held_is_acknowledged),
		cmocka_unit_test(a_long_flood_keeps_its_last_frame_in_bounded_memory),
		cmocka_unit_test(messages_leave_the_outbox_whole_and_in_order),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
