/* sACN and Art-Net, on two universes of two grey pixels. */
#include "tests/unit/net/inputs/rig.h"

#define TWO_UNIVERSES "'format': 'gray', 'universe_size': 2"
#define UNCHECKED_SACN "{'sacn': {" TWO_UNIVERSES ", 'sequence_check': false}}"

static const struct sacn low = { 1, 100 }, equal = { 2, 100 }, high = { 3, 101 };

static void send_frame(struct rig *rig, struct sacn header, const char *levels)
{
	rig_send(rig, sacn(header, 1, levels));
	rig_send(rig, sacn(header, 2, levels + 2));
}

static void a_frame_is_shown_whole_or_when_no_more_of_it_comes(void **state)
{
	struct rig rig;

	rig_start(&rig, UNCHECKED_SACN);
	send_frame(&rig, low, "abcd");
	send_frame(&rig, low, "efgh");
	assert_int_equal(rig.shows, 2);
	rig_send(&rig, sacn(low, 1, "ij"));
	assert_shows(&rig, "efgh");
	rig_send(&rig, sacn(low, 1, "k"));
	assert_shows(&rig, "ijgh");
	rig_wait(&rig, 10);
	assert_shows(&rig, "kjgh");
	rig_stop(&rig);
}

static void late_packets_are_dropped_for_each_universe(void **state)
{
	static const struct {
		uint8_t sequence;
		bool taken;
	} steps[] = { { 255, true }, { 255, false }, { 0, true }, { 237, false }, { 236, true } };
	struct rig rig;

	rig_start(&rig, "{'sacn': {" TWO_UNIVERSES "}}");
	for (size_t i = 0; i < ARRAY_LENGTH(steps); i++) {
		unsigned before = rig.shows;

		send_frame(&rig, (struct sacn){ .sequence = steps[i].sequence }, "abcd");
		assert_int_equal(rig.shows - before, steps[i].taken);
	}
	assert_int_equal(rig_dropped(&rig, "sequence"), 4);
	rig_stop(&rig);
}

static void priority_is_by_universe_and_termination_hands_over_without_a_blink(void **state)
{
	struct sacn end = { high.source, .options = 0x40 };
	struct rig rig;

	rig_start(&rig, UNCHECKED_SACN);
	send_frame(&rig, low, "aaaa");
	send_frame(&rig, equal, "bbbb");
	rig_send(&rig, sacn(high, 2, "cc"));
	rig_wait(&rig, 1);
	send_frame(&rig, low, "AAAA");
	rig_wait(&rig, 100);
	assert_shows(&rig, "AAcc");
	rig_send(&rig, sacn(end, 2, "--"));
	assert_int_equal(rig_senders(&rig), 2);
	assert_shows(&rig, "AAAA");
	send_frame(&rig, low, "dddd");
	assert_shows(&rig, "dddd");

	for (end.source = 3; end.source > 0; end.source--)
		send_frame(&rig, end, "----");
	assert_shows(&rig, "");
	assert_int_equal(rig_senders(&rig), 0);
	rig_stop(&rig);
}

static void a_universe_that_its_holder_no_longer_sends_can_be_taken(void **state)
{
	struct rig rig;

	rig_start(&rig, "{'sacn': {" TWO_UNIVERSES ", 'sequence_check': false, 'timeout': 60}}");
	send_frame(&rig, high, "aaaa");
	rig_wait(&rig, 2000);
	rig_send(&rig, sacn(high, 1, "bb"));
	rig_wait(&rig, 499);
	send_frame(&rig, low, "cccc");
	assert_shows(&rig, "bbaa");
	rig_wait(&rig, 1);
	assert_shows(&rig, "bbcc");
	rig_stop(&rig);
}

static void frames_wait_only_while_syncs_arrive(void **state)
{
	struct sacn synced = { 1, 100, .sync_universe = 9 };
	struct rig rig;

	rig_start(&rig, UNCHECKED_SACN);
	send_frame(&rig, synced, "aaaa");
	assert_shows(&rig, "aaaa");
	rig_send(&rig, sacn_sync(1, 9));
	send_frame(&rig, synced, "bbbb");
	send_frame(&rig, (struct sacn){ 2, 50, .sync_universe = 9 }, "----");
	rig_send(&rig, sacn_sync(2, 9));
	rig_send(&rig, sacn_sync(1, 8));
	rig_wait(&rig, 1000);
	assert_shows(&rig, "aaaa");
	rig_send(&rig, sacn_sync(7, 9));
	assert_shows(&rig, "bbbb");

	rig_wait(&rig, 1000);
	send_frame(&rig, synced, "cccc");
	rig_wait(&rig, 1499);
	assert_shows(&rig, "bbbb");
	rig_wait(&rig, 1);
	assert_shows(&rig, "cccc");
	rig_send(&rig, sacn_sync(1, 9));
	send_frame(&rig, low, "dddd");
	assert_shows(&rig, "dddd");
	rig_stop(&rig);
}

static void artnet_counts_from_0_and_waits_for_artsync(void **state)
{
	struct rig rig;

	rig_start(&rig, "{'artnet': {" TWO_UNIVERSES "}}");
	rig_send(&rig, artnet(0, 0, "ab"));
	rig_send(&rig, artnet(5, 1, "cd"));
	rig_send(&rig, artnet(4, 1, "--"));
	rig_send(&rig, BYTES("Art-Net\0\0\x52\0\x0E\0\0"));
	rig_send(&rig, artnet(0, 0, "AB"));
	rig_send(&rig, artnet(6, 1, "C"));
	assert_shows(&rig, "abcd");
	rig_send(&rig, BYTES("Art-Net\0\0\x52\0\x0E\0\0"));
	assert_shows(&rig, "ABCd");
	rig_stop(&rig);
}

static void an_rgbw_pixel_may_straddle_universes(void **state)
{
	struct rig rig;

	rig_start(&rig, "{'artnet': {'format': 'rgbw', 'width': 2, 'universe_size': 6}}");
	rig_send(&rig, artnet(0, 1, "f\2"));
	rig_send(&rig, artnet(0, 0, "abc\1de"));
	assert_shows(&rig, "bcdfgh");
	rig_stop(&rig);
}

static void artpoll_replies_list_every_universe_within_its_subnet(void **state)
{
	static const struct {
		uint8_t net, subnet, count, universes[4];
	} expected[] = { { 0, 15, 1, { 0xFF } }, { 1, 0, 4, { 0, 1, 2, 3 } }, { 1, 0, 1, { 4 } } };
	struct rig rig;

	rig_start(&rig, "{'artnet': {'universe': 255, 'universe_size': 2}}");
	rig_send(&rig, BYTES("Art-Net\0\0\x20\0\x0E\0\0"));
	assert_int_equal(rig.reply_count, ARRAY_LENGTH(expected));
	for (size_t i = 0; i < ARRAY_LENGTH(expected); i++) {
		const uint8_t *reply = rig.replies[i].bytes;

		assert_int_equal(rig.replies[i].length, 239);
		assert_memory_equal(reply, "Art-Net\0\0\x21\0\0\0\0\x36\x19", 16);
		assert_int_equal(reply[18], expected[i].net);
		assert_int_equal(reply[19], expected[i].subnet);
		assert_string_equal((const char *)reply + 26, "A sign called caf");
		assert_string_equal((const char *)reply + 44, "A sign called café");
		assert_int_equal(read_be16(reply + 172), expected[i].count);
		assert_int_equal(reply[173 + expected[i].count], 0x80);
		assert_memory_equal(reply + 190, expected[i].universes, 4);
		assert_int_equal(reply[211], i + 1);
	}
	rig_stop(&rig);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_frame_is_shown_whole_or_when_no_more_of_it_comes),
		cmocka_unit_test(late_packets_are_dropped_for_each_universe),
		cmocka_unit_test(
			priority_is_by_universe_and_termination_hands_over_without_a_blink),
		cmocka_unit_test(a_universe_that_its_holder_no_longer_sends_can_be_taken),
		cmocka_unit_test(frames_wait_only_while_syncs_arrive),
		cmocka_unit_test(artnet_counts_from_0_and_waits_for_artsync),
		cmocka_unit_test(an_rgbw_pixel_may_straddle_universes),
		cmocka_unit_test(artpoll_replies_list_every_universe_within_its_subnet),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
