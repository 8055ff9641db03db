#include "daemon/output/hardware/libgpiod/backend.h"

#include <errno.h>
#include <gpiod.h>

#include "daemon/base/memory.h"

struct gpio_pin {
	struct pin pin;
	struct gpiod_line_request *request;
	unsigned offset;
	struct gpiod_edge_event_buffer *edges; /* of an input */
};

bool gpio_read_chip(struct gpiod_chip *chip, struct gpio_chip_info *info)
{
	struct gpiod_chip_info *snapshot = gpiod_chip_get_info(chip);

	if (!snapshot)
		return false;
	gpio_copy_name(info->name, gpiod_chip_info_get_name(snapshot));
	gpio_copy_name(info->label, gpiod_chip_info_get_label(snapshot));
	info->lines = (unsigned)gpiod_chip_info_get_num_lines(snapshot);
	gpiod_chip_info_free(snapshot);
	return true;
}

bool gpio_read_line(struct gpiod_chip *chip, unsigned offset, struct gpio_line_info *info)
{
	struct gpiod_line_info *snapshot = gpiod_chip_get_line_info(chip, offset);

	if (!snapshot)
		return false;
	gpio_copy_name(info->name, gpiod_line_info_get_name(snapshot));
	gpio_copy_name(info->consumer, gpiod_line_info_get_consumer(snapshot));
	gpiod_line_info_free(snapshot);
	return true;
}

static enum gpiod_line_value line_value(bool high)
{
	return high ? GPIOD_LINE_VALUE_ACTIVE : GPIOD_LINE_VALUE_INACTIVE;
}

static int gpio_pin_set(struct pin *pin, bool high)
{
	struct gpio_pin *gpio = CONTAINER_OF(pin, struct gpio_pin, pin);
	int result = gpiod_line_request_set_value(gpio->request, gpio->offset, line_value(high));

	return result < 0 ? -errno : 0;
}

static int gpio_pin_get(struct pin *pin)
{
	struct gpio_pin *gpio = CONTAINER_OF(pin, struct gpio_pin, pin);
	int result = gpiod_line_request_wait_edge_events(gpio->request, 0);

	if (result > 0)
		result = gpiod_line_request_read_edge_events(gpio->request, gpio->edges,
							     GPIO_EDGE_QUEUE);
	if (result >= 0)
		result = gpiod_line_request_get_value(gpio->request, gpio->offset);
	return result < 0 ? -errno : result;
}

static void gpio_pin_close(struct pin *pin)
{
	struct gpio_pin *gpio = CONTAINER_OF(pin, struct gpio_pin, pin);

	gpiod_edge_event_buffer_free(gpio->edges);
	gpiod_line_request_release(gpio->request);
	free(gpio);
}

static const struct pin_ops gpio_pin_ops = {
	.set = gpio_pin_set,
	.get = gpio_pin_get,
	.close = gpio_pin_close,
};

/* The setters fail only for values that are not in their enums. */
static struct gpiod_line_settings *settings_for(enum gpio_mode mode)
{
	struct gpiod_line_settings *settings = memory_require(gpiod_line_settings_new());

	if (mode == GPIO_INPUT) {
		gpiod_line_settings_set_direction(settings, GPIOD_LINE_DIRECTION_INPUT);
		gpiod_line_settings_set_bias(settings, GPIOD_LINE_BIAS_PULL_UP);
		gpiod_line_settings_set_edge_detection(settings, GPIOD_LINE_EDGE_FALLING);
	} else {
		gpiod_line_settings_set_direction(settings, GPIOD_LINE_DIRECTION_OUTPUT);
		gpiod_line_settings_set_output_value(settings,
						     line_value(mode == GPIO_OUTPUT_HIGH));
	}
	return settings;
}

static struct gpiod_line_request *request_line(struct gpiod_chip *chip, unsigned offset,
					       enum gpio_mode mode)
{
	struct gpiod_line_settings *settings = settings_for(mode);
	struct gpiod_line_config *lines = memory_require(gpiod_line_config_new());
	struct gpiod_request_config *config = memory_require(gpiod_request_config_new());
	struct gpiod_line_request *request = NULL;
	int error;

	gpiod_request_config_set_consumer(config, GPIO_CONSUMER);
	if (gpiod_line_config_add_line_settings(lines, &offset, 1, settings) == 0)
		request = gpiod_chip_request_lines(chip, config, lines);
	error = errno;
	gpiod_request_config_free(config);
	gpiod_line_config_free(lines);
	gpiod_line_settings_free(settings);
	errno = error;
	return request;
}

struct pin *gpio_request(struct gpiod_chip *chip, unsigned offset, enum gpio_mode mode)
{
	struct gpiod_line_request *request = request_line(chip, offset, mode);
	struct gpio_pin *gpio;

	if (!request)
		return NULL;
	gpiod_chip_close(chip); /* the request stays valid without it */
	gpio = memory_new(1, sizeof(*gpio));
	gpio->pin = (struct pin){ .ops = &gpio_pin_ops, .edge_fd = -1 };
	gpio->request = request;
	gpio->offset = offset;
	if (mode == GPIO_INPUT) {
		gpio->pin.edge_fd = gpiod_line_request_get_fd(request);
		gpio->edges = memory_require(gpiod_edge_event_buffer_new(GPIO_EDGE_QUEUE));
	}
	return &gpio->pin;
}
