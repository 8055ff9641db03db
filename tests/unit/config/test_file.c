#include <sys/stat.h>
#include <unistd.h>

#include "daemon/base/limits.h"
#include "daemon/base/strings.h"
#include "daemon/config/bus_config.h"
#include "daemon/config/source.h"
#include "tests/unit/config/support.h"

static void fills_in_the_defaults(void **state)
{
	struct config *config = parse_valid(ON_BUS(ET61128("")));
	json_t *settings = settings_to_json(&config->settings);
	char listen[ENDPOINT_TEXT_SIZE];

	endpoint_format(&config->listen, listen);
	assert_string_equal(listen, "127.0.0.1:8420");
	assert_int_equal(config->auth, CONFIG_AUTH_BY_ADDRESS);
	assert_json(
		settings,
		"{'on':true,'brightness':100,'gamma':2.2,'power_limit_ma':null,'transition_ms':0,"
		"'mono':'luma','keep_lit':false,'exact':false}");
	assert_int_equal(config->buses[0].hz, 100000);
	assert_true(config->buses[0].traits.chains);
	assert_string_equal(config->chips[0].name, "chip1");
	assert_int_equal(config->chips[0].wiring.rext, 10000);
	assert_true(config->chips[0].tuning.current_ma == 20);
	json_decref(settings);
	config_free(config);
}

static void reads_every_key(void **state)
{
	struct config *config = parse_valid(
		"{'$schema': 's', 'name': 'Küche', 'listen': '0.0.0.0', 'auth': 'NONE',"
		"'hosts': ['h'], 'origins': ['a://o'], 'layers': {'a': 1}, 'settings': {'gamma': "
		"1},"
		"'buses': [{'device': 'a', 'chips': [" ET6144(
			"") "]}, {'device': 'b'},"
			    "{'device': 'c', 'hz': 400000, 'chain_messages': false, "
			    "'message_overhead_us': 10,"
			    "'transfer_overhead_us': 52.5, 'chips': [" ET6144("") "]}]}");
	const struct bus_config *bus = &config->buses[2];

	assert_string_equal(config->name, "Küche");
	assert_false(endpoint_is_loopback(&config->listen));
	assert_int_equal(config->auth, CONFIG_AUTH_NONE);
	assert_json(config->hosts, "['h']");
	assert_json(config->origins, "['a://o']");
	assert_json(config->layers, "{'a':1}");
	assert_true(config->settings.gamma == 1);
	assert_false(bus->traits.chains);
	assert_int_equal(bus->traits.message_overhead, 4);
	assert_int_equal(bus->traits.transfer_overhead, 21);
	assert_int_equal(bus->first_chip, 1);
	assert_int_equal(bus->chip_count, 1);
	assert_int_equal(config->chips[1].bus, 2);
	assert_string_equal(config->chips[1].name, "chip2");
	config_free(config);
}

static void names_the_key_and_what_would_be_right(void **state)
{
	static const struct example examples[] = {
		{ "[]", "must be a JSON object" },
		{ "{}", "buses: is required" },
		{ "{'busses': []}", "busses: unknown key; did you mean 'buses'?" },
		{ "{'buses': {}}", "buses: must be a list" },
		{ "{'buses': [1]}", "buses[0]: must be a JSON object" },
		{ "{'buses': [{}]}", "buses[0].device: is required" },
		{ "{'buses': [{'device': ' '}]}", "device: must be a path" },
		{ "{'buses': [{'device': 'a\\u001B[2J'}]}", "device: must be a path" },
		{ ON_BUS(ET61128("'sdb': 'a\\rb'")), "sdb: must be a GPIO line" },
		{ "{'buses': [{'device': 1}]}", "such as '/dev/i2c-1'" },
		{ "{'buses': [{'device': 'a', 'hz': 400}]}",
		  "hz: must be a whole number from 1000" },
		{ "{'buses': [{'device': '/'}, {'device': '/.'}]}", "also the device of buses[0]" },
		{ "{'buses': [], 'listen': 8420}", "listen: must be a text such as" },
		{ "{'buses': [], 'listen': 'pi:80'}", "listen: 'pi:80' is not HOST:PORT" },
		{ "{'buses': [], 'hosts': ['http://a']}",
		  "hosts[0]: must be a text such as 'sign." },
		{ "{'buses': [], 'origins': ['a.org']}",
		  "origins[0]: must be a text such as 'https:" },
		{ "{'buses': [], 'origins': ['https://*.a.org']}", "origins[0]: must be" },
		{ "{'buses': [], 'origins': ['https://a.org/page']}", "origins[0]: must be" },
		{ "{'buses': [], 'hosts': ['a', 1]}", "hosts[1]: must be a text" },
		{ "{'buses': [], 'layers': []}", "layers: must be an object" },
		{ "{'buses': [], 'settings': {'on': 'maybe'}}",
		  "settings.on: must be true or false" },
		{ ON_BUS("{'modle': 'ET6144', 'address': 0x32}"), "did you mean 'model'?" },
		{ ON_BUS("{'model': 'X', 'address': 1}"),
		  "must be ET61128, ET61629, ET6144, ET6296Y, ET6038, " },
		{ ON_BUS(ET6144("'name': 'a/b'")), "chips[0].name: 'a/b' cannot name a chip" },
		{ ON_BUS(ET6144("'current_ma': 12")), "belongs inside" },
		{ ON_BUS(ET6144("'settings': {'current_ma': 21}")),
		  "chips[0].settings.current_ma: 21 mA is above" },
	};

	assert_all_refused(examples, ARRAY_LENGTH(examples));
}

/* The caller frees it. */
static char *crowd(int buses, int chips)
{
	enum {
		SIZE = 32768
	};
	char *text = memory_new(SIZE, 1);

	string_append(text, SIZE, "{'buses': [");
	for (int bus = 0; bus < buses; bus++) {
		string_append(text, SIZE, "{'device': 'bus%d', 'chips': [", bus);
		for (int chip = bus; chip < chips; chip += buses)
			string_append(text, SIZE, ET6144("'select': 'line%d'") ",", chip);
		string_append(text, SIZE, "]},");
	}
	string_append(text, SIZE, "]}");
	return text;
}

static void keeps_to_the_limits(void **state)
{
	char *full = crowd(32, 256), *buses = crowd(33, 0), *chips = crowd(32, 257);
	char *large = memory_format("%-*s", LIMIT_CONFIG_BYTES + 1, "{'buses': []}");

	config_free(parse_valid(full));
	assert_refused(buses, "33 buses; the limit is 32");
	assert_refused(chips, "257 chips; the limit is 256");
	assert_refused(large, "the limit is 4 MiB");
	large[LIMIT_CONFIG_BYTES] = '\0';
	config_free(parse_valid(large));
	free(full);
	free(buses);
	free(chips);
	free(large);
}

static void explains_a_file_that_cannot_be_read(void **state)
{
	struct problem problem;

	assert_null(config_load("config", &problem));
	assert_contains(problem.detail, "config: Is a directory");
	assert_null(config_load("config/absent.json", &problem));
	assert_contains(problem.detail, "absent.json: No such file");
}

static void asks_sysfs_for_the_rate(void **state)
{
	static const char *const folders[] = { "i2c-1", "i2c-1/of_node", "i2c-1/i2c-22" };
	char root[] = "/tmp/ledmatrixd-sysfs-XXXXXX";
	char *start = getcwd(NULL, 0);

	assert_int_equal(chdir(mkdtemp(root)), 0);
	for (size_t i = 0; i < ARRAY_LENGTH(folders); i++)
		assert_int_equal(mkdir(folders[i], 0700), 0);
	assert_int_equal(symlink("i2c-1/i2c-22", "i2c-22"), 0);

	FILE *file = fopen("i2c-1/of_node/clock-frequency", "wb");
	fwrite("\x00\x06\x1A\x80", 4, 1, file);
	fclose(file);

	assert_int_equal(bus_config_reported_hz(root, "/dev/i2c-1"), 400000);
	assert_int_equal(bus_config_reported_hz(root, "/dev/i2c-22"), 400000);
	assert_int_equal(bus_config_reported_hz(root, "/dev/i2c-2"), 0);

	unlink("i2c-22");
	unlink("i2c-1/of_node/clock-frequency");
	for (size_t i = ARRAY_LENGTH(folders); i-- > 0;)
		rmdir(folders[i]);
	assert_int_equal(chdir(start), 0);
	assert_int_equal(rmdir(root), 0);
	free(start);
}

static void the_demo_is_a_whole_fast_wall_of_every_etek_model(void **state)
{
	struct config *config = config_from_source(source_demo(), &(struct problem){ 0 });
	unsigned thirds = 0, clocks[LIMIT_BUSES] = { 0 };
	const struct chip_model *model;

	for (size_t i = 0; i < config->chip_count; i++) {
		const struct chip_config *chip = &config->chips[i];

		clocks[chip->bus] += chip_wiring_frame_clocks(&chip->wiring);
		assert_true(clocks[chip->bus] * 60 <= config->buses[chip->bus].hz);
		for (unsigned led = 0; led < CHIP_MAX_LEDS; led++)
			thirds += chip->wiring.fitted[led] *
				  (chip->leds[led].color == LED_MONO ? 3 : 1);
	}
	/* With no overlap, that many LEDs leave no gap. */
	assert_int_equal(json_array_size(config->warnings), 0);
	assert_int_equal(thirds, 3 * config->width * config->height);

	for (size_t i = 0; (model = chip_model_at(i)); i++) {
		bool used = false;

		for (size_t j = 0; j < config->chip_count; j++)
			used |= config->chips[j].wiring.model == model;
		assert_int_equal(used, strncmp(model->name, "ET", 2) == 0);
	}
	config_free(config);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(fills_in_the_defaults),
		cmocka_unit_test(reads_every_key),
		cmocka_unit_test(names_the_key_and_what_would_be_right),
		cmocka_unit_test(keeps_to_the_limits),
		cmocka_unit_test(explains_a_file_that_cannot_be_read),
		cmocka_unit_test(asks_sysfs_for_the_rate),
		cmocka_unit_test(the_demo_is_a_whole_fast_wall_of_every_etek_model),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
