/* /buses and /scan */
#include <string.h>

#include "daemon/base/job_queue.h"
#include "daemon/base/memory.h"
#include "daemon/config/bus_config.h"
#include "daemon/net/api/routes.h"
#include "daemon/output/hardware/device.h"
#include "daemon/output/survey.h"

/* It runs within a change, so no reload takes the hardware away or wants the bus meanwhile. */
struct scan {
	struct job_queue queue;
	struct queued_job job;
	struct api_call *call;
	struct hardware *hardware;
	char *device;
	struct survey_plan plan;
	const struct chip_config *users[SURVEY_ADDRESSES]; /* of the addresses that are in use */

	struct survey survey;
	bool succeeded;
	struct problem problem;
};

/* NULL if the configuration has no such bus. */
static const struct bus_config *find_bus(const struct config *config, const char *device)
{
	for (size_t i = 0; i < config->bus_count; i++) {
		if (bus_config_is_same_device(config->buses[i].device, device))
			return &config->buses[i];
	}
	return NULL;
}

static json_t *describe_device(const struct sign *sign, const char *device)
{
	const struct bus_config *bus = find_bus(sign_config(sign), device);
	char name[ADAPTER_NAME_SIZE] = "";
	unsigned hz = bus ? bus->hz : 0;

	if (!sign_is_simulated(sign)) {
		adapter_read_name((unsigned)strtoul(strchr(device, '-') + 1, NULL, 10), name);
		hz = bus_config_reported_hz(BUS_CONFIG_ADAPTERS, device);
	}
	return json_pack("{so so so si}", "device", json_text_or_null(device), "name",
			 json_text_or_null(name), "hz", hz ? json_integer(hz) : json_null(),
			 "chips", bus ? (int)bus->chip_count : 0);
}

static json_t *list_simulated(const struct sign *sign)
{
	const struct config *config = sign_config(sign);
	json_t *list = json_array();

	if (!find_bus(config, CONFIG_HEADER_BUS))
		json_array_append_new(list, describe_device(sign, CONFIG_HEADER_BUS));
	for (size_t i = 0; i < config->bus_count; i++)
		json_array_append_new(list, describe_device(sign, config->buses[i].device));
	return list;
}

bool buses_get(struct api_call *call)
{
	if (sign_is_simulated(call->sign))
		return call_answer(call, list_simulated(call->sign));

	struct device_list devices = device_list_find("i2c-");
	json_t *list = json_array();

	for (size_t i = 0; i < devices.count; i++)
		json_array_append_new(list, describe_device(call->sign, devices.paths[i]));
	device_list_release(&devices);
	return call_answer(call, list);
}

/* @only is NULL for any model. */
static json_t *list_models(unsigned address, const struct chip_model *only)
{
	const struct chip_model *model;
	json_t *names = json_array();

	for (size_t i = 0; (model = chip_model_at(i)); i++) {
		if (only ? model == only : chip_model_address(model, address) != NULL)
			json_array_append_new(names, json_string(model->name));
	}
	return names;
}

/* Those come first that have the address as they are sold. */
static json_t *list_boards(unsigned address, const struct chip_model *only)
{
	const struct board *board;
	json_t *ids = json_array();
	size_t usual = 0;

	for (size_t i = 0; (board = board_at(i)); i++) {
		if (board_has_address(board, address) && (!only || board_model(board) == only))
			json_array_insert_new(ids,
					      board->addresses[0] == address ? usual++
									     : json_array_size(ids),
					      json_string(board->id));
	}
	return ids;
}

static json_t *explain(const struct finding *finding, unsigned address)
{
	const struct board *board;

	if (finding->verdict == VERDICT_STRANGER)
		return json_sprintf("it answers, but is no %s: its ID register reads 0x%02X",
				    finding->model->name, finding->id_register);
	if (finding->verdict != VERDICT_OWNED)
		return json_null();
	for (size_t i = 0; (board = board_at(i)); i++) {
		if (board_model(board)->kernel_advice && board_has_address(board, address))
			return json_sprintf("a kernel driver has it; if it is a %s, %s",
					    board->title, board_model(board)->kernel_advice);
	}
	return json_string("a kernel driver has it; remove that driver's overlay or module");
}

static json_t *describe_candidates(unsigned address, const struct chip_model *only, bool any)
{
	return json_pack("{so so so}", "address", json_sprintf("0x%02X", address), "models",
			 any ? list_models(address, only) : json_array(), "boards",
			 any ? list_boards(address, only) : json_array());
}

static json_t *describe_finding(const struct scan *scan, unsigned address)
{
	static const char *const states[] = {
		[VERDICT_FOUND] = "identified",  [VERDICT_ANSWERS] = "answers",
		[VERDICT_STRANGER] = "stranger", [VERDICT_OWNED] = "owned",
		[VERDICT_IN_USE] = "in_use",
	};
	const struct finding *finding = &scan->survey.at[address];
	const struct chip_config *user = scan->users[address];
	json_t *entry = describe_candidates(address, user ? user->wiring.model : finding->model,
					    finding->verdict != VERDICT_STRANGER);

	json_object_update_new(entry, json_pack("{ss ss? so sb}", "state", states[finding->verdict],
						"chip", user ? user->name : NULL, "detail",
						explain(finding, address), "needs_probe",
						finding->id_withheld));
	return entry;
}

static json_t *describe_scan(const struct scan *scan)
{
	json_t *found = json_array(), *unseen = json_array();

	for (unsigned address = 0; address < SURVEY_ADDRESSES; address++) {
		enum verdict verdict = scan->survey.at[address].verdict;

		if (verdict == VERDICT_UNSEEN)
			json_array_append_new(unseen, describe_candidates(address, NULL, true));
		else if (verdict != VERDICT_NOTHING)
			json_array_append_new(found, describe_finding(scan, address));
	}
	return json_pack("{so so so}", "device", json_text_or_null(scan->device), "found", found,
			 "unseen", unseen);
}

static void work(struct queued_job *job)
{
	struct scan *scan = CONTAINER_OF(job, struct scan, job);

	scan->succeeded = survey_bus(&scan->survey, scan->hardware, &scan->plan, &scan->problem);
}

static void on_scanned(struct queued_job *job)
{
	struct scan *scan = CONTAINER_OF(job, struct scan, job);

	if (scan->succeeded)
		call_answer(scan->call, describe_scan(scan));
	call_conclude(scan->call, scan->succeeded ? NULL : &scan->problem);
	free(scan->device);
	free(scan);
}

static void spare(struct scan *scan, uint8_t address, const struct chip_config *chip)
{
	scan->plan.in_use[address] = true;
	scan->users[address] = chip;
}

/* An offline chip may have been a wrong guess, so its address is looked at like any other. */
static void spare_own_chips(struct scan *scan, const struct sign *sign,
			    const struct bus_config *bus)
{
	const struct config *config = sign_config(sign);
	struct bus_status bus_status;

	output_bus_status(sign_output(sign), (size_t)(bus - config->buses), &bus_status);
	scan->plan.is_ours = bus_status.open;
	for (size_t i = bus->first_chip; i < bus->first_chip + bus->chip_count; i++) {
		const struct chip_config *chip = &config->chips[i];
		const struct chip_address *parking =
			chip_model_parking_address(chip->wiring.model, chip->wiring.address);
		struct chip_status status;

		output_chip_status(sign_output(sign), i, &status);
		if (status.online)
			spare(scan, chip->wiring.address, chip);
		if (chip->select && parking)
			spare(scan, parking->address, chip);
	}
}

bool scan_post(struct api_call *call)
{
	const char *device = "";
	struct fields fields;
	bool probes = false;

	if (!call_check_remote_setup(call) || !call_begin_fields(call, &fields))
		return false;
	fields_require(&fields, "device");
	fields_trimmed(&fields, "device");
	fields_text(&fields, "device", &device);
	fields_bool(&fields, "probe", &probes);

	const struct bus_config *bus = find_bus(sign_config(call->sign), device);

	if (!device_is_of_kind(device, "i2c-") && !(bus && strcmp(bus->device, device) == 0))
		fields_reject(&fields, "device",
			      "an I2C device, such as \"" CONFIG_HEADER_BUS "\"");
	if (!fields_end(&fields))
		return false;

	struct scan *scan = memory_new(1, sizeof(*scan));

	scan->job = (struct queued_job){ work, on_scanned };
	scan->call = call;
	scan->hardware = sign_hardware(call->sign);
	scan->plan.device = scan->device = memory_copy_text(device);
	scan->plan.probes = probes;
	if (bus)
		spare_own_chips(scan, call->sign, bus);
	job_queue_init(&scan->queue, sign_loop(call->sign));
	job_queue_push(&scan->queue, &scan->job);
	return call_defer(call);
}
