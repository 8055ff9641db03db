#include "daemon/output/mailbox.h"

#include <string.h>

#include "daemon/base/memory.h"

/* One frame, for all the chips of the bus. */
struct snapshot {
	uint64_t serial;
	bool on;
	struct chip_frame *frames;
	struct breathing **programs; /* by chip; NULL where the programs are unchanged */
	uint8_t *whites;
	struct arrival_mark mark; /* its number is the value of mailbox.posts */
	bool is_late;             /* it came before the frame before it was whole */
};

struct queue {
	struct chip_task *first, *last;
};

/* A copy of a runner's state, for the loop to read. */
struct report {
	struct chip_status status;
	unsigned changes, collected_changes;
	unsigned rewrites;
	bool offline, lit;
	struct chip_frame frame;
};

struct mailbox {
	size_t chip_count;
	uv_async_t *news;
	uv_mutex_t lock;
	uv_cond_t wake;

	/* The thread reads @current without the lock, so the loop may change only its serial. */
	struct snapshot waiting, current;
	bool has_waiting, writing, stopping;
	uint64_t posts;
	struct queue submitted, finished;

	/* Only the loop uses @staged and @has_staged. */
	struct breathing **staged;
	bool has_staged;

	struct output_progress progress;
	uint64_t written_serial; /* of the last frame that was finished, whole or not */
	uint64_t insisted_serial;
	struct put_off put_off;
	uint64_t frames, skipped, partial_frames;
	struct bus_status handle_status;
	struct report *reports;
	size_t offline_count;
	bool rewritten;
	uint64_t heard_ns; /* when the thread last woke or reported; 0 while it sleeps */
};

static void queue_push(struct queue *queue, struct chip_task *task)
{
	task->next = NULL;
	if (queue->first)
		queue->last->next = task;
	else
		queue->first = task;
	queue->last = task;
}

static struct chip_task *queue_pop(struct queue *queue)
{
	struct chip_task *task = queue->first;

	if (task)
		queue->first = task->next;
	return task;
}

static void free_programs(struct breathing **programs, size_t count)
{
	for (size_t i = 0; i < count; i++)
		free(programs[i]);
	free(programs);
}

struct mailbox *mailbox_new(size_t chip_count, uv_async_t *news)
{
	struct mailbox *mailbox = memory_new(1, sizeof(*mailbox));

	/* These fail only for want of memory. */
	if (uv_mutex_init(&mailbox->lock) < 0 || uv_cond_init(&mailbox->wake) < 0)
		memory_require(NULL);
	mailbox->chip_count = chip_count;
	mailbox->news = news;
	mailbox->waiting.frames = memory_new(chip_count, sizeof(struct chip_frame));
	mailbox->current.frames = memory_new(chip_count, sizeof(struct chip_frame));
	mailbox->waiting.whites = memory_new(chip_count, 1);
	mailbox->current.whites = memory_new(chip_count, 1);
	mailbox->staged = memory_new(chip_count, sizeof(struct breathing *));
	mailbox->waiting.programs = memory_new(chip_count, sizeof(struct breathing *));
	mailbox->current.programs = memory_new(chip_count, sizeof(struct breathing *));
	mailbox->reports = memory_new(chip_count, sizeof(*mailbox->reports));
	return mailbox;
}

void mailbox_free(struct mailbox *mailbox)
{
	if (!mailbox)
		return;
	free(mailbox->reports);
	free_programs(mailbox->current.programs, mailbox->chip_count);
	free_programs(mailbox->waiting.programs, mailbox->chip_count);
	free_programs(mailbox->staged, mailbox->chip_count);
	free(mailbox->current.whites);
	free(mailbox->waiting.whites);
	free(mailbox->current.frames);
	free(mailbox->waiting.frames);
	uv_cond_destroy(&mailbox->wake);
	uv_mutex_destroy(&mailbox->lock);
	free(mailbox);
}

void mailbox_stage_breathing(struct mailbox *mailbox, size_t chip,
			     const struct breathing *breathing)
{
	free(mailbox->staged[chip]);
	mailbox->staged[chip] = memory_new(1, sizeof(*breathing));
	if (breathing)
		*mailbox->staged[chip] = *breathing;
	mailbox->has_staged = true;
}

bool mailbox_has_staged(const struct mailbox *mailbox)
{
	return mailbox->has_staged;
}

/* Programs that came with a skipped frame stay in the slot, unless there are newer ones. */
static void post_staged(struct mailbox *mailbox)
{
	for (size_t i = 0; i < mailbox->chip_count; i++) {
		if (!mailbox->staged[i])
			continue;
		free(mailbox->waiting.programs[i]);
		mailbox->waiting.programs[i] = mailbox->staged[i];
		mailbox->staged[i] = NULL;
	}
	mailbox->has_staged = false;
}

static bool is_unfinished(const struct mailbox *mailbox)
{
	return mailbox->writing || mailbox->put_off.leds > 0;
}

static bool is_insisted_on(const struct mailbox *mailbox)
{
	return mailbox->insisted_serial > mailbox->progress.exact;
}

static bool must_settle(const struct mailbox *mailbox)
{
	return mailbox->put_off.leds > 0 && is_insisted_on(mailbox);
}

static void mark_exact(struct mailbox *mailbox, uint64_t serial)
{
	mailbox->progress = (struct output_progress){ serial, serial };
	mailbox->written_serial = serial;
	mailbox->put_off = (struct put_off){ 0 };
}

void mailbox_post(struct mailbox *mailbox, uint64_t serial, const struct chip_frame *frames,
		  const uint8_t *whites)
{
	struct snapshot *waiting = &mailbox->waiting;

	uv_mutex_lock(&mailbox->lock);
	if (mailbox->has_waiting)
		mailbox->skipped++;
	waiting->is_late = is_unfinished(mailbox) || mailbox->has_waiting;
	mailbox->has_waiting = true;
	waiting->mark = (struct arrival_mark){ ++mailbox->posts, uv_hrtime() };
	post_staged(mailbox);
	waiting->serial = serial;
	waiting->on = frames != NULL;
	if (frames) {
		memcpy(waiting->frames, frames, mailbox->chip_count * sizeof(*frames));
		memcpy(waiting->whites, whites, mailbox->chip_count);
	}
	uv_mutex_unlock(&mailbox->lock);
	uv_cond_signal(&mailbox->wake);
}

void mailbox_insist(struct mailbox *mailbox, uint64_t serial)
{
	uv_mutex_lock(&mailbox->lock);
	if (serial > mailbox->insisted_serial)
		mailbox->insisted_serial = serial;
	if (must_settle(mailbox))
		uv_cond_signal(&mailbox->wake);
	uv_mutex_unlock(&mailbox->lock);
}

void mailbox_repeat(struct mailbox *mailbox, uint64_t serial)
{
	uv_mutex_lock(&mailbox->lock);
	if (mailbox->has_waiting)
		mailbox->waiting.serial = serial;
	else if (is_unfinished(mailbox))
		mailbox->current.serial = serial;
	else
		mark_exact(mailbox, serial);
	uv_mutex_unlock(&mailbox->lock);
}

void mailbox_submit(struct mailbox *mailbox, struct chip_task *task)
{
	uv_mutex_lock(&mailbox->lock);
	task->after_posts = mailbox->posts;
	queue_push(&mailbox->submitted, task);
	uv_mutex_unlock(&mailbox->lock);
	uv_cond_signal(&mailbox->wake);
}

struct chip_task *mailbox_collect_task(struct mailbox *mailbox)
{
	uv_mutex_lock(&mailbox->lock);
	struct chip_task *task = queue_pop(&mailbox->finished);
	uv_mutex_unlock(&mailbox->lock);
	return task;
}

struct chip_task *mailbox_withdraw_task(struct mailbox *mailbox)
{
	return queue_pop(&mailbox->submitted);
}

void mailbox_stop(struct mailbox *mailbox)
{
	uv_mutex_lock(&mailbox->lock);
	mailbox->stopping = true;
	uv_mutex_unlock(&mailbox->lock);
	uv_cond_signal(&mailbox->wake);
}

static bool all_offline(const struct mailbox *mailbox)
{
	return mailbox->offline_count == mailbox->chip_count;
}

static struct output_progress progress(const struct mailbox *mailbox)
{
	return all_offline(mailbox) ? (struct output_progress){ UINT64_MAX, UINT64_MAX }
				    : mailbox->progress;
}

bool mailbox_has_shown(struct mailbox *mailbox, uint64_t serial)
{
	uv_mutex_lock(&mailbox->lock);
	bool shown = progress(mailbox).exact >= serial;
	uv_mutex_unlock(&mailbox->lock);
	return shown;
}

struct output_progress mailbox_collect(struct mailbox *mailbox, bool *changed, bool *rewritten)
{
	uv_mutex_lock(&mailbox->lock);
	struct output_progress reached = progress(mailbox);

	*rewritten |= mailbox->rewritten;
	mailbox->rewritten = false;
	for (size_t i = 0; i < mailbox->chip_count; i++) {
		struct report *report = &mailbox->reports[i];

		changed[i] = report->collected_changes != report->changes;
		report->collected_changes = report->changes;
	}
	uv_mutex_unlock(&mailbox->lock);
	return reached;
}

bool mailbox_read_frame(struct mailbox *mailbox, size_t chip, struct chip_frame *frame)
{
	uv_mutex_lock(&mailbox->lock);
	bool lit = mailbox->reports[chip].lit;

	*frame = mailbox->reports[chip].frame;
	uv_mutex_unlock(&mailbox->lock);
	return lit;
}

void mailbox_chip_status(struct mailbox *mailbox, size_t chip, struct chip_status *status)
{
	uv_mutex_lock(&mailbox->lock);
	*status = mailbox->reports[chip].status;
	uv_mutex_unlock(&mailbox->lock);
}

void mailbox_bus_status(struct mailbox *mailbox, struct bus_status *status)
{
	uv_mutex_lock(&mailbox->lock);
	*status = mailbox->handle_status;
	status->frames = mailbox->frames;
	status->skipped = mailbox->skipped;
	status->partial_frames = mailbox->partial_frames;
	status->put_off = mailbox->put_off;
	uv_mutex_unlock(&mailbox->lock);
}

static void sleep_until(struct mailbox *mailbox, uint64_t due_ns)
{
	while (!mailbox->has_waiting && !mailbox->submitted.first && !mailbox->stopping &&
	       !must_settle(mailbox)) {
		uint64_t now_ns = uv_hrtime();

		if (due_ns <= now_ns)
			return;
		if (due_ns == MAILBOX_NEVER)
			uv_cond_wait(&mailbox->wake, &mailbox->lock);
		else
			uv_cond_timedwait(&mailbox->wake, &mailbox->lock, due_ns - now_ns);
	}
}

static void take_waiting(struct mailbox *mailbox)
{
	struct snapshot spent = mailbox->current;

	mailbox->current = mailbox->waiting;
	mailbox->waiting = spent;
	mailbox->has_waiting = false;
	mailbox->writing = true;
}

uint64_t mailbox_silence_ns(struct mailbox *mailbox)
{
	uv_mutex_lock(&mailbox->lock);
	uint64_t silence_ns = mailbox->heard_ns ? uv_hrtime() - mailbox->heard_ns : 0;
	uv_mutex_unlock(&mailbox->lock);
	return silence_ns;
}

enum mail mailbox_await(struct mailbox *mailbox, uint64_t due_ns)
{
	enum mail mail = MAIL_NONE;

	uv_mutex_lock(&mailbox->lock);
	mailbox->heard_ns = 0;
	sleep_until(mailbox, due_ns);
	mailbox->heard_ns = uv_hrtime();
	if (mailbox->stopping) {
		mail = MAIL_STOP;
	} else if (mailbox->has_waiting) {
		take_waiting(mailbox);
		mail = MAIL_FRAME;
	} else if (must_settle(mailbox)) {
		mail = MAIL_SETTLE;
	}
	uv_mutex_unlock(&mailbox->lock);
	return mail;
}

const struct chip_frame *mailbox_current(const struct mailbox *mailbox, size_t chip)
{
	return mailbox->current.on ? &mailbox->current.frames[chip] : NULL;
}

uint8_t mailbox_current_white(const struct mailbox *mailbox, size_t chip)
{
	return mailbox->current.whites[chip];
}

struct arrival_mark mailbox_current_mark(const struct mailbox *mailbox)
{
	return mailbox->current.mark;
}

bool mailbox_may_put_off(struct mailbox *mailbox)
{
	uv_mutex_lock(&mailbox->lock);
	bool may = mailbox->current.is_late && !is_insisted_on(mailbox);
	uv_mutex_unlock(&mailbox->lock);
	return may;
}

bool mailbox_has_newer(struct mailbox *mailbox)
{
	uv_mutex_lock(&mailbox->lock);
	bool has_newer = mailbox->has_waiting;
	uv_mutex_unlock(&mailbox->lock);
	return has_newer;
}

uint64_t mailbox_current_serial(struct mailbox *mailbox)
{
	uv_mutex_lock(&mailbox->lock);
	uint64_t serial = mailbox->current.serial;
	uv_mutex_unlock(&mailbox->lock);
	return serial;
}

struct breathing *mailbox_take_breathing(struct mailbox *mailbox, size_t chip)
{
	struct breathing *breathing = mailbox->current.programs[chip];

	mailbox->current.programs[chip] = NULL;
	return breathing;
}

struct chip_task *mailbox_take_task(struct mailbox *mailbox)
{
	struct queue *queue = &mailbox->submitted;

	uv_mutex_lock(&mailbox->lock);
	bool ready = queue->first && queue->first->after_posts <= mailbox->current.mark.number;
	struct chip_task *task = ready ? queue_pop(queue) : NULL;
	uv_mutex_unlock(&mailbox->lock);
	return task;
}

void mailbox_finish_task(struct mailbox *mailbox, struct chip_task *task)
{
	uv_mutex_lock(&mailbox->lock);
	queue_push(&mailbox->finished, task);
	uv_mutex_unlock(&mailbox->lock);
	uv_async_send(mailbox->news);
}

static void mark_partial(struct mailbox *mailbox, struct put_off put_off)
{
	mailbox->progress.shown = mailbox->written_serial;
	mailbox->written_serial = mailbox->current.serial;
	mailbox->put_off = put_off;
	mailbox->partial_frames++;
	mailbox->rewritten = true;
}

void mailbox_finish_frame(struct mailbox *mailbox, struct put_off put_off)
{
	uv_mutex_lock(&mailbox->lock);
	mailbox->writing = false;
	if (put_off.leds > 0)
		mark_partial(mailbox, put_off);
	else
		mark_exact(mailbox, mailbox->current.serial);
	if (!all_offline(mailbox))
		mailbox->frames++;
	uv_mutex_unlock(&mailbox->lock);
	uv_async_send(mailbox->news);
}

void mailbox_finish_settling(struct mailbox *mailbox)
{
	uv_mutex_lock(&mailbox->lock);
	mark_exact(mailbox, mailbox->current.serial);
	uv_mutex_unlock(&mailbox->lock);
	uv_async_send(mailbox->news);
}

void mailbox_report_handle(struct mailbox *mailbox, const struct bus_handle *handle)
{
	uv_mutex_lock(&mailbox->lock);
	mailbox->handle_status = handle->status;
	uv_mutex_unlock(&mailbox->lock);
}

bool mailbox_report_runner(struct mailbox *mailbox, size_t chip, const struct runner *runner)
{
	struct report *report = &mailbox->reports[chip];

	uv_mutex_lock(&mailbox->lock);
	if (mailbox->heard_ns)
		mailbox->heard_ns = uv_hrtime();
	bool changed = report->changes != runner->changes;
	bool rewritten = report->rewrites != runner->rewrites;
	bool stopping = mailbox->stopping;

	mailbox->handle_status = runner->handle->status;
	mailbox->offline_count -= report->offline;
	report->offline = runner->state == RUNNER_OFFLINE;
	mailbox->offline_count += report->offline;
	report->status = runner->status;
	report->changes = runner->changes;
	report->rewrites = runner->rewrites;
	mailbox->rewritten |= rewritten;
	report->lit = runner->lit;
	if (runner->lit)
		report->frame = runner->frame;
	uv_mutex_unlock(&mailbox->lock);

	if (changed || rewritten)
		uv_async_send(mailbox->news);
	return !stopping;
}
