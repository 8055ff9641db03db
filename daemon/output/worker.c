#include "daemon/output/worker.h"

#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>

#include "daemon/base/memory.h"

enum {
	THREAD_NAME_SIZE = 16,
	/* Once stuck chips have cost this much, a shutdown leaves the rest to SDB. */
	SHUTDOWN_PATIENCE_NS = 500000000,
};

struct worker {
	const struct config *config;
	struct mailbox *mailbox;
	pthread_t thread;
	bool started;

	/* The thread's own, once it has started. */
	struct link link;
	struct node *nodes;
	size_t node_count;
	unsigned link_losses;   /* when the chips were last written to */
	uint64_t next_retry_ns; /* none starts earlier, whatever is due */
};

static void write_current(struct worker *worker)
{
	worker->link_losses = worker->link.losses;
	for (size_t i = 0; i < worker->node_count; i++) {
		node_show(&worker->nodes[i], mailbox_current(worker->mailbox, i));
		if (!mailbox_report_node(worker->mailbox, i, &worker->nodes[i]))
			break;
	}
}

static bool any_online(const struct worker *worker)
{
	for (size_t i = 0; i < worker->node_count; i++) {
		if (worker->nodes[i].state == NODE_ONLINE)
			return true;
	}
	return false;
}

/* When the next retry is due, and whose it is: the chip that has waited longest. */
static uint64_t next_retry(const struct worker *worker, size_t *chip)
{
	uint64_t due_ns = MAILBOX_NEVER;

	for (size_t i = 0; i < worker->node_count; i++) {
		const struct node *node = &worker->nodes[i];

		if (node->state == NODE_OFFLINE && node->retry_ns < due_ns) {
			due_ns = node->retry_ns;
			*chip = i;
		}
	}
	return due_ns > worker->next_retry_ns ? due_ns : worker->next_retry_ns;
}

static void retry(struct worker *worker, size_t chip)
{
	struct node *node = &worker->nodes[chip];
	uint64_t start_ns = uv_hrtime();

	node_retry(node, mailbox_current(worker->mailbox, chip));
	mailbox_report_node(worker->mailbox, chip, node);

	/* However many chips are stuck, the healthy ones keep half of the bus's time. */
	if (node->stuck && any_online(worker)) {
		uint64_t end_ns = uv_hrtime();

		worker->next_retry_ns = end_ns + (end_ns - start_ns);
	}
}

/* When the device vanishes, it takes along the chips that were not being written to. */
static bool link_was_lost(const struct worker *worker)
{
	return worker->link_losses != worker->link.losses;
}

static uint64_t chore_due_ns(const struct worker *worker)
{
	size_t chip;

	return link_was_lost(worker) ? 0 : next_retry(worker, &chip);
}

/* One piece of the work that is not a frame, so that a frame never waits for a run of them. */
static void do_chore(struct worker *worker)
{
	size_t chip = 0;

	if (link_was_lost(worker))
		write_current(worker);
	else if (next_retry(worker, &chip) <= uv_hrtime())
		retry(worker, chip);
}

/* Darkens the chips that are, or are not, @online, while the time lost to stuck ones allows. */
static void shut_down(struct worker *worker, bool online, uint64_t *lost_ns)
{
	for (size_t i = 0; i < worker->node_count && *lost_ns < SHUTDOWN_PATIENCE_NS; i++) {
		struct node *node = &worker->nodes[i];
		uint64_t start_ns = uv_hrtime();

		if (node->status.online != online)
			continue;
		node_shut_down(node);
		if (node->stuck)
			*lost_ns += uv_hrtime() - start_ns;
	}
}

static void name_thread(const char *device)
{
	const char *slash = strrchr(device, '/');
	char name[THREAD_NAME_SIZE];

	snprintf(name, sizeof(name), "bus %.11s", slash ? slash + 1 : device);
	pthread_setname_np(pthread_self(), name);
}

static void *run(void *argument)
{
	struct worker *worker = argument;
	uint64_t lost_ns = 0;
	enum mail mail;

	name_thread(worker->link.config->device);
	while ((mail = mailbox_await(worker->mailbox, chore_due_ns(worker))) != MAIL_STOP) {
		if (mail == MAIL_FRAME) {
			write_current(worker);
			mailbox_finish_frame(worker->mailbox);
		}
		do_chore(worker);
	}

	shut_down(worker, true, &lost_ns);
	shut_down(worker, false, &lost_ns);
	for (size_t i = 0; i < worker->node_count; i++)
		node_finish(&worker->nodes[i]);
	return NULL;
}

struct worker *worker_new(const struct config *config, size_t bus, struct hardware *hardware,
			  struct mailbox *mailbox)
{
	struct worker *worker = memory_new(1, sizeof(*worker));

	worker->config = config;
	worker->mailbox = mailbox;
	worker->node_count = config->buses[bus].chip_count;
	worker->nodes = memory_new(worker->node_count, sizeof(*worker->nodes));
	link_init(&worker->link, hardware, &config->buses[bus]);
	link_open(&worker->link);
	mailbox_report_link(mailbox, &worker->link);
	return worker;
}

bool worker_start(struct worker *worker, struct lines *lines, struct problem *problem)
{
	const struct bus_config *bus = worker->link.config;
	sigset_t all, before;

	for (size_t i = 0; i < worker->node_count; i++) {
		node_init(&worker->nodes[i], &worker->config->chips[bus->first_chip + i],
			  &worker->link, lines);
		mailbox_report_node(worker->mailbox, i, &worker->nodes[i]);
	}

	/* The thread inherits the mask, so signals go to the loop and cut no transfer short. */
	sigfillset(&all);
	pthread_sigmask(SIG_SETMASK, &all, &before);
	int error = pthread_create(&worker->thread, NULL, run, worker);
	pthread_sigmask(SIG_SETMASK, &before, NULL);

	if (error)
		return problem_set(problem, PROBLEM_UNAVAILABLE, "cannot start a thread for %s: %s",
				   bus->device, strerror(error));
	worker->started = true;
	return true;
}

void worker_free(struct worker *worker)
{
	if (!worker)
		return;
	if (worker->started) {
		mailbox_stop(worker->mailbox);
		pthread_join(worker->thread, NULL);
	}
	link_close(&worker->link);
	free(worker->nodes);
	free(worker);
}
