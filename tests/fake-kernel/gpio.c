/* Both versions of the GPIO character device, for one line a request. */
#include "tests/fake-kernel/kernel.h"

#include <assert.h>
#include <errno.h>
#include <fcntl.h>
#include <linux/gpio.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
	MAX_LINES = 64,
};

struct gpio_chip {
	char label[NAME_SIZE];
	char lines[MAX_LINES][NAME_SIZE];
	unsigned count;
};

struct line_request {
	unsigned offset;
	const char *consumer;
	bool output, high, pull_up, falling;
};

static void read_chip(const char *name, struct gpio_chip *chip)
{
	FILE *file = fopen(board_path("dev", name).text, "re");

	assert(file);
	if (fscanf(file, "%31s", chip->label) == 1)
		while (chip->count < MAX_LINES &&
		       fscanf(file, "%31s", chip->lines[chip->count]) == 1)
			chip->count++;
	fclose(file);
}

static int describe_chip(const struct gpio_chip *chip, const char *name, struct gpiochip_info *info)
{
	snprintf(info->name, sizeof(info->name), "%s", name);
	memcpy(info->label, chip->label, NAME_SIZE);
	info->lines = chip->count;
	return 0;
}

static int describe_line(const struct gpio_chip *chip, unsigned offset, char *name, char *consumer)
{
	if (offset >= chip->count)
		return -EINVAL;
	memcpy(name, chip->lines[offset], NAME_SIZE);
	if (!board_fact("held", name, consumer))
		board_fact("consumer", name, consumer);
	return 0;
}

static int request_line(const struct gpio_chip *chip, struct line_request request, int *fd)
{
	const char *line;

	if (request.offset >= chip->count)
		return -EINVAL;
	line = chip->lines[request.offset];
	mkfifo(board_path("lines", line).text, 0600);
	*fd = openat(AT_FDCWD, board_path("lines", line).text, O_RDWR | O_CLOEXEC);
	assert(*fd >= 0);
	if (board_fact("held", line, NULL) || flock(*fd, LOCK_EX | LOCK_NB) < 0) {
		close(*fd);
		return -EBUSY;
	}
	board_set_fact("consumer", line, request.consumer);
	board_pin(line, request.output, request.high);
	board_publish_light();
	if (request.output)
		board_trace("{\"event\":\"output\",\"line\":\"%s\",\"level\":%d}", line,
			    request.high);
	else
		board_trace("{\"event\":\"input\",\"line\":\"%s\",\"pullUp\":%d,\"falling\":%d}",
			    line, request.pull_up, request.falling);
	return 0;
}

static int request_v1_handle(const struct gpio_chip *chip, struct gpiohandle_request *handle)
{
	struct line_request request = {
		.offset = handle->lineoffsets[0],
		.consumer = handle->consumer_label,
		.output = handle->flags & GPIOHANDLE_REQUEST_OUTPUT,
		.high = handle->default_values[0],
	};

	assert(handle->lines == 1);
	return request_line(chip, request, &handle->fd);
}

static int request_v1_events(const struct gpio_chip *chip, struct gpioevent_request *events)
{
	struct line_request request = {
		.offset = events->lineoffset,
		.consumer = events->consumer_label,
		.pull_up = events->handleflags & GPIOHANDLE_REQUEST_BIAS_PULL_UP,
		.falling = events->eventflags == GPIOEVENT_REQUEST_FALLING_EDGE,
	};

	return request_line(chip, request, &events->fd);
}

static int request_v2(const struct gpio_chip *chip, struct gpio_v2_line_request *lines)
{
	struct line_request request = { .offset = lines->offsets[0], .consumer = lines->consumer };
	uint64_t flags = lines->config.flags;

	assert(lines->num_lines == 1);
	for (size_t i = 0; i < lines->config.num_attrs; i++) {
		const struct gpio_v2_line_config_attribute *entry = &lines->config.attrs[i];

		if (entry->attr.id == GPIO_V2_LINE_ATTR_ID_OUTPUT_VALUES)
			request.high = entry->attr.values & entry->mask & 1;
		else if (entry->attr.id == GPIO_V2_LINE_ATTR_ID_FLAGS && (entry->mask & 1))
			flags = entry->attr.flags;
	}
	request.output = flags & GPIO_V2_LINE_FLAG_OUTPUT;
	request.pull_up = flags & GPIO_V2_LINE_FLAG_BIAS_PULL_UP;
	request.falling = (flags & GPIO_V2_LINE_FLAG_EDGE_FALLING) &&
			  !(flags & GPIO_V2_LINE_FLAG_EDGE_RISING);
	return request_line(chip, request, &lines->fd);
}

int gpio_chip_ioctl(const char *name, unsigned long request, void *argument)
{
	struct gpioline_info *v1 = argument;
	struct gpio_v2_line_info *v2 = argument;
	struct gpio_chip chip = { 0 };

	read_chip(name, &chip);
	switch (request) {
	case GPIO_GET_CHIPINFO_IOCTL:
		return describe_chip(&chip, name, argument);
	case GPIO_GET_LINEINFO_IOCTL:
		return describe_line(&chip, v1->line_offset, v1->name, v1->consumer);
	case GPIO_V2_GET_LINEINFO_IOCTL:
		return describe_line(&chip, v2->offset, v2->name, v2->consumer);
	case GPIO_GET_LINEHANDLE_IOCTL:
		return request_v1_handle(&chip, argument);
	case GPIO_GET_LINEEVENT_IOCTL:
		return request_v1_events(&chip, argument);
	case GPIO_V2_GET_LINE_IOCTL:
		return request_v2(&chip, argument);
	default:
		return -EINVAL;
	}
}

static int set_level(const char *line, bool high)
{
	board_pin(line, true, high);
	board_publish_light();
	board_trace("{\"event\":\"set\",\"line\":\"%s\",\"level\":%d}", line, high);
	return 0;
}

static bool get_level(const char *line)
{
	struct pin *pin = board_pin(line, false, false);

	return pin->ops->get(pin) == 1;
}

int gpio_line_ioctl(const char *line, unsigned long request, void *argument)
{
	struct gpiohandle_data *v1 = argument;
	struct gpio_v2_line_values *v2 = argument;

	switch (request) {
	case GPIOHANDLE_SET_LINE_VALUES_IOCTL:
		return set_level(line, v1->values[0]);
	case GPIO_V2_LINE_SET_VALUES_IOCTL:
		return v2->mask & 1 ? set_level(line, v2->bits & 1) : -EINVAL;
	case GPIOHANDLE_GET_LINE_VALUES_IOCTL:
		v1->values[0] = get_level(line);
		return 0;
	case GPIO_V2_LINE_GET_VALUES_IOCTL:
		v2->bits = get_level(line);
		return 0;
	default:
		return -EINVAL;
	}
}
