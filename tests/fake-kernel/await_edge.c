/* Waits for an edge on the input line that it is given, and prints what the pin says after it. */
#include <assert.h>
#include <poll.h>
#include <stdio.h>

#include "daemon/output/hardware/hardware.h"

static int edges_pending(const struct pin *pin, int timeout_ms)
{
	return poll(&(struct pollfd){ .fd = pin->edge_fd, .events = POLLIN }, 1, timeout_ms);
}

int main(int argc, char **argv)
{
	struct hardware *hardware = hardware_new_linux();
	struct problem problem;
	struct pin *pin;

	assert(argc == 2);
	pin = hardware->ops->open_input(hardware, argv[1], &problem);
	if (pin) {
		fprintf(stderr, "level %d\n", pin->ops->get(pin));
		fprintf(stderr, "pending %d\n", edges_pending(pin, -1));
		fprintf(stderr, "level %d\n", pin->ops->get(pin));
		fprintf(stderr, "pending %d\n", edges_pending(pin, 0));
		pin->ops->close(pin);
	} else {
		fprintf(stderr, "%s\n", problem.detail);
	}
	hardware->ops->free(hardware);
	return pin ? 0 : 1;
}
