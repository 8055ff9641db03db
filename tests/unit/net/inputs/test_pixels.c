/* The protocols that address pixels: DDP, OPC and Flaschen-Taschen. */
#include "tests/unit/net/inputs/rig.h"

enum {
	DATA = 0x40,
	PUSH = 0x41,
};

static void ddp_waits_for_the_push_once_it_has_seen_one(void **state)
{
	struct rig rig;

	rig_start(&rig, "{'ddp': {}}");
	rig_send(&rig, ddp(DATA, 0x0B, 0, "abcd"));
	assert_shows(&rig, "abcd........");
	rig_send(&rig, ddp(PUSH | 0x10, 0x0B, 4, "efghijklmnop"));
	rig_send(&rig, ddp(DATA, 0x0B, 1, "B"));
	rig_wait(&rig, 2000);
	assert_shows(&rig, "abcdefghijkl");
	rig_send(&rig, ddp(PUSH, 0x0B, 5000, "beyond"));
	assert_shows(&rig, "aBcdefghijkl");

	rig_send(&rig, ddp(DATA, 0x0B, 2, "C"));
	rig.peer = peer_at("192.0.2.9:2");
	rig_send(&rig, ddp(PUSH, 0, 0, ""));
	assert_shows(&rig, "aBcdefghijkl");
	rig.peer = peer_at("192.0.2.1:2");
	rig_send(&rig, ddp(PUSH, 0, 0, ""));
	assert_shows(&rig, "aBCdefghijkl");
	rig_stop(&rig);
}

static void ddp_takes_the_types_of_real_senders_and_an_offset(void **state)
{
	static const struct {
		uint8_t type;
		const char *shown;
	} types[] = { { 0x00, "abc\1" },
		      { 0x0B, "abc\1def\xF0...." },
		      { 0x01, "abc\1" },
		      { 0x0A, "abc\1def\xF0...." },
		      { 0x23, "abc\1" },
		      { 0x8B, "abc\1def\xF0...." },
		      { 0x1B, "bcd\xFF\xFF\xFF......" },
		      { 0x9B, "bcd\xFF\xFF\xFF......" } };
	struct rig rig;

	rig_start(&rig, "{'ddp': {'format': 'GRAY', 'offset': 1000}}");
	for (size_t i = 0; i < ARRAY_LENGTH(types); i++) {
		rig_send(&rig, ddp(PUSH, types[i].type, 998, "--abc\1def\xF0"));
		assert_shows(&rig, types[i].shown);
	}
	rig_send(&rig, ddp(DATA, 0, 998, "--"));
	rig_send(&rig, ddp(DATA, 0, UINT32_MAX, "--"));
	assert_int_equal(rig_dropped(&rig, "out_of_range"), 2);
	rig_stop(&rig);
}

static void ddp_answers_discovery_but_not_without_end(void **state)
{
	struct rig rig;

	rig_start(&rig, "{'ddp': {}}");
	for (int i = 0; i < 15; i++)
		rig_send(&rig, with_byte(ddp(0x42, 0, 0, ""), 3, 251));
	assert_int_equal(rig.reply_count, 10);
	assert_int_equal(rig_dropped(&rig, "busy"), 5);
	assert_memory_equal(rig.replies[0].bytes, "\x45\0\0\xFB\0\0\0\0", 8);
	assert_int_equal(read_be16(rig.replies[0].bytes + 8), rig.replies[0].length - 10);
	assert_contains((char *)rig.replies[0].bytes + 10, "\"mod\":\"A sign called café\"");
	rig_wait(&rig, 1000);
	rig_send(&rig, with_byte(ddp(0x42, 0, 0, ""), 3, 251));
	assert_int_equal(rig.reply_count, 11);
	assert_int_equal(rig_senders(&rig), 0);
	rig_stop(&rig);
}

static void flaschen_places_pictures_on_their_layers(void **state)
{
	struct rig rig;

	rig_start(&rig, "{'flaschen': {'width': 2, 'height': 2}}");
	rig_send(&rig, BYTES("P6 1 1 255\nabc"));
	rig_send(&rig, BYTES("P6\n2 2\n#FT: -1 1\n255\n---def------"));
	assert_shows(&rig, "abc...def...");
	rig_send(&rig, BYTES("P6\n#FT: 0 0 7\n1 1 255\nghi\n0001 0000 0000\n\0"));
	rig_send(&rig, BYTES("P5 1 1 65535\njj1 1"));
	rig_send(&rig, BYTES("P5 1 1 255\nx-99999999999 99999999999"));
	assert_shows(&rig, "abcghidefjjj");
	assert_string_equal(rig.layers[7], "");
	rig_send(&rig, BYTES("P5 1 1 3\n\1 1 0 15"));
	assert_string_equal(rig.layers[15], "...UUU......");
	rig_wait(&rig, 15000);
	assert_string_equal(rig.layers[15], "");
	rig_stop(&rig);
}

static void a_flaschen_place_may_have_comments(void **state)
{
	struct rig rig;

	rig_start(&rig, "{'flaschen': {'width': 2, 'height': 2}}");
	rig_send(&rig, BYTES("P6 1 1 255\nabc\n1 # x\n# 7\r\n+1#y\n2 # z"));
	rig_send(&rig, BYTES("P6 1 1\n#FT: 1 0 2 # top right\n255\ndef# no place\n"));
	rig_send(&rig, BYTES("P6 1 1 255\nghi\n#FT: 0 1 2\n"));
	assert_string_equal(rig.layers[2], "...defghiabc");
	rig_stop(&rig);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(ddp_waits_for_the_push_once_it_has_seen_one),
		cmocka_unit_test(ddp_takes_the_types_of_real_senders_and_an_offset),
		cmocka_unit_test(ddp_answers_discovery_but_not_without_end),
		cmocka_unit_test(flaschen_places_pictures_on_their_layers),
		cmocka_unit_test(a_flaschen_place_may_have_comments),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
