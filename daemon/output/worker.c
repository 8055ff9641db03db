#include "daemon/output/worker.h"

#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>

#include "daemon/base/memory.h"
#include "daemon/output/node.h"

enum {
	THREAD_NAME_SIZE = 16,
	/* Once stuck chips have cost this much, a shutdown leaves the rest to SDB. */
	SHUTDOWN_PATIENCE_NS = 500000000,
};

#define NEVER UINT64_MAX

/* One frame, for all the chips of the bus. */
struct snapshot {
	bool on;
	struct chip_frame *frames;
};

/* What the loop may know of a chip. */
struct report {
	struct chip_status status;
	unsigned changes, collected_changes;
	bool lit;
	struct chip_frame frame;
};

struct worker {
	const struct chip_config *chips;
	size_t chip_count;
	uv_async_t *news;
	pthread_t thread;
	bool started;

	/* The thread's own. */
	struct link link;
	struct node *nodes;
	struct snapshot current;
	unsigned link_losses;   /* that the online chips have been set up after */
	uint64_t next_retry_ns; /* none starts earlier, whatever is due */

	/* Shared. */
	uv_mutex_t lock;
	uv_cond_t wake;
	struct snapshot waiting;
	bool has_waiting, writing, stopping;
	uint64_t waiting_serial, current_serial, shown_serial;
	bool all_offline;
	uint64_t frames, skipped;
	struct bus_status link_status;
	struct report *reports;
};

/* The thread's side. */

static const struct chip_frame *current_frame(const struct worker *worker, size_t chip)
{
	return worker->current.on ? &worker->current.frames[chip] : NULL;
}

static size_t count_offline(const struct worker *worker)
{
	size_t count = 0;

	for (size_t i = 0; i < worker->chip_count; i++)
		count += worker->nodes[i].state == NODE_OFFLINE;
	return count;
}

/* Tells the loop how @chip has fared. Returns whether to carry on. */
static bool publish(struct worker *worker, size_t chip)
{
	const struct node *node = &worker->nodes[chip];
	struct report *report = &worker->reports[chip];

	uv_mutex_lock(&worker->lock);
	bool changed = report->changes != node->changes;
	bool stopping = worker->stopping;

	worker->link_status = worker->link.status;
	report->status = node->status;
	report->changes = node->changes;
	report->lit = node->lit;
	if (node->lit)
		report->frame = worker->current.frames[chip];
	if (changed)
		worker->all_offline = count_offline(worker) == worker->chip_count;
	uv_mutex_unlock(&worker->lock);

	if (changed)
		uv_async_send(worker->news);
	return !stopping;
}

static void write_current(struct worker *worker)
{
	worker->link_losses = worker->link.losses;
	for (size_t i = 0; i < worker->chip_count; i++) {
		node_show(&worker->nodes[i], current_frame(worker, i));
		if (!publish(worker, i))
			break;
	}
}

static void finish_frame(struct worker *worker)
{
	uv_mutex_lock(&worker->lock);
	worker->writing = false;
	worker->shown_serial = worker->current_serial;
	if (!worker->all_offline)
		worker->frames++;
	uv_mutex_unlock(&worker->lock);
	uv_async_send(worker->news);
}

/* When the next retry is due, and whose it is: the chip that has waited longest. */
static uint64_t next_retry(const struct worker *worker, size_t *chip)
{
	uint64_t due_ns = NEVER;

	for (size_t i = 0; i < worker->chip_count; i++) {
		const struct node *node = &worker->nodes[i];

		if (node->state == NODE_OFFLINE && node->retry_ns < due_ns) {
			due_ns = node->retry_ns;
			*chip = i;
		}
	}
	return due_ns > worker->next_retry_ns ? due_ns : worker->next_retry_ns;
}

/* One piece of the work that is not a frame, so that a frame never waits for a run of them. */
static void do_chore(struct worker *worker)
{
	uint64_t start_ns = uv_hrtime();
	size_t chip = 0;

	if (next_retry(worker, &chip) > start_ns)
		return;
	node_retry(&worker->nodes[chip], current_frame(worker, chip));
	publish(worker, chip);

	/* However many chips are stuck, the healthy ones keep half of the bus's time. */
	if (worker->nodes[chip].stuck && count_offline(worker) < worker->chip_count) {
		uint64_t end_ns = uv_hrtime();

		worker->next_retry_ns = end_ns + (end_ns - start_ns);
	}
}

/* When do_chore() has work. */
static uint64_t chore_due_ns(const struct worker *worker)
{
	size_t chip;

	return next_retry(worker, &chip);
}

/* With the lock held. */
static void sleep_until(struct worker *worker, uint64_t due_ns)
{
	while (!worker->has_waiting && !worker->stopping) {
		uint64_t now_ns = uv_hrtime();

		if (due_ns <= now_ns)
			return;
		if (due_ns == NEVER)
			uv_cond_wait(&worker->wake, &worker->lock);
		else
			uv_cond_timedwait(&worker->wake, &worker->lock, due_ns - now_ns);
	}
}

/* With the lock held. */
static void take_waiting(struct worker *worker)
{
	struct snapshot spent = worker->current;

	worker->current = worker->waiting;
	worker->current_serial = worker->waiting_serial;
	worker->waiting = spent;
	worker->has_waiting = false;
	worker->writing = true;
}

enum turn {
	TURN_FRAME,
	TURN_CHORE,
	TURN_STOP,
};

static enum turn await_turn(struct worker *worker, uint64_t due_ns)
{
	enum turn turn = TURN_CHORE;

	uv_mutex_lock(&worker->lock);
	sleep_until(worker, due_ns);
	if (worker->stopping) {
		turn = TURN_STOP;
	} else if (worker->has_waiting) {
		take_waiting(worker);
		turn = TURN_FRAME;
	}
	uv_mutex_unlock(&worker->lock);
	return turn;
}

/* Darkens the chips that are, or are not, @online, while the time lost to stuck ones allows. */
static void shut_down(struct worker *worker, bool online, uint64_t *lost_ns)
{
	for (size_t i = 0; i < worker->chip_count && *lost_ns < SHUTDOWN_PATIENCE_NS; i++) {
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

	name_thread(worker->link.config->device);
	for (;;) {
		/* When the device vanishes, the chips that were not being written are lost too. */
		bool lost = worker->link_losses != worker->link.losses;
		enum turn turn = await_turn(worker, lost ? 0 : chore_due_ns(worker));

		if (turn == TURN_STOP)
			break;
		if (turn == TURN_FRAME || lost)
			write_current(worker);
		if (turn == TURN_FRAME)
			finish_frame(worker);
		do_chore(worker);
	}

	shut_down(worker, true, &lost_ns);
	shut_down(worker, false, &lost_ns);
	for (size_t i = 0; i < worker->chip_count; i++)
		node_finish(&worker->nodes[i]);
	return NULL;
}

/* The loop's side. */

struct worker *worker_new(const struct config *config, size_t bus, struct hardware *hardware)
{
	const struct bus_config *bus_config = &config->buses[bus];
	struct worker *worker = memory_new(1, sizeof(*worker));
	size_t count = bus_config->chip_count;

	if (uv_mutex_init(&worker->lock) < 0 || uv_cond_init(&worker->wake) < 0)
		memory_require(NULL);
	worker->chips = count ? &config->chips[bus_config->first_chip] : NULL;
	worker->chip_count = count;
	worker->all_offline = count == 0;
	worker->nodes = memory_new(count, sizeof(*worker->nodes));
	worker->reports = memory_new(count, sizeof(*worker->reports));
	worker->current.frames = memory_new(count, sizeof(struct chip_frame));
	worker->waiting.frames = memory_new(count, sizeof(struct chip_frame));

	link_init(&worker->link, hardware, bus_config);
	link_open(&worker->link);
	worker->link_status = worker->link.status;
	return worker;
}

void worker_wire(struct worker *worker, struct lines *lines)
{
	for (size_t i = 0; i < worker->chip_count; i++) {
		node_init(&worker->nodes[i], &worker->chips[i], &worker->link, lines);
		worker->reports[i].status = worker->nodes[i].status;
	}
}

bool worker_start(struct worker *worker, uv_async_t *news, struct problem *problem)
{
	sigset_t all, before;

	worker->news = news;
	/* The thread inherits the mask, so signals go to the loop and cut no transfer short. */
	sigfillset(&all);
	pthread_sigmask(SIG_SETMASK, &all, &before);
	int error = pthread_create(&worker->thread, NULL, run, worker);
	pthread_sigmask(SIG_SETMASK, &before, NULL);

	if (error)
		return problem_set(problem, PROBLEM_UNAVAILABLE, "cannot start a thread for %s: %s",
				   worker->link.config->device, strerror(error));
	worker->started = true;
	return true;
}

void worker_stop(struct worker *worker)
{
	uv_mutex_lock(&worker->lock);
	worker->stopping = true;
	uv_mutex_unlock(&worker->lock);
	uv_cond_signal(&worker->wake);
}

void worker_free(struct worker *worker)
{
	if (!worker)
		return;
	if (worker->started) {
		worker_stop(worker);
		pthread_join(worker->thread, NULL);
	}
	link_close(&worker->link);
	free(worker->waiting.frames);
	free(worker->current.frames);
	free(worker->reports);
	free(worker->nodes);
	uv_cond_destroy(&worker->wake);
	uv_mutex_destroy(&worker->lock);
	free(worker);
}

void worker_show(struct worker *worker, uint64_t serial, const struct chip_frame *frames)
{
	uv_mutex_lock(&worker->lock);
	if (worker->has_waiting)
		worker->skipped++;
	worker->has_waiting = true;
	worker->waiting_serial = serial;
	worker->waiting.on = frames != NULL;
	if (frames)
		memcpy(worker->waiting.frames, frames, worker->chip_count * sizeof(*frames));
	uv_mutex_unlock(&worker->lock);
	uv_cond_signal(&worker->wake);
}

void worker_repeat(struct worker *worker, uint64_t serial)
{
	uv_mutex_lock(&worker->lock);
	if (worker->has_waiting)
		worker->waiting_serial = serial;
	else if (worker->writing)
		worker->current_serial = serial;
	else
		worker->shown_serial = serial;
	uv_mutex_unlock(&worker->lock);
}

/* With the lock held. */
static uint64_t shown_serial(const struct worker *worker)
{
	return worker->all_offline ? UINT64_MAX : worker->shown_serial;
}

bool worker_has_shown(struct worker *worker, uint64_t serial)
{
	uv_mutex_lock(&worker->lock);
	bool shown = shown_serial(worker) >= serial;
	uv_mutex_unlock(&worker->lock);
	return shown;
}

uint64_t worker_collect(struct worker *worker, bool *changed)
{
	uv_mutex_lock(&worker->lock);
	uint64_t serial = shown_serial(worker);

	for (size_t i = 0; i < worker->chip_count; i++) {
		struct report *report = &worker->reports[i];

		changed[i] = report->collected_changes != report->changes;
		report->collected_changes = report->changes;
	}
	uv_mutex_unlock(&worker->lock);
	return serial;
}

bool worker_read_frame(struct worker *worker, size_t chip, struct chip_frame *frame)
{
	uv_mutex_lock(&worker->lock);
	bool lit = worker->reports[chip].lit;

	*frame = worker->reports[chip].frame;
	uv_mutex_unlock(&worker->lock);
	return lit;
}

void worker_chip_status(struct worker *worker, size_t chip, struct chip_status *status)
{
	uv_mutex_lock(&worker->lock);
	*status = worker->reports[chip].status;
	uv_mutex_unlock(&worker->lock);
}

void worker_bus_status(struct worker *worker, struct bus_status *status)
{
	uv_mutex_lock(&worker->lock);
	*status = worker->link_status;
	status->frames = worker->frames;
	status->skipped = worker->skipped;
	uv_mutex_unlock(&worker->lock);
}
