/*
 * SCL clocks a frame, health checks included, against the lossless minimum. Walls are also set
 * against two baselines, and boards against their makers' libraries. Prints Markdown tables, and
 * exits with 1 if a target is missed.
 */
#include "daemon/base/memory.h"
#include "tests/bench/clocks/report.h"

static void add_wall(struct wall **list, const struct bench_wall *chips)
{
	struct wall *wall = wall_append(list, chips);

	for (enum workload_kind kind = 0; kind < WORKLOAD_FIRST_BUSY; kind++) {
		if (kind != WORKLOAD_EVERY_LED)
			wall_add_workload(wall, kind, PACE_BACK_TO_BACK);
	}
	wall_add_still(wall);
}

static bool is_first_with_its_chip(const struct board *board)
{
	size_t first = 0;

	while (board_model(board_at(first)) != board_model(board))
		first++;
	return board_at(first) == board;
}

/* Back to back, so many small boards would want more frames than two cores can draw. */
static void add_board(struct wall **list, const struct board *board)
{
	char *chip = memory_format("{\"board\": \"%s\"}", board->id);
	struct wall *wall = wall_append(list, &(struct bench_wall){ board->title, chip });
	bool stands_for_chip = is_first_with_its_chip(board);

	for (enum workload_kind kind = 0; kind < WORKLOAD_FIRST_BUSY; kind++) {
		if (stands_for_chip || kind == WORKLOAD_TEXT || kind == WORKLOAD_EVERY_LED)
			wall_add_workload(wall, kind, PACE_RATIONED);
	}
	if (stands_for_chip)
		wall_add_still(wall);
	free(chip);
}

int main(void)
{
	struct wall *list = NULL;
	bool met = true;

	setenv("TZ", "UTC0", true);
	add_wall(&list, &bench_four_et61128);
	add_wall(&list, &bench_five_models);
	for (size_t i = 0; board_at(i); i++)
		add_board(&list, board_at(i));
	walls_measure(list);

	met &= report_walls(list);
	met &= report_boards(list);
	report_notes(list);
	walls_free(list);
	return met ? EXIT_SUCCESS : EXIT_FAILURE;
}
