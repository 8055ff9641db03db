#include "daemon/base/memory.h"
#include "tests/unit/output/rig.h"

enum {
	CHIPS = 7,
};

/* Chip N is selected by GPIO N. */
static struct rig *group(const char *model, unsigned address, const char *keys)
{
	char *chips = memory_copy_text("");

	for (int i = 0; i < CHIPS; i++) {
		char *more = memory_format(
			"%s{'model': '%s', 'address': %u, 'x': %d, 'select': 'GPIO%d'%s},", chips,
			model, address, 36 * i, i, keys);

		free(chips);
		chips = more;
	}

	char *text = memory_format(
		"{'buses': [{'device': '/dev/i2c-1', 'hz': 400000, 'chips': [%s]}]}", chips);
	struct rig *rig = rig_new(text);

	free(text);
	free(chips);
	return rig;
}

static void each_chip_shows_its_own_picture(void **state)
{
	static const struct {
		const char *model;
		unsigned address;
		const char *keys;
	} cases[] = {
		{ "ET6144", 0x32, "" },
		{ "ET6144", 0x33, "" },
		{ "ET61629", 0x3D, "" },
		{ "ET61629", 0x3E, ", 'addr': ['GPIO9', null]" },
		{ "ET61128", 0x2B, ", 'sdb': 'GPIO9'" },
		{ "ET6038", 0x3A, ", 'sdb': 'GPIO9'" },
	};

	for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
		struct rig *rig = group(cases[i].model, cases[i].address, cases[i].keys);

		rig_light(rig);
		for (int frame = 0; frame < 4; frame++) {
			rig_assert_all_right(rig);
			rig->settings.on = frame != 1;
			rig_scribble(rig);
			rig_show(rig);
		}
		assert_int_equal(rig_bus_status(rig, 0).errors, 0);
		rig_stop(rig);
		for (size_t chip = 0; chip < CHIPS; chip++)
			assert_true(rig_measure_ma(rig, chip) == 0);
		rig_free(rig);
	}
}

static unsigned count_sets(const struct rig *rig)
{
	unsigned sets = 0;

	for (size_t i = 0; i < CHIPS; i++)
		sets += rig->lines[i].sets;
	return sets;
}

static void a_chip_stays_selected_until_another_is_needed(void **state)
{
	struct rig *rig = group("ET6144", 0x33, "");

	rig_light(rig);

	unsigned sets = count_sets(rig);

	for (int i = 0; i < 5; i++) {
		rig->canvas[3 * 36 * 2 + 1] ^= 0x80;
		rig_show(rig);
	}
	assert_int_equal(count_sets(rig), sets + 2);
	for (size_t i = 0; i < CHIPS; i++)
		assert_int_equal(rig->lines[i].high, i == 2);
	rig_free(rig);
}

static void assert_no_transfers(struct rig *rig)
{
	for (size_t chip = 0; chip < CHIPS; chip++)
		assert_int_equal(sim_chip_counters(rig_chip(rig, chip)).transfers, 0);
}

static void a_missing_line_stops_the_whole_group(void **state)
{
	struct rig *rig = group("ET61629", 0x3C, "");

	rig->lines[3].missing = true;
	rig_light(rig);
	rig_assert_offline(rig, 3, "no line GPIO3");
	rig_assert_offline(rig, 0,
			   "\"chip4\" cannot be parked, and may be at 0x3C too: no line GPIO3");
	assert_no_transfers(rig);
	rig->lines[3].missing = false;
	rig_await_all_right(rig);
	rig_free(rig);
}

static void a_line_that_fails_while_selected_stops_the_group(void **state)
{
	struct rig *rig = group("ET61629", 0x3C, "");

	rig_light(rig);

	uint64_t transfers = rig_bus_status(rig, 0).transfers;

	rig->lines[CHIPS - 1].broken = rig->lines[CHIPS - 1].missing = true;
	rig_scribble(rig);
	rig_show(rig);
	rig_assert_offline(rig, 0, "cannot be parked");
	assert_int_equal(rig_bus_status(rig, 0).transfers, transfers);
	rig->lines[CHIPS - 1].broken = rig->lines[CHIPS - 1].missing = false;
	rig_await_all_right(rig);
	rig_free(rig);
}

static void an_owned_parking_address_is_refused(void **state)
{
	struct rig *rig = group("ET61629", 0x3C, "");

	rig->buses[0].owned_address = 0x3D;
	rig_light(rig);
	rig_assert_offline(rig, 0, "parking address is in use: a driver owns 0x3D");
	assert_no_transfers(rig);
	rig_free(rig);
}

static void a_chip_that_will_not_park_stops_all_writes(void **state)
{
	struct rig *rig = group("ET6144", 0x32, "");

	rig->lines[4].cut = true;
	rig_light(rig);
	for (size_t chip = 0; chip < CHIPS; chip++)
		rig_assert_offline(rig, chip, "answers while all its chips are parked");
	rig_stop(rig);

	/* Each transfer was a register number and a read. */
	struct sim_counters counters = sim_chip_counters(rig_chip(rig, 4));

	assert_true(counters.transfers >= CHIPS);
	assert_int_equal(counters.clocks, counters.transfers * (2 * bus_message_clocks(1) + 1));
	rig_free(rig);
}

static void a_chip_that_will_not_come_is_offline_alone(void **state)
{
	struct rig *rig = group("ET6144", 0x33, "");

	rig->lines[4].cut = true;
	rig_light(rig);
	rig_assert_offline(rig, 4, "while GPIO4 selects it");
	for (size_t chip = 0; chip < CHIPS; chip++)
		assert_int_equal(rig_chip_is_right(rig, chip), chip != 4);
	rig_free(rig);
}

static void the_proof_is_made_again_on_a_return(void **state)
{
	struct rig *rig = group("ET6144", 0x33, "");

	rig->intervals.retry_ns = 10 * RIG_SOON_NS;
	rig_light(rig);
	/* The last chip is the selected one, and stays there. */
	rig->lines[CHIPS - 1].cut = true;
	sim_chip_set_plugged(rig_chip(rig, CHIPS - 1), false);
	rig_scribble(rig);
	rig_show(rig);
	sim_chip_set_plugged(rig_chip(rig, CHIPS - 1), true);
	rig_await(rig, strstr(rig_chip_status(rig, CHIPS - 1).problem.detail, "answers while"));
	assert_true(rig_measure_ma(rig, CHIPS - 1) == 0);
	rig_free(rig);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(each_chip_shows_its_own_picture),
		cmocka_unit_test(a_chip_stays_selected_until_another_is_needed),
		cmocka_unit_test(a_missing_line_stops_the_whole_group),
		cmocka_unit_test(a_line_that_fails_while_selected_stops_the_group),
		cmocka_unit_test(an_owned_parking_address_is_refused),
		cmocka_unit_test(a_chip_that_will_not_park_stops_all_writes),
		cmocka_unit_test(a_chip_that_will_not_come_is_offline_alone),
		cmocka_unit_test(the_proof_is_made_again_on_a_return),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
