/* Who has the layer, and what stays when a sender goes. A picture is four grey pixels. */
#include "tests/unit/net/inputs/rig.h"

#define PATIENT "'format': 'gray', 'timeout': 60"

static void send_from(struct rig *rig, uint16_t port, struct datagram datagram)
{
	rig->peer.port = port;
	rig_send(rig, datagram);
}

static struct datagram opc(const char *levels)
{
	char message[16] = { [3] = (char)strlen(levels) };

	snprintf(message + OPC_HEADER_BYTES, sizeof(message) - OPC_HEADER_BYTES, "%s", levels);
	return datagram_of(message, OPC_HEADER_BYTES + strlen(levels));
}

static void hang_up(struct rig *rig, uint16_t port)
{
	rig->peer.port = port;
	receiver_hang_up(rig->receiver, &rig->peer, rig->now_ms);
	rig_wait(rig, 0);
}

static void delete_layer(struct rig *rig)
{
	rig->layers[0][0] = '\0';
}

static void a_sender_holds_the_layer_against_a_crowd_while_it_sends(void **state)
{
	struct rig rig;

	rig_start(&rig, "{'opc': {" PATIENT "}}");
	for (uint16_t port = 2; port < 100; port++) {
		send_from(&rig, 1, opc("aaaa"));
		send_from(&rig, port, opc("bb"));
		rig_wait(&rig, 999);
		assert_shows(&rig, "aaaa");
	}
	assert_int_equal(rig_dropped(&rig, "outranked"), 98);
	assert_int_equal(rig_senders(&rig), ROSTER_MAX_SENDERS);
	send_from(&rig, 1, opc("AAAA"));
	rig_wait(&rig, 59999);
	assert_shows(&rig, "AAAA");
	send_from(&rig, 200, opc("cc"));
	assert_shows(&rig, "cc..");
	rig_wait(&rig, 60000);
	assert_shows(&rig, "");
	assert_true(receiver_tick(rig.receiver, rig.now_ms) == MOMENT_NEVER);
	rig_stop(&rig);
}

static void the_last_picture_that_came_within_the_second_shows_after_it(void **state)
{
	struct rig rig;

	rig_start(&rig, "{'ddp': {" PATIENT "}}");
	send_from(&rig, 1, ddp(0x41, 0, 0, "aaaa"));
	rig_wait(&rig, 300);
	send_from(&rig, 2, ddp(0x41, 0, 0, "bbbb"));
	rig_wait(&rig, 300);
	send_from(&rig, 3, ddp(0x40, 0, 0, "cc"));
	send_from(&rig, 3, ddp(0x41, 0, 2, "dd"));
	rig_wait(&rig, 399);
	assert_shows(&rig, "aaaa");
	rig_wait(&rig, 1);
	assert_shows(&rig, "ccdd");
	rig_wait(&rig, 5000);
	assert_shows(&rig, "ccdd");
	rig_stop(&rig);
}

static void a_handover_within_a_frame_waits_for_its_end(void **state)
{
	struct rig rig;

	rig_start(&rig, "{'artnet': {" PATIENT ", 'universe_size': 2}}");
	send_from(&rig, 1, artnet(0, 0, "aa"));
	rig_wait(&rig, 3);
	send_from(&rig, 1, artnet(0, 1, "aa"));
	rig_wait(&rig, 998);
	send_from(&rig, 2, artnet(0, 1, "bb"));
	rig_wait(&rig, 3);
	assert_shows(&rig, "aaaa");
	send_from(&rig, 2, artnet(0, 0, "bb"));
	assert_shows(&rig, "bbbb");
	rig_stop(&rig);
}

static void a_sender_that_restarts_on_its_port_may_count_from_the_start(void **state)
{
	struct rig rig;

	rig_start(&rig, "{'artnet': {" PATIENT "}}");
	rig_send(&rig, artnet(9, 0, "aaaa"));
	rig_wait(&rig, 1000);
	rig_send(&rig, artnet(1, 0, "bbbb"));
	assert_shows(&rig, "bbbb");
	rig_stop(&rig);
}

static void a_connection_for_each_frame_shows_them_all_until_the_timeout(void **state)
{
	struct rig rig;

	rig_start(&rig, "{'opc': {" PATIENT "}}");
	for (uint16_t port = 1; port < 100; port++) {
		const char *levels = port % 2 ? "aaaa" : "bbbb";

		send_from(&rig, port, opc(levels));
		hang_up(&rig, port);
		rig_wait(&rig, 20);
		assert_shows(&rig, levels);
	}
	assert_int_equal(rig_senders(&rig), 1);
	rig_wait(&rig, 59979);
	assert_shows(&rig, "aaaa");
	rig_wait(&rig, 1);
	assert_shows(&rig, "");
	rig_stop(&rig);
}

static void of_connections_that_overlap_the_last_frame_stays(void **state)
{
	static const char *const frames[] = { "aaaa", "bbbb", "cccc" };
	struct rig rig;

	rig_start(&rig, "{'opc': {" PATIENT "}}");
	for (uint16_t port = 0; port < 3; port++) {
		send_from(&rig, port, opc(frames[port]));
		rig_wait(&rig, 1);
	}
	for (uint16_t port = 3; port-- > 0;)
		hang_up(&rig, port);
	assert_shows(&rig, "cccc");
	rig_wait(&rig, 5000);
	assert_shows(&rig, "cccc");
	rig_stop(&rig);
}

static void a_closed_stream_gives_the_sign_back_after_the_usual_timeout(void **state)
{
	struct rig rig;

	rig_start(&rig, "{'opc': {" PATIENT "}}");
	send_from(&rig, 1, opc("aaaa"));
	send_from(&rig, 1, opc("bbbb"));
	hang_up(&rig, 1);
	rig_wait(&rig, 2499);
	assert_shows(&rig, "bbbb");
	rig_wait(&rig, 1);
	assert_shows(&rig, "");
	rig_stop(&rig);
}

static void flaschen_senders_share_a_layer_and_each_area_goes_with_its_own(void **state)
{
	struct rig rig;

	rig_start(&rig, "{'flaschen': {}}");
	for (int i = 0; i < 5; i++) {
		send_from(&rig, 1, BYTES("P5 2 1 255\naa"));
		send_from(&rig, 2, BYTES("P5 2 1 255\nbb 2"));
		assert_shows(&rig, "aaaaaabbbbbb");
		rig_wait(&rig, 500);
	}
	send_from(&rig, 2, BYTES("P5 2 1 255\ncc 1"));
	assert_shows(&rig, "aaaaaacccbbb");
	assert_int_equal(rig_dropped(&rig, "outranked"), 0);
	rig_wait(&rig, 500);
	assert_shows(&rig, "aaaccccccbbb");
	rig_wait(&rig, 14000);
	assert_shows(&rig, "...ccccccbbb");
	rig_wait(&rig, 500);
	assert_shows(&rig, "");
	rig_stop(&rig);
}

static void flaschen_scripts_draw_on_one_picture_but_streams_do_not_take_turns(void **state)
{
	struct rig rig;

	rig_start(&rig, "{'flaschen': {'width': 2}}");
	send_from(&rig, 1, BYTES("P5 2 1 255\naa"));
	for (uint16_t port = 2; port < 100; port++) {
		send_from(&rig, port, port % 2 ? BYTES("P5 1 1 255\nb") : BYTES("P5 1 1 255\nc"));
		assert_shows(&rig, port % 2 ? "bbbaaa" : "cccaaa");
		rig_wait(&rig, 400);
	}
	for (int i = 0; i < 3; i++) {
		send_from(&rig, 100, BYTES("P5 2 1 255\ndd"));
		send_from(&rig, 101, BYTES("P5 2 1 255\nee"));
		send_from(&rig, 100, BYTES("P5 2 1 255\ndd"));
		assert_shows(&rig, "eeeeee");
	}
	rig_stop(&rig);
}

static void a_held_picture_stays_until_another_takes_over(void **state)
{
	struct rig rig;

	rig_start(&rig, "{'opc': {'format': 'gray', 'hold': true}}");
	send_from(&rig, 1, opc("----"));
	send_from(&rig, 1, opc("aaaa"));
	hang_up(&rig, 1);
	rig_wait(&rig, 1000000);
	assert_shows(&rig, "aaaa");
	assert_int_equal(rig_senders(&rig), 0);
	assert_true(receiver_tick(rig.receiver, rig.now_ms) == MOMENT_NEVER);
	send_from(&rig, 1, opc("A"));
	assert_shows(&rig, "Aaaa");
	rig_wait(&rig, 1000000);
	send_from(&rig, 2, opc("b"));
	assert_shows(&rig, "b...");
	send_from(&rig, 2, opc("bbbb"));
	rig_wait(&rig, 1000000);
	delete_layer(&rig);
	send_from(&rig, 2, opc("B"));
	assert_shows(&rig, "B...");
	rig_stop(&rig);
}

static void a_held_picture_outlasts_termination_but_not_deletion(void **state)
{
	struct sacn first = { 1, 200 }, end = { 1, .options = 0x40 }, second = { 2, 1 };
	struct rig rig;

	rig_start(&rig, "{'sacn': {'format': 'gray', 'universe_size': 1, 'hold': true}}");
	rig_send(&rig, sacn(first, 1, "a"));
	rig_send(&rig, sacn(first, 2, "a"));
	rig_send(&rig, sacn(end, 1, "-"));
	rig_send(&rig, sacn(end, 2, "-"));
	rig_send(&rig, sacn(second, 2, "b"));
	rig_wait(&rig, 1000000);
	assert_shows(&rig, "ab..");
	delete_layer(&rig);
	rig_send(&rig, sacn(first, 3, "c"));
	rig_wait(&rig, 100);
	assert_shows(&rig, "..c.");
	rig_stop(&rig);
}

static void only_a_frame_brings_a_deleted_layer_back(void **state)
{
	struct rig rig;

	rig_start(&rig, "{'artnet': {'format': 'gray', 'universe_size': 2}}");
	send_from(&rig, 1, artnet(0, 0, "aa"));
	rig_wait(&rig, 2000);
	send_from(&rig, 2, artnet(0, 1, "bb"));
	rig_wait(&rig, 100);
	assert_shows(&rig, "aabb");
	delete_layer(&rig);
	rig_wait(&rig, 1000);
	assert_shows(&rig, "");
	send_from(&rig, 2, artnet(0, 1, "B"));
	assert_shows(&rig, "..Bb");
	rig_stop(&rig);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_sender_holds_the_layer_against_a_crowd_while_it_sends),
		cmocka_unit_test(the_last_picture_that_came_within_the_second_shows_after_it),
		cmocka_unit_test(a_handover_within_a_frame_waits_for_its_end),
		cmocka_unit_test(a_sender_that_restarts_on_its_port_may_count_from_the_start),
		cmocka_unit_test(a_connection_for_each_frame_shows_them_all_until_the_timeout),
		cmocka_unit_test(of_connections_that_overlap_the_last_frame_stays),
		cmocka_unit_test(a_closed_stream_gives_the_sign_back_after_the_usual_timeout),
		cmocka_unit_test(flaschen_senders_share_a_layer_and_each_area_goes_with_its_own),
		cmocka_unit_test(
			flaschen_scripts_draw_on_one_picture_but_streams_do_not_take_turns),
		cmocka_unit_test(a_held_picture_stays_until_another_takes_over),
		cmocka_unit_test(a_held_picture_outlasts_termination_but_not_deletion),
		cmocka_unit_test(only_a_frame_brings_a_deleted_layer_back),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
