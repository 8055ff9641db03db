/* /chips/NAME/registers, /reset and /test, which the chip's bus has to answer */
#include "daemon/base/memory.h"
#include "daemon/net/api/chip_call.h"
#include "daemon/net/api/routes.h"

struct pending_task {
	struct chip_task task;
	struct api_call *call;
};

static json_t *describe_registers(const struct chip_registers *registers)
{
	json_t *list = json_array();

	for (size_t i = 0; i < registers->count; i++) {
		const struct chip_register *entry = &registers->registers[i];

		json_array_append_new(
			list, json_pack("{ss so so ss}", "space", entry->space, "address",
					json_sprintf("0x%02X", entry->address), "value",
					json_sprintf("0x%02X", entry->value), "name", entry->name));
	}
	return json_pack("{ss so}", "source", registers->read_back ? "chip" : "written",
			 "registers", list);
}

static json_t *describe_faulty(const struct chip_config *chip, const bool faulty[CHIP_MAX_LEDS])
{
	json_t *list = json_array();

	for (int led = 0; led < CHIP_MAX_LEDS; led++) {
		if (faulty[led])
			json_array_append_new(list,
					      json_pack("{si si si}", "led", led, "x",
							chip->leds[led].x, "y", chip->leds[led].y));
	}
	return list;
}

static bool answer(struct api_call *call, const struct chip_task *task)
{
	if (!task->succeeded) {
		call->problem = task->problem;
		return false;
	}
	if (task->kind == CHIP_TASK_RESET)
		return call_answer_nothing(call);
	if (task->kind == CHIP_TASK_READ_REGISTERS)
		return call_answer(call, describe_registers(&task->registers));

	const struct chip_config *chip = call_chip_config(call);
	json_t *result = json_pack("{so so}", "open", describe_faulty(chip, task->faults.open),
				   "short", describe_faulty(chip, task->faults.shorted));

	sign_note_test(call->sign, call->chip, json_incref(result));
	return call_answer(call, result);
}

static void on_done(struct chip_task *task)
{
	struct pending_task *pending = CONTAINER_OF(task, struct pending_task, task);

	call_resume(pending->call, answer(pending->call, task));
	free(pending);
}

static bool submit(struct api_call *call, enum chip_task_kind kind)
{
	if (!call_defer_counted(call))
		return false;

	struct pending_task *pending = memory_new(1, sizeof(*pending));

	pending->call = call;
	pending->task.kind = kind;
	pending->task.chip = call->chip;
	pending->task.done = on_done;
	/* Render now, so that the task sees every change that came before it. */
	sign_pixels(call->sign);
	output_submit(sign_output(call->sign), &pending->task);
	return true;
}

bool chip_registers_get(struct api_call *call)
{
	return call_find_chip(call) && submit(call, CHIP_TASK_READ_REGISTERS);
}

bool chip_reset_post(struct api_call *call)
{
	return call_find_chip(call) && submit(call, CHIP_TASK_RESET);
}

bool chip_test_post(struct api_call *call)
{
	return call_find_chip_with(call, CHIP_TESTS_LEDS, "open and short detection") &&
	       submit(call, CHIP_TASK_TEST_LEDS);
}
