/* The few calls that differ between libgpiod 1.6 and 2. They set errno when they fail. */
#pragma once

#include <stdio.h>

#include "chips/pin.h"

#define GPIO_CONSUMER "ledmatrixd"

enum {
	GPIO_NAME_SIZE = 32,  /* the kernel's, for every name and label */
	GPIO_EDGE_QUEUE = 16, /* how many edges the kernel keeps for a line */
};

enum gpio_mode {
	GPIO_OUTPUT_LOW,
	GPIO_OUTPUT_HIGH,
	GPIO_INPUT, /* pulled up, reporting falling edges */
};

/* A name or label that the kernel does not give is empty. */
struct gpio_chip_info {
	char name[GPIO_NAME_SIZE], label[GPIO_NAME_SIZE];
	unsigned lines;
};

struct gpio_line_info {
	char name[GPIO_NAME_SIZE], consumer[GPIO_NAME_SIZE];
};

/* Both versions have this type, and open and close it alike. */
struct gpiod_chip;

bool gpio_read_chip(struct gpiod_chip *chip, struct gpio_chip_info *info);
bool gpio_read_line(struct gpiod_chip *chip, unsigned offset, struct gpio_line_info *info);
/* On success the pin owns @chip. On failure it returns NULL, and the caller still owns @chip. */
struct pin *gpio_request(struct gpiod_chip *chip, unsigned offset, enum gpio_mode mode);

/* libgpiod gives NULL for an empty name. */
static inline void gpio_copy_name(char copy[GPIO_NAME_SIZE], const char *name)
{
	snprintf(copy, GPIO_NAME_SIZE, "%s", name ? name : "");
}
