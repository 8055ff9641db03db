#include "daemon/service/tools/scan.h"

#include <errno.h>
#include <string.h>

#include "chips/chip.h"
#include "daemon/base/json.h"
#include "daemon/base/memory.h"

enum {
	SCAN_HZ = 100000, /* only sets the time-out, so the slower of the usual rates is safe */
	ADDRESS_COUNT = 128,
};

enum verdict {
	VERDICT_NOTHING,
	VERDICT_FOUND,
	VERDICT_GUESS, /* a write-only model could be here */
	VERDICT_STRANGER,
	VERDICT_OWNED,
};

struct finding {
	enum verdict verdict;
	const struct chip_model *model;
	uint8_t id_register;
};

/* Write-only models are not probed, since they would take a register number for an instruction. */
static int examine(struct hardware *hardware, struct bus *bus, uint8_t address,
		   struct finding *finding)
{
	struct problem owner;
	int result;

	if (!hardware->ops->claim_address(bus, address, &owner)) {
		finding->verdict = VERDICT_OWNED;
		return 0;
	}
	if (!(finding->model->features & CHIP_READABLE)) {
		finding->verdict = VERDICT_GUESS;
		return 0;
	}
	result = chip_probe(finding->model, bus, address, &finding->id_register);
	if (result == 0)
		finding->verdict = VERDICT_FOUND;
	else if (result == -ENODEV)
		finding->verdict = VERDICT_STRANGER;
	else if (result != -ENXIO)
		return result;
	return 0;
}

static bool examine_all(struct hardware *hardware, struct bus *bus, const char *device,
			struct finding *findings, struct problem *problem)
{
	const struct chip_model *model;

	for (size_t index = 0; (model = chip_model_at(index)); index++) {
		for (size_t i = 0; i < model->address_count; i++) {
			uint8_t address = model->addresses[i].address;
			int result;

			findings[address].model = model;
			result = examine(hardware, bus, address, &findings[address]);
			if (result < 0)
				return problem_set(
					problem, PROBLEM_UNAVAILABLE,
					"%s failed at 0x%02X (%s); check that SDA and "
					"SCL are pulled up and that nothing holds them low",
					device, address, strerror(-result));
		}
	}
	return true;
}

static size_t count_verdicts(const struct finding *findings, enum verdict verdict)
{
	size_t count = 0;

	for (unsigned address = 0; address < ADDRESS_COUNT; address++)
		count += findings[address].verdict == verdict;
	return count;
}

static void print_notes(const struct finding *findings, FILE *out)
{
	size_t found = count_verdicts(findings, VERDICT_FOUND);

	if (found > 0)
		fprintf(out,
			"// Found %zu chip%s by ID. Set x and y to match the panel, then run "
			"ledmatrixd --check.\n",
			found, found == 1 ? "" : "s");
	else
		fputs("// No chip answered with a known ID. Check power, ground, SDA and SCL.\n",
		      out);
	fputs("// A chip whose SDB pin is low may not answer: tie it high, or hold it high with "
	      "gpioset.\n",
	      out);

	for (unsigned address = 0; address < ADDRESS_COUNT; address++) {
		const struct finding *finding = &findings[address];

		if (finding->verdict == VERDICT_STRANGER)
			fprintf(out,
				"// 0x%02X answers, but is no %s: its ID register reads 0x%02X.\n",
				address, finding->model->name, finding->id_register);
		else if (finding->verdict == VERDICT_OWNED)
			fprintf(out, "// 0x%02X belongs to a kernel driver and was left alone.\n",
				address);
	}
}

/*
 * Prints the chips with @verdict side by side from @x, and returns where the row ends. Each entry
 * ends with a comma, so that any of them can be commented in or out.
 */
static unsigned print_chips(const struct finding *findings, enum verdict verdict, unsigned x,
			    FILE *out)
{
	for (unsigned address = 0; address < ADDRESS_COUNT; address++) {
		const struct chip_model *model = findings[address].model;

		if (findings[address].verdict != verdict)
			continue;
		fprintf(out,
			"        %s{ \"model\": \"%s\", \"address\": \"0x%02X\", \"x\": %u, "
			"\"y\": 0 }, // %s\n",
			verdict == VERDICT_GUESS ? "// " : "", model->name, address, x,
			chip_model_address(model, address)->strap);
		x += model->channels;
	}
	return x;
}

static void print_config(const struct finding *findings, const char *device, FILE *out)
{
	json_t *name = memory_require(json_string_nocheck(device));
	unsigned x;

	fputs("{\n  \"buses\": [\n    {\n      \"device\": ", out);
	json_dumpf(name, out, JSON_ENCODE_ANY);
	json_decref(name);
	fputs(",\n      \"chips\": [\n", out);
	x = print_chips(findings, VERDICT_FOUND, 0, out);
	fputs("        // Guesses: these models are write-only, so a scan cannot see them. "
	      "Uncomment "
	      "yours.\n",
	      out);
	print_chips(findings, VERDICT_GUESS, x, out);
	fputs("      ]\n    }\n  ]\n}\n", out);
}

bool scan_bus(struct hardware *hardware, const char *device, FILE *out, struct problem *problem)
{
	struct bus_config config = { .device = memory_copy_text(device), .hz = SCAN_HZ };
	struct bus *bus = hardware->ops->open_bus(hardware, &config, problem);
	struct finding findings[ADDRESS_COUNT] = { 0 };
	bool examined = bus && examine_all(hardware, bus, device, findings, problem);

	if (bus)
		bus->ops->close(bus);
	free(config.device);
	if (!examined)
		return false;
	print_notes(findings, out);
	print_config(findings, device, out);
	return true;
}
