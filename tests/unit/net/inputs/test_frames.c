/* Whole frames without sync, from four Art-Net universes of one grey pixel. */
#include "tests/unit/net/inputs/rig.h"

#define FOUR_UNIVERSES "{'artnet': {'format': 'gray', 'universe_size': 1}}"

struct show {
	struct rig rig;
	char sent[5]; /* the picture of the frames so far */
	char level;
	uint64_t spacing_ms, pause_ms; /* after each packet, and after each frame too */
	unsigned torn;
};

static void show_start(struct show *show, uint64_t spacing_ms, uint64_t pause_ms)
{
	*show = (struct show){ .sent = "....", .spacing_ms = spacing_ms, .pause_ms = pause_ms };
	rig_start(&show->rig, FOUR_UNIVERSES);
}

/* Sends the universes that @order lists, and counts the frame if a part of it is ever seen alone.
 */
static void send_frame(struct show *show, const char *order)
{
	const char *shown = show->rig.layers[0];
	char before[sizeof(show->sent)], level[2] = { (char)('a' + show->level++ % 26) };
	bool torn = false;

	memcpy(before, show->sent, sizeof(before));
	for (const char *universe = order; *universe; universe++)
		show->sent[*universe - '0'] = *level;
	for (const char *universe = order; *universe; universe++) {
		rig_send(&show->rig, artnet(0, *universe - '0', level));
		rig_wait(&show->rig, show->spacing_ms);
		torn |= *shown && strcmp(shown, before) != 0 && strcmp(shown, show->sent) != 0;
	}
	show->torn += torn;
	rig_wait(&show->rig, show->pause_ms);
}

/* Sends the first @count of @universes, once they are shuffled. */
static void send_shuffled(struct show *show, const char *universes, size_t count, uint64_t *seed)
{
	char order[5] = { 0 };

	for (uint32_t i = 0; universes[i]; i++) {
		uint32_t other = random_below(seed, i + 1);

		order[i] = order[other];
		order[other] = universes[i];
	}
	order[count] = '\0';
	send_frame(show, order);
}

static void any_order_shows_each_frame_at_once_from_the_first(void **state)
{
	static const uint64_t paces[][2] = {
		{ 0, 20 }, { 0, 0 }, { 2, 12 }, { 5, 0 }, { 60, 900 }
	};

	for (uint64_t i = 0, seed = 1; i < 10 * ARRAY_LENGTH(paces); i++) {
		struct show show;

		show_start(&show, paces[i / 10][0], paces[i / 10][1]);
		for (unsigned frame = 1; frame <= 100; frame++) {
			send_shuffled(&show, "0123", 4, &seed);
			assert_shows(&show.rig, show.sent);
			assert_int_equal(show.rig.shows, frame);
		}
		assert_int_equal(show.torn, 0);
		rig_stop(&show.rig);
	}
}

static void a_sender_of_some_universes_is_waited_for_only_once(void **state)
{
	struct show show;
	uint64_t seed = 2;

	show_start(&show, 1, 18);
	send_frame(&show, "31");
	for (int i = 0; i < 100; i++) {
		send_shuffled(&show, "13", 2, &seed);
		assert_shows(&show.rig, show.sent);
	}
	assert_int_equal(show.torn, 0);
	rig_stop(&show.rig);
}

static void a_sender_of_only_what_changed_does_not_tear(void **state)
{
	struct show show;
	uint64_t seed = 3;

	show_start(&show, 1, 16);
	send_frame(&show, "0123");
	send_frame(&show, "2");
	send_frame(&show, "2");
	for (int i = 0; i < 1000; i++) {
		send_shuffled(&show, "0123", 1 + random_below(&seed, 4), &seed);
		assert_shows(&show.rig, show.sent);
	}
	assert_int_equal(show.torn, 0);
	rig_stop(&show.rig);
}

static void a_universe_that_stops_keeps_its_pixels_and_holds_nothing_up(void **state)
{
	struct show show;
	uint64_t seed = 4;

	show_start(&show, 0, 20);
	send_frame(&show, "0123");
	send_frame(&show, "310");
	for (int i = 0; i < 300; i++) {
		send_shuffled(&show, "013", 3, &seed);
		assert_shows(&show.rig, show.sent);
	}
	show.pause_ms = 0;
	send_frame(&show, "103");
	assert_shows(&show.rig, show.sent);
	assert_int_equal(show.torn, 0);
	rig_stop(&show.rig);
}

static void frames_are_whole_again_soon_after_a_lost_packet(void **state)
{
	static const struct {
		const char *order, *short_frame;
		uint64_t spacing_ms, pause_ms;
	} senders[] = {
		{ "0123", "123", 0, 20 }, { "0123", "3", 5, 0 },  { "0123", "123", 15, 0 },
		{ "3210", "10", 1, 16 },  { "2301", "01", 0, 8 }, { "0123", "013", 15, 0 }
	};

	for (size_t i = 0; i < ARRAY_LENGTH(senders); i++) {
		struct show show;

		show_start(&show, senders[i].spacing_ms, senders[i].pause_ms);
		for (int frame = 0; frame < 50; frame++) {
			send_frame(&show, frame == 10 ? senders[i].short_frame : senders[i].order);
			if (frame == 14)
				show.torn = 0;
		}
		if (show.torn)
			fail_msg("sender %zu still has %u torn frames", i, show.torn);
		assert_shows(&show.rig, show.sent);
		rig_stop(&show.rig);
	}
}

/* @packets has each one's universe, and its level, which is its sequence number too. */
static void send_numbered(struct rig *rig, const char *packets)
{
	for (; *packets; packets += 2)
		rig_send(rig, artnet(packets[1], packets[0] - '0', (char[]){ packets[1], '\0' }));
}

static void frames_that_overlap_or_lose_a_packet_are_told_apart_by_their_numbers(void **state)
{
	struct rig rig;

	rig_start(&rig, FOUR_UNIVERSES);
	send_numbered(&rig, "0a1a2a3a");
	send_numbered(&rig, "2b2c1b1c0b0c3b");
	rig_wait(&rig, 50);
	assert_shows(&rig, "aaaa");
	send_numbered(&rig, "3c");
	assert_shows(&rig, "cccc");
	send_numbered(&rig, "0d1d2d");
	rig_wait(&rig, 20);
	send_numbered(&rig, "3e2e1e0e");
	assert_shows(&rig, "eeee");
	assert_int_equal(rig.shows, 3);
	rig_stop(&rig);
}

static void numbers_that_part_ways_hold_frames_up_only_once(void **state)
{
	struct rig rig;

	rig_start(&rig, FOUR_UNIVERSES);
	send_numbered(&rig, "0a1a2a3a");
	for (int level = 'b'; level <= 'z'; level++) {
		send_numbered(&rig, (char[]){ '1', level, '\0' });
		rig_wait(&rig, 20);
		assert_int_equal(rig.layers[0][1], level < 'g' ? 'a' : level);
	}
	send_numbered(&rig, "3b0b1{2b");
	assert_shows(&rig, "b{bb");
	rig_stop(&rig);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(any_order_shows_each_frame_at_once_from_the_first),
		cmocka_unit_test(a_sender_of_some_universes_is_waited_for_only_once),
		cmocka_unit_test(a_sender_of_only_what_changed_does_not_tear),
		cmocka_unit_test(a_universe_that_stops_keeps_its_pixels_and_holds_nothing_up),
		cmocka_unit_test(frames_are_whole_again_soon_after_a_lost_packet),
		cmocka_unit_test(
			frames_that_overlap_or_lose_a_packet_are_told_apart_by_their_numbers),
		cmocka_unit_test(numbers_that_part_ways_hold_frames_up_only_once),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
