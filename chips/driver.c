#include "chips/driver.h"

uint8_t chip_level_count(const struct chip *chip)
{
	const struct chip_model *model = chip->wiring->model;
	unsigned last_line = chip_wiring_scan_lines(chip->wiring) - 1;

	return (uint8_t)((model->channels - 1U) * model->channel_stride +
			 last_line * model->line_stride + 1);
}

void chip_write_register(struct chip *chip, uint8_t reg, uint8_t value)
{
	batch_write(&chip->batch, reg, &value, 1);
	shadow_store(&chip->shadow, (struct span){ reg, 1 }, &value);
}

void chip_write_block(struct chip *chip, struct span block, const uint8_t *values)
{
	chip_write_bank(chip, block, block.first, values);
}

void chip_write_bank(struct chip *chip, struct span block, uint8_t reg, const uint8_t *values)
{
	unsigned start_clocks = plan_message_clocks(&chip->batch.bus->traits, 1);
	struct plan plan;

	shadow_plan(&chip->shadow, block, values, start_clocks, &plan);
	for (size_t i = 0; i < plan.count; i++) {
		struct span span = plan.spans[i];

		batch_write(&chip->batch, reg + span.first, values + span.first, span.count);
	}
	shadow_store(&chip->shadow, block, values);
}
