#include "tests/unit/chips/board.h"

#include <math.h>

void board_open(struct board *board, struct sim *sim, struct chip_wiring wiring)
{
	const struct sim_chip_spec spec = {
		.model = wiring.model->name,
		.bus = "bus",
		.address = wiring.address,
		.rext = wiring.rext,
		.irq = "irq",
	};

	*board = (struct board){ .sim = sim, .wiring = wiring };
	if (!sim)
		board->sim = board->own_sim = sim_new(SIM_TIME_VIRTUAL, 1);
	assert_non_null(board->sim);
	board->model = sim_add_chip(board->sim, &spec);
	board->bus = sim_open_bus(board->sim, "bus", wiring.model->max_hz,
				  (struct bus_traits){ .chains = true });
	board->irq = sim_open_input(board->sim, "irq");
	board->chip = chip_new(&board->wiring, board->bus);
	assert_true(board->model && board->bus && board->irq && board->chip);
	chip_settings_init(&board->frame.settings, wiring.model);
	board_show(board);
}

void board_close(struct board *board)
{
	assert_string_equal(sim_chip_last_misuse(board->model), "");
	chip_free(board->chip);
	board->irq->ops->close(board->irq);
	board->bus->ops->close(board->bus);
	sim_free(board->own_sim);
}

void board_show(struct board *board)
{
	assert_int_equal(chip_show(board->chip, &board->frame), 0);
}

unsigned board_level(struct board *board, unsigned led)
{
	const struct chip_model *model = board->wiring.model;
	struct sim_light light;

	sim_chip_light(board->model, &light);

	double ma = light.ma[chip_model_led_line(model, led)][chip_model_led_channel(model, led)];

	return (unsigned)lround(ma * chip_wiring_scan_lines(&board->wiring) * model->level_divisor /
				chip_wiring_current_ma(&board->wiring, board->frame.current_code));
}
