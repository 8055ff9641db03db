/* Bad packets and bad configurations. */
#include "tests/unit/net/inputs/rig.h"

static const char *const inputs[INPUT_PROTOCOLS] = {
	"{'ddp': {}}",
	"{'sacn': {'universe_size': 5}}",
	"{'artnet': {'universe_size': 5}}",
	"{'opc': {}}",
	"{'flaschen': {}}",
};

enum {
	DDP,
	SACN,
	ARTNET,
	OPC,
	FLASCHEN
};

static struct datagram good(size_t protocol)
{
	const struct datagram all[] = { ddp(0x41, 0x0B, 0, "abcdef"),
					sacn((struct sacn){ 0 }, 3, "abcdef"),
					artnet(0, 2, "abcdef"), BYTES("\0\0\0\6abcdef"),
					BYTES("P6\n#FT: 1 0 0\n2 1 255\nabcdef") };

	return all[protocol];
}

static void a_bad_packet_is_counted_by_its_reason_and_leaves_no_trace(void **state)
{
	static const struct {
		size_t protocol, offset;
		uint8_t value;
		const char *reason;
	} faults[] = {
		{ DDP, 0, 0x81, "foreign" },        { DDP, 0, 0x49, "unsupported" },
		{ DDP, 2, 0x0C, "unsupported" },    { DDP, 3, 250, "unsupported" },
		{ SACN, 4, 'a', "foreign" },        { SACN, 21, 8, "unsupported" },
		{ SACN, 43, 3, "malformed" },       { SACN, 108, 201, "malformed" },
		{ SACN, 112, 0x80, "preview" },     { SACN, 114, 0, "out_of_range" },
		{ SACN, 114, 4, "out_of_range" },   { SACN, 123, 2, "malformed" },
		{ SACN, 124, 0, "malformed" },      { SACN, 125, 0xDD, "unsupported" },
		{ ARTNET, 7, '!', "foreign" },      { ARTNET, 9, 0x21, "unsupported" },
		{ ARTNET, 15, 1, "out_of_range" },  { ARTNET, 16, 2, "malformed" },
		{ OPC, 0, 2, "out_of_range" },      { OPC, 1, 255, "unsupported" },
		{ FLASCHEN, 0, 'G', "foreign" },    { FLASCHEN, 1, '3', "unsupported" },
		{ FLASCHEN, 8, 'x', "malformed" },  { FLASCHEN, 14, '0', "malformed" },
		{ FLASCHEN, 14, '1', "malformed" }, { FLASCHEN, 16, '9', "short" },
	};

	for (size_t i = 0; i < ARRAY_LENGTH(faults); i++) {
		struct rig rig;

		rig_start(&rig, inputs[faults[i].protocol]);
		rig_send(&rig,
			 with_byte(good(faults[i].protocol), faults[i].offset, faults[i].value));
		if (rig_dropped(&rig, faults[i].reason) != 1 || rig.shows || rig_senders(&rig))
			fail_msg("fault %zu is not dropped as %s", i, faults[i].reason);
		rig_stop(&rig);
	}
}

static void every_cut_is_short(void **state)
{
	for (size_t protocol = 0; protocol < INPUT_PROTOCOLS; protocol++) {
		struct datagram whole = good(protocol), cut = whole;
		struct rig rig;

		rig_start(&rig, inputs[protocol]);
		for (cut.length = 0; cut.length < whole.length; cut.length++)
			rig_send(&rig, cut);
		assert_int_equal(rig_dropped(&rig, "short"), whole.length);
		assert_int_equal(rig.shows, 0);
		rig_send(&rig, whole);
		rig_wait(&rig, 100);
		assert_int_equal(rig.shows, 1);
		rig_stop(&rig);
	}
}

static void after_any_damage_everything_goes_with_the_senders(void **state)
{
	uint64_t seed = 6;

	for (size_t protocol = 0; protocol < INPUT_PROTOCOLS; protocol++) {
		struct rig rig;

		rig_start(&rig, inputs[protocol]);
		for (int i = 0; i < 10000; i++) {
			struct datagram datagram = good(protocol);

			for (uint32_t faults = random_below(&seed, 4); faults > 0; faults--)
				datagram.bytes[random_below(&seed, datagram.length)] ^=
					1 << random_below(&seed, 8);
			rig.peer.port = random_below(&seed, 40);
			rig_send(&rig, datagram);
			rig_wait(&rig, random_below(&seed, 300));
		}
		assert_true(rig.shows > 10);
		rig_wait(&rig, 15000);
		for (size_t i = 0; i < INPUT_MAX_LAYERS; i++)
			assert_string_equal(rig.layers[i], "");
		assert_true(receiver_tick(rig.receiver, rig.now_ms) == MOMENT_NEVER);
		rig_stop(&rig);
	}
}

static void allow_takes_both_families(void **state)
{
	static const char *const allowed[] = { "192.0.2.128", "[::ffff:192.0.2.255]", "10.0.0.1",
					       "[fdff::1]", "198.51.100.7" };
	static const char *const refused[] = { "192.0.2.127", "10.0.0.2", "[fe00::1]",
					       "[::192.0.2.128]", "253.0.0.1" };
	struct rig rig;

	rig_start(&rig, "{'ddp': {'allow': ['192.0.2.130/25', '10.0.0.1', 'fc00::/7', "
			"'::ffff:198.51.100.0/120']}}");
	for (size_t i = 0; i < ARRAY_LENGTH(allowed); i++) {
		rig.peer = peer_at(allowed[i]);
		rig_send(&rig, good(DDP));
		assert_int_equal(rig_dropped(&rig, "not_allowed"), i);
		rig.peer = peer_at(refused[i]);
		rig_send(&rig, good(DDP));
		assert_int_equal(rig_dropped(&rig, "not_allowed"), i + 1);
	}
	rig_stop(&rig);
}

static void a_bad_configuration_is_told_what_would_be_right(void **state)
{
	static const char *const examples[][2] = {
		{ "{'artnett': {}}", "\"artnet\"" },
		{ "{'ddp': {'universe': 1}}", "universe" },
		{ "{'ddp': {'listen': 'pi'}}", "inputs.ddp.listen: \"pi\" is not HOST:PORT" },
		{ "{'ddp': {'allow': []}}", "leave it out to allow all" },
		{ "{'ddp': {'allow': ['10.0.0.0/33']}}", "not the text \"10.0.0.0/33\"" },
		{ "{'ddp': {'allow': ['10.0.0.0/']}}", "such as" },
		{ "{'ddp': {'allow': [10]}}", "not 10" },
		{ "{'ddp': {'persist': true}}", "never touches the disk" },
		{ "{'ddp': {'format': 'rgba'}}", "rgbw" },
		{ "{'ddp': {'hold': []}}", "inputs.ddp.hold" },
		{ "{'ddp': {'layer': 'a/b'}}", "inputs.ddp.layer" },
		{ "{'ddp': {'layer': 'flaschen-3'}, 'flaschen': {}}", "give each input its own" },
		{ "{'sacn': {'universe': 0}}", "1 to 63999" },
		{ "{'sacn': {'universe': 63999, 'universe_size': 6}}", "63998 at most" },
		{ "{'artnet': {'width': 1000, 'universe_size': 3}}", "the limit is 512" },
	};
	struct input_configs configs;
	struct problem problem;

	for (size_t i = 0; i < ARRAY_LENGTH(examples); i++) {
		assert_false(read_inputs(&configs, examples[i][0], &problem));
		assert_contains(problem.detail, examples[i][1]);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_bad_packet_is_counted_by_its_reason_and_leaves_no_trace),
		cmocka_unit_test(every_cut_is_short),
		cmocka_unit_test(after_any_damage_everything_goes_with_the_senders),
		cmocka_unit_test(allow_takes_both_families),
		cmocka_unit_test(a_bad_configuration_is_told_what_would_be_right),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
