#include "daemon/output/task.h"

static int read_registers(struct chip *chip, void *context)
{
	return chip_read_registers(chip, &((struct chip_task *)context)->registers);
}

static int reset(struct chip *chip, void *context)
{
	chip_restart(chip);
	return 0;
}

static int test_leds(struct chip *chip, void *context)
{
	return chip_test_leds(chip, &((struct chip_task *)context)->faults);
}

static int clear_interrupt(struct chip *chip, void *context)
{
	return chip_clear_interrupt(chip);
}

static const struct {
	runner_action_fn *act;
	bool disturbs;
} kinds[] = {
	[CHIP_TASK_READ_REGISTERS] = { read_registers, false },
	[CHIP_TASK_RESET] = { reset, true },
	[CHIP_TASK_TEST_LEDS] = { test_leds, true },
	[CHIP_TASK_CLEAR_INTERRUPT] = { clear_interrupt, false },
};

static bool is_online(const struct runner *runner, struct problem *problem)
{
	return runner->state == RUNNER_ONLINE ||
	       problem_set(problem, PROBLEM_UNAVAILABLE, "chip %s is offline: %s",
			   runner->config->name, runner->status.problem.detail);
}

static bool run(struct chip_task *task, struct runner *runner, struct problem *problem)
{
	if (!is_online(runner, problem))
		return false;
	if (!runner->lit)
		return problem_set(problem, PROBLEM_CONFLICT,
				   "chip %s is shut down while the display is off; set \"on\" to "
				   "true first",
				   runner->config->name);

	bool done = runner_act(runner, kinds[task->kind].act, task, problem);

	if (!done || kinds[task->kind].disturbs)
		runner_mend(runner);
	return is_online(runner, problem) && done;
}

void task_run(struct chip_task *task, struct runner *runner)
{
	task->succeeded = run(task, runner, &task->problem);
}
