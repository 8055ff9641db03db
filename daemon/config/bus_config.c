#include "daemon/config/bus_config.h"

#include <arpa/inet.h>
#include <math.h>
#include <string.h>

#include "daemon/base/file.h"
#include "daemon/base/memory.h"
#include "daemon/base/strings.h"
#include "daemon/config/chip_config.h"

enum {
	DEFAULT_HZ = 100000,
	LOWEST_HZ = 1000,
	HIGHEST_HZ = 3400000,
	LONGEST_OVERHEAD_US = 100000,
};

static unsigned read_rate(const char *adapters, const char *adapter, const char *node)
{
	char *path = memory_format("%s/%s/%s/clock-frequency", adapters, adapter, node);
	FILE *file = fopen(path, "rbe");
	uint32_t cell = 0;

	free(path);
	if (!file)
		return 0;

	unsigned hz = fread(&cell, sizeof(cell), 1, file) == 1 ? ntohl(cell) : 0;
	fclose(file);
	return hz >= LOWEST_HZ && hz <= HIGHEST_HZ ? hz : 0;
}

unsigned bus_config_reported_hz(const char *adapters, const char *device)
{
	char *path = file_resolve(device);
	unsigned hz = read_rate(adapters, basename(path), "of_node");

	/* A multiplexer's channel runs at the rate of the adapter that it hangs from. */
	if (!hz)
		hz = read_rate(adapters, basename(path), "../of_node");
	free(path);
	return hz;
}

bool bus_config_is_same_device(const char *a, const char *b)
{
	char *first = file_resolve(a), *second = file_resolve(b);
	bool same = strcmp(first, second) == 0;

	free(first);
	free(second);
	return same;
}

static const char *read_device(const struct config *config, struct fields *fields)
{
	const json_t *value = fields_trimmed(fields, "device");
	const char *device = json_string_value(value);

	if (!value)
		fields_fail(fields, "device", "is required, such as \"/dev/i2c-1\"");
	if (!device || !*device || !string_is_printable(device)) {
		fields_reject(fields, "device", "a path, such as \"/dev/i2c-1\"");
		return "";
	}
	for (size_t i = 0; i < config->bus_count; i++) {
		if (bus_config_is_same_device(config->buses[i].device, device))
			fields_fail(
				fields, "device",
				"%.200s is also the device of buses[%zu]; list all its chips there",
				device, i);
	}
	return device;
}

static unsigned read_hz(const char *device, struct fields *fields)
{
	int given;

	if (fields_int(fields, "hz", UNIT_HERTZ, LOWEST_HZ, HIGHEST_HZ, &given))
		return (unsigned)given;

	unsigned reported = bus_config_reported_hz(BUS_CONFIG_ADAPTERS, device);
	return reported ? reported : DEFAULT_HZ;
}

static unsigned read_clocks(const char *key, unsigned hz, struct fields *fields)
{
	double microseconds = 0;

	fields_number(fields, key, UNIT_MICROSECONDS, 0, LONGEST_OVERHEAD_US, &microseconds);
	return (unsigned)lround(microseconds * hz / 1e6);
}

static bool read_chips(struct config *config, const json_t *list, struct problem *problem)
{
	size_t index;
	json_t *object;

	json_array_foreach(list, index, object) {
		struct chip_config *chip = &config->chips[config->chip_count++];
		char path[CHIP_PATH_SIZE];

		chip->bus = config->bus_count - 1;
		config->buses[chip->bus].chip_count++;
		chip_config_path(config, chip, path);
		if (!chip_config_read(chip, object, path, config->chip_count, problem))
			return false;
	}
	return true;
}

bool bus_config_read(struct config *config, const json_t *object, struct problem *problem)
{
	struct bus_config bus = { .first_chip = config->chip_count, .traits.chains = true };
	struct fields fields;
	char path[32];

	snprintf(path, sizeof(path), "buses[%zu]", config->bus_count);
	fields_begin(&fields, object, path, problem);
	bus.device = memory_copy_text(read_device(config, &fields));
	bus.hz = read_hz(bus.device, &fields);
	fields_bool(&fields, "chain_messages", &bus.traits.chains);
	bus.traits.message_overhead = read_clocks("message_overhead_us", bus.hz, &fields);
	bus.traits.transfer_overhead = read_clocks("transfer_overhead_us", bus.hz, &fields);
	config->buses[config->bus_count++] = bus;

	const json_t *chips = fields_array(&fields, "chips");
	return fields_end(&fields) && read_chips(config, chips, problem);
}
