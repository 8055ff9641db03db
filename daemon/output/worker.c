#include "daemon/output/worker.h"

#include <pthread.h>
#include <semaphore.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>

#include "daemon/base/memory.h"
#include "daemon/output/task.h"
#include "daemon/output/writer.h"

/*
 * Once stuck chips have cost this much, a shutdown leaves the rest to SDB. Most adapters take a
 * second to time out, so it gets past two such chips.
 */
#define SHUTDOWN_PATIENCE_NS 2500000000ULL

enum {
	THREAD_NAME_SIZE = 16,
	/* After a retry that timed out, healthy chips have the bus this many times as long. */
	STUCK_RETRY_REST = 8,
};

struct worker {
	struct mailbox *mailbox;
	pthread_t thread;
	sem_t go;     /* the thread waits for it before it touches anything */
	bool spawned; /* the thread exists */
	bool started; /* it has the bus and the pins, and may go */

	/* Once it has started, only the thread uses these. */
	struct runner_shared shared;
	struct runner *runners;
	size_t runner_count;
	struct writer *writer;
	unsigned handle_losses; /* that follow_loss() has dealt with */
	uint64_t next_retry_ns; /* none starts earlier, whatever is due */
	uint64_t next_watch_ns;
};

static void do_frame(struct worker *worker)
{
	for (size_t i = 0; i < worker->runner_count; i++) {
		struct breathing *breathing = mailbox_take_breathing(worker->mailbox, i);

		if (breathing)
			runner_set_breathing(&worker->runners[i], breathing);
	}
	writer_write_new(worker->writer);
}

static void do_task(struct worker *worker)
{
	struct chip_task *task = mailbox_take_task(worker->mailbox);

	if (!task)
		return;

	size_t chip = task->chip - worker->shared.handle.config->first_chip;

	/* A task comes after the frames before it, and may read the levels back. */
	writer_settle(worker->writer, false);
	task_run(task, &worker->runners[chip]);
	mailbox_report_runner(worker->mailbox, chip, &worker->runners[chip]);
	mailbox_finish_task(worker->mailbox, task);
}

static bool any_online(const struct worker *worker)
{
	for (size_t i = 0; i < worker->runner_count; i++) {
		if (worker->runners[i].state == RUNNER_ONLINE)
			return true;
	}
	return false;
}

/* When the next retry is due, and whose it is: the chip that has waited longest. */
static uint64_t next_retry(const struct worker *worker, size_t *chip)
{
	uint64_t due_ns = MAILBOX_NEVER;

	for (size_t i = 0; i < worker->runner_count; i++) {
		const struct runner *runner = &worker->runners[i];

		if (runner->state == RUNNER_OFFLINE && runner->retry_ns < due_ns) {
			due_ns = runner->retry_ns;
			*chip = i;
		}
	}
	return due_ns > worker->next_retry_ns ? due_ns : worker->next_retry_ns;
}

static void retry(struct worker *worker, size_t chip)
{
	struct runner *runner = &worker->runners[chip];
	uint64_t start_ns = uv_hrtime();

	runner_retry(runner, mailbox_current(worker->mailbox, chip));
	mailbox_report_runner(worker->mailbox, chip, runner);

	if (runner->stuck && any_online(worker)) {
		uint64_t end_ns = uv_hrtime();

		worker->next_retry_ns = end_ns + STUCK_RETRY_REST * (end_ns - start_ns);
	}
}

static bool handle_was_lost(const struct worker *worker)
{
	return worker->handle_losses != worker->shared.handle.losses;
}

/* When the device vanishes, it takes along the chips that were not being written to. */
static void follow_loss(struct worker *worker)
{
	writer_write_again(worker->writer);
	/* That has passed over the chips that are dark or offline. */
	for (size_t i = 0; i < worker->runner_count && !worker->shared.handle.device; i++)
		retry(worker, i);
	/* Last, or a device that opens only to fail again would keep the thread here. */
	worker->handle_losses = worker->shared.handle.losses;
}

/* Dark chips cause no transfers, so no error would tell that their adapter has gone. */
static uint64_t next_watch(const struct worker *worker)
{
	return bus_handle_needs_watching(&worker->shared.handle) ? worker->next_watch_ns
								 : MAILBOX_NEVER;
}

static void watch_adapter(struct worker *worker, uint64_t now_ns)
{
	worker->next_watch_ns = now_ns + worker->shared.intervals.retry_ns;
	bus_handle_watch(&worker->shared.handle);
	mailbox_report_handle(worker->mailbox, &worker->shared.handle);
}

/* When the next health check is due, and whose it is. */
static uint64_t next_check(const struct worker *worker, size_t *chip)
{
	uint64_t due_ns = MAILBOX_NEVER;

	for (size_t i = 0; i < worker->runner_count; i++) {
		const struct runner *runner = &worker->runners[i];

		if (runner->lit && runner->check_ns < due_ns) {
			due_ns = runner->check_ns;
			*chip = i;
		}
	}
	return due_ns;
}

/* A check that finds nothing takes a few bytes, so they go on until a chip has been written to. */
static void check_health(struct worker *worker, uint64_t now_ns)
{
	bool wrote = false;
	size_t chip = 0;

	while (!wrote && next_check(worker, &chip) <= now_ns) {
		wrote = runner_check(&worker->runners[chip]);
		mailbox_report_runner(worker->mailbox, chip, &worker->runners[chip]);
	}
}

static uint64_t chore_due_ns(const struct worker *worker)
{
	size_t chip;
	uint64_t retry_ns = next_retry(worker, &chip);
	uint64_t check_ns = next_check(worker, &chip);
	uint64_t watch_ns = next_watch(worker);
	uint64_t chips_ns = retry_ns < check_ns ? retry_ns : check_ns;

	if (handle_was_lost(worker))
		return 0;
	return watch_ns < chips_ns ? watch_ns : chips_ns;
}

/* One piece of the work that is not a frame, so that a frame never waits for a run of them. */
static void do_chore(struct worker *worker)
{
	uint64_t now_ns = uv_hrtime();
	uint64_t due_ns = chore_due_ns(worker);
	size_t chip = 0;

	if (due_ns > now_ns)
		return;
	if (handle_was_lost(worker))
		follow_loss(worker);
	else if (next_watch(worker) == due_ns)
		watch_adapter(worker, now_ns);
	else if (next_retry(worker, &chip) == due_ns)
		retry(worker, chip);
	else
		check_health(worker, now_ns);
}

/* Darkens the chips that are, or are not, @online, while the time lost to stuck ones allows. */
static void shut_down(struct worker *worker, bool online, uint64_t *lost_ns)
{
	for (size_t i = 0; i < worker->runner_count && *lost_ns < SHUTDOWN_PATIENCE_NS; i++) {
		struct runner *runner = &worker->runners[i];
		uint64_t start_ns = uv_hrtime();

		if (runner->status.online != online)
			continue;
		runner_shut_down(runner);
		if (runner->stuck)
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

static uint64_t wake_ns(const struct worker *worker)
{
	uint64_t chore_ns = chore_due_ns(worker), settle_ns = writer_settle_ns(worker->writer);

	return chore_ns < settle_ns ? chore_ns : settle_ns;
}

static void *run(void *argument)
{
	struct worker *worker = argument;
	uint64_t lost_ns = 0;
	enum mail mail;

	name_thread(worker->shared.handle.config->device);
	while (sem_wait(&worker->go) != 0)
		continue;
	if (!worker->started)
		return NULL;
	while ((mail = mailbox_await(worker->mailbox, wake_ns(worker))) != MAIL_STOP) {
		if (mail == MAIL_FRAME)
			do_frame(worker);
		else if (mail == MAIL_SETTLE || writer_settle_ns(worker->writer) <= uv_hrtime())
			writer_settle(worker->writer, true);
		do_task(worker);
		do_chore(worker);
	}

	shut_down(worker, true, &lost_ns);
	shut_down(worker, false, &lost_ns);
	for (size_t i = 0; i < worker->runner_count; i++)
		runner_finish(&worker->runners[i]);
	return NULL;
}

struct worker *worker_new(const struct config *config, size_t bus, struct hardware *hardware,
			  struct mailbox *mailbox, struct supply *supply)
{
	struct worker *worker = memory_new(1, sizeof(*worker));

	worker->shared.config = config;
	worker->mailbox = mailbox;
	worker->runner_count = config->buses[bus].chip_count;
	worker->runners = memory_new(worker->runner_count, sizeof(*worker->runners));
	worker->writer = writer_new(&worker->shared, bus, worker->runners, mailbox, supply);
	bus_handle_init(&worker->shared.handle, hardware, &config->buses[bus]);
	sem_init(&worker->go, 0, 0);
	return worker;
}

bool worker_spawn(struct worker *worker, struct problem *problem)
{
	sigset_t all, before;

	/* The thread inherits the mask, so signals go to the loop and cut no transfer short. */
	sigfillset(&all);
	pthread_sigmask(SIG_SETMASK, &all, &before);
	int error = pthread_create(&worker->thread, NULL, run, worker);
	pthread_sigmask(SIG_SETMASK, &before, NULL);

	worker->spawned = !error;
	return worker->spawned ||
	       problem_set(problem, PROBLEM_UNAVAILABLE,
			   "cannot start a thread for %s: %s; check the limits on the daemon's "
			   "tasks and memory",
			   worker->shared.handle.config->device, strerror(error));
}

void worker_open_bus(struct worker *worker)
{
	bus_handle_open(&worker->shared.handle);
	mailbox_report_handle(worker->mailbox, &worker->shared.handle);
}

void worker_start(struct worker *worker, struct pin_pool *pins, struct output_intervals intervals,
		  uint64_t start_ns)
{
	const struct bus_config *bus = worker->shared.handle.config;

	worker->shared.intervals = intervals;
	worker->shared.start_ns = start_ns;
	worker->next_watch_ns = start_ns + intervals.retry_ns;
	for (size_t i = 0; i < worker->runner_count; i++) {
		runner_init(&worker->runners[i], &worker->shared, bus->first_chip + i, pins);
		mailbox_report_runner(worker->mailbox, i, &worker->runners[i]);
	}
	worker->started = true;
	sem_post(&worker->go);
}

void worker_free(struct worker *worker)
{
	if (!worker)
		return;
	if (worker->spawned) {
		mailbox_stop(worker->mailbox);
		sem_post(&worker->go);
		pthread_join(worker->thread, NULL);
	}
	sem_destroy(&worker->go);
	bus_handle_close(&worker->shared.handle);
	writer_free(worker->writer);
	free(worker->runners);
	free(worker);
}
