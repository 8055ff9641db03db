#include "daemon/output/hardware/libgpiod/backend.h"

#include <errno.h>
#include <gpiod.h>

#include "daemon/base/memory.h"

struct gpio_pin {
	struct pin pin;
	struct gpiod_chip *chip;
	struct gpiod_line *line; /* owned by @chip */
};

bool gpio_read_chip(struct gpiod_chip *chip, struct gpio_chip_info *info)
{
	gpio_copy_name(info->name, gpiod_chip_name(chip));
	gpio_copy_name(info->label, gpiod_chip_label(chip));
	info->lines = gpiod_chip_num_lines(chip);
	return true;
}

bool gpio_read_line(struct gpiod_chip *chip, unsigned offset, struct gpio_line_info *info)
{
	struct gpiod_line *line = gpiod_chip_get_line(chip, offset);

	if (!line)
		return false;
	gpio_copy_name(info->name, gpiod_line_name(line));
	gpio_copy_name(info->consumer, gpiod_line_consumer(line));
	return true;
}

static int gpio_pin_set(struct pin *pin, bool high)
{
	struct gpio_pin *gpio = CONTAINER_OF(pin, struct gpio_pin, pin);

	return gpiod_line_set_value(gpio->line, high) < 0 ? -errno : 0;
}

static int gpio_pin_get(struct pin *pin)
{
	struct gpio_pin *gpio = CONTAINER_OF(pin, struct gpio_pin, pin);
	struct gpiod_line_event edges[GPIO_EDGE_QUEUE];
	int result = gpiod_line_event_wait(gpio->line, &(struct timespec){ 0 });

	if (result > 0)
		result = gpiod_line_event_read_multiple(gpio->line, edges, GPIO_EDGE_QUEUE);
	if (result >= 0)
		result = gpiod_line_get_value(gpio->line);
	return result < 0 ? -errno : result;
}

static void gpio_pin_close(struct pin *pin)
{
	struct gpio_pin *gpio = CONTAINER_OF(pin, struct gpio_pin, pin);

	gpiod_chip_close(gpio->chip);
	free(gpio);
}

static const struct pin_ops gpio_pin_ops = {
	.set = gpio_pin_set,
	.get = gpio_pin_get,
	.close = gpio_pin_close,
};

static int request_line(struct gpiod_line *line, enum gpio_mode mode)
{
	if (mode == GPIO_INPUT)
		return gpiod_line_request_falling_edge_events_flags(
			line, GPIO_CONSUMER, GPIOD_LINE_REQUEST_FLAG_BIAS_PULL_UP);
	return gpiod_line_request_output(line, GPIO_CONSUMER, mode == GPIO_OUTPUT_HIGH);
}

struct pin *gpio_request(struct gpiod_chip *chip, unsigned offset, enum gpio_mode mode)
{
	struct gpiod_line *line = gpiod_chip_get_line(chip, offset);
	struct gpio_pin *gpio;

	if (!line || request_line(line, mode) < 0)
		return NULL;
	gpio = memory_new(1, sizeof(*gpio));
	gpio->pin.ops = &gpio_pin_ops;
	gpio->pin.edge_fd = mode == GPIO_INPUT ? gpiod_line_event_get_fd(line) : -1;
	gpio->chip = chip;
	gpio->line = line;
	return &gpio->pin;
}
