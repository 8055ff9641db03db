#include "daemon/output/command.h"

static int read_registers(struct chip *chip, void *context)
{
	return chip_read_registers(chip, &((struct chip_command *)context)->registers);
}

static int reset(struct chip *chip, void *context)
{
	chip_restart(chip);
	return 0;
}

static int test_leds(struct chip *chip, void *context)
{
	return chip_test_leds(chip, &((struct chip_command *)context)->faults);
}

static int clear_interrupt(struct chip *chip, void *context)
{
	return chip_clear_interrupt(chip);
}

static const struct {
	node_action_fn *act;
	bool disturbs;
} kinds[] = {
	[CHIP_COMMAND_READ_REGISTERS] = { read_registers, false },
	[CHIP_COMMAND_RESET] = { reset, true },
	[CHIP_COMMAND_TEST_LEDS] = { test_leds, true },
	[CHIP_COMMAND_CLEAR_INTERRUPT] = { clear_interrupt, false },
};

static bool is_online(const struct node *node, struct problem *problem)
{
	return node->state == NODE_ONLINE ||
	       problem_set(problem, PROBLEM_UNAVAILABLE, "chip %s is offline: %s",
			   node->config->name, node->status.problem.detail);
}

static bool run(struct chip_command *command, struct node *node, struct problem *problem)
{
	if (!is_online(node, problem))
		return false;
	if (!node->lit)
		return problem_set(problem, PROBLEM_CONFLICT,
				   "chip %s is shut down while the display is off; set \"on\" to "
				   "true first",
				   node->config->name);

	bool done = node_act(node, kinds[command->kind].act, command, problem);

	if (!done || kinds[command->kind].disturbs)
		node_mend(node);
	return is_online(node, problem) && done;
}

void command_run(struct chip_command *command, struct node *node)
{
	command->succeeded = run(command, node, &command->problem);
}
