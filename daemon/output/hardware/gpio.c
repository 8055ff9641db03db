#include "daemon/output/hardware/gpio.h"

#include <errno.h>
#include <gpiod.h>
#include <limits.h>
#include <string.h>

#include "daemon/base/memory.h"
#include "daemon/base/strings.h"
#include "daemon/output/hardware/device.h"

/* A search for a line through all the GPIO chips, whose numbers differ between kernels. */
struct search {
	const char *line; /* the line's name, or NULL to search by @chip and @offset */
	char *chip;
	unsigned offset;

	unsigned matches;
	struct gpiod_chip *found; /* the open chip of the first match; @offset is its line */
	char places[160];         /* every match, as users would name it */
	char chips[200];          /* every chip that opened */
	bool failed;              /* a chip failed to open, and the problem is set */
};

static struct search search_parse(const char *line)
{
	const char *colon = strrchr(line, ':');
	struct search search = { .line = line };
	unsigned long offset;

	if (!colon || colon[1] == '\0' || colon[1 + strspn(colon + 1, "0123456789")] != '\0')
		return search;
	offset = strtoul(colon + 1, NULL, 10);
	search.line = NULL;
	search.chip = memory_format("%.*s", (int)(colon - line), line);
	search.offset = offset < UINT_MAX ? (unsigned)offset : UINT_MAX;
	return search;
}

static bool search_by_path(const struct search *search)
{
	return search->chip && search->chip[0] == '/';
}

static void search_match(struct search *search, struct gpiod_chip *chip,
			 const struct gpio_chip_info *info, unsigned offset)
{
	string_append(search->places, sizeof(search->places), "%s%s:%u",
		      search->matches > 0 ? " or " : "", info->name, offset);
	if (search->matches++ == 0) {
		search->found = chip;
		search->offset = offset;
	}
}

static void search_lines(struct search *search, struct gpiod_chip *chip,
			 const struct gpio_chip_info *info)
{
	struct gpio_line_info line;

	for (unsigned offset = 0; offset < info->lines; offset++)
		if (gpio_read_line(chip, offset, &line) && strcmp(line.name, search->line) == 0)
			search_match(search, chip, info, offset);
}

static void search_chip(struct search *search, const char *path, struct problem *problem)
{
	struct gpiod_chip *chip = gpiod_chip_open(path);
	struct gpio_chip_info info;

	if (chip && gpio_read_chip(chip, &info)) {
		string_append(search->chips, sizeof(search->chips), "%s%s (%u lines)",
			      search->chips[0] ? ", " : "", info.label, info.lines);
		if (search->line)
			search_lines(search, chip, &info);
		else if (search_by_path(search) || strcmp(search->chip, info.label) == 0 ||
			 strcmp(search->chip, info.name) == 0)
			search_match(search, chip, &info, search->offset);
	} else if (errno != ENOENT && errno != ENOTTY && errno != ENODEV && !search->failed) {
		device_explain(path, "gpio", errno, problem);
		search->failed = true;
	}
	if (chip && chip != search->found)
		gpiod_chip_close(chip);
}

static void search_every_chip(struct search *search, struct problem *problem)
{
	struct device_list chips = device_list_find("gpiochip");

	for (size_t i = 0; i < chips.count; i++)
		search_chip(search, chips.paths[i], problem);
	device_list_release(&chips);
}

static bool search_run(struct search *search, struct problem *problem)
{
	if (search_by_path(search))
		search_chip(search, search->chip, problem);
	else
		search_every_chip(search, problem);

	if (search->matches == 1)
		return true;
	if (search->matches > 1)
		return problem_set(problem, PROBLEM_UNAVAILABLE,
				   "more than one line goes by that; write %s", search->places);
	if (search->failed)
		return false;
	if (search_by_path(search))
		return problem_set(problem, PROBLEM_UNAVAILABLE,
				   "there is no GPIO chip at %s; their numbers change, so prefer "
				   "the line's name, such as GPIO17 (gpioinfo lists them)",
				   search->chip);
	if (search->chips[0] == '\0')
		return problem_set(problem, PROBLEM_UNAVAILABLE,
				   "there is no /dev/gpiochip device; if a container or "
				   "PrivateDevices= hides it, let it through");
	return problem_set(problem, PROBLEM_UNAVAILABLE,
			   "no %s has that name; write a line's name (gpioinfo lists them) or "
			   "CHIP:OFFSET; the chips here are %s",
			   search->line ? "line" : "GPIO chip", search->chips);
}

static void explain_busy(const char *consumer, struct problem *problem)
{
	if (strcmp(consumer, GPIO_CONSUMER) == 0)
		problem_describe(problem, PROBLEM_UNAVAILABLE,
				 "ledmatrixd holds it already; stop the other ledmatrixd, or write "
				 "a shared line the same way for every chip");
	else
		problem_describe(problem, PROBLEM_UNAVAILABLE,
				 "it is held by \"%s\"; stop that program or remove that overlay, "
				 "or wire another line",
				 consumer[0] ? consumer : "kernel");
}

static void explain_request(const struct search *search, int error, struct problem *problem)
{
	struct gpio_chip_info chip;
	struct gpio_line_info line;

	if (gpio_read_chip(search->found, &chip) && search->offset >= chip.lines)
		problem_describe(problem, PROBLEM_UNAVAILABLE, "%s has only the offsets 0 to %u",
				 chip.label, chip.lines - 1);
	else if (error == EBUSY && gpio_read_line(search->found, search->offset, &line))
		explain_busy(line.consumer, problem);
	else
		problem_describe(
			problem, PROBLEM_UNAVAILABLE,
			"the kernel refuses it (%s); dmesg may say why, or wire another line",
			strerror(error));
}

struct pin *gpio_open(const char *line, enum gpio_mode mode, struct problem *problem)
{
	struct search search = search_parse(line);
	struct pin *pin = NULL;

	if (search_run(&search, problem)) {
		pin = gpio_request(search.found, search.offset, mode);
		if (!pin)
			explain_request(&search, errno, problem);
	}
	if (!pin) {
		problem_locate(problem, "GPIO line %s", line);
		if (search.found)
			gpiod_chip_close(search.found);
	}
	free(search.chip);
	return pin;
}
