/*
 * Every call of libavahi-client waits for D-Bus, for up to 25 s if Avahi hangs. So the publisher
 * has a thread of its own, and shares nothing with the loop but a pipe whose closing stops it.
 */
#include "daemon/net/mdns/mdns.h"

#include <fcntl.h>
#include <pthread.h>
#include <time.h>
#include <unistd.h>

#include "daemon/base/memory.h"
#include "daemon/net/mdns/publisher.h"

enum {
	FAREWELL_NS = 250000000,
	SECOND_NS = 1000000000,
};

struct mdns {
	pthread_t thread;
	int stop_fd;
};

static void *run(void *publisher)
{
	publisher_run(publisher);
	publisher_free(publisher);
	return NULL;
}

struct mdns *mdns_open(const struct config *config, const struct endpoint *listen, bool needs_token)
{
	int ends[2];

	if (!config->mdns || endpoint_is_loopback(listen) || pipe2(ends, O_CLOEXEC) != 0)
		return NULL;

	struct publisher *publisher = publisher_new(config, listen, needs_token, ends[0]);
	struct mdns *mdns = memory_new(1, sizeof(*mdns));

	mdns->stop_fd = ends[1];
	if (pthread_create(&mdns->thread, NULL, run, publisher) == 0)
		return mdns;
	publisher_free(publisher);
	close(mdns->stop_fd);
	free(mdns);
	return NULL;
}

void mdns_close(struct mdns *mdns)
{
	struct timespec deadline;

	if (!mdns)
		return;
	close(mdns->stop_fd);

	/* Wait briefly for the withdrawal, or the next announcement would find the name taken. */
	clock_gettime(CLOCK_REALTIME, &deadline);
	deadline.tv_nsec += FAREWELL_NS;
	deadline.tv_sec += deadline.tv_nsec / SECOND_NS;
	deadline.tv_nsec %= SECOND_NS;
	if (pthread_timedjoin_np(mdns->thread, NULL, &deadline) != 0)
		pthread_detach(mdns->thread);
	free(mdns);
}
