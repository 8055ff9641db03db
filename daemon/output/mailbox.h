/*
 * The state that the loop shares with one bus's thread. The loop sends the newest frame, through a
 * single slot, and a queue of tasks. The thread sends back reports. The lock is held only for
 * copying.
 *
 * Here @chip counts from the bus's first chip, and arrays have an entry for each of its chips.
 */
#pragma once

#include "daemon/output/pace.h"
#include "daemon/output/runner.h"

#define MAILBOX_NEVER UINT64_MAX

enum mail {
	MAIL_NONE,
	MAIL_FRAME,
	MAIL_SETTLE, /* someone waits for what was put off */
	MAIL_STOP,
};

struct mailbox;

/* @news is signalled when there is something to collect, but never before the first mail. */
struct mailbox *mailbox_new(size_t chip_count, uv_async_t *news);
/* Takes NULL. */
void mailbox_free(struct mailbox *mailbox);

/* The loop calls the following. */

/* Copies @breathing, which may be NULL, to go with the next frame that is posted. */
void mailbox_stage_breathing(struct mailbox *mailbox, size_t chip,
			     const struct breathing *breathing);
bool mailbox_has_staged(const struct mailbox *mailbox);
/*
 * Copies @frames into the slot, over whatever waits there, with the level of each chip's white.
 * NULL darkens the chips.
 */
void mailbox_post(struct mailbox *mailbox, uint64_t serial, const struct chip_frame *frames,
		  const uint8_t *whites);
/* As output_insist(). */
void mailbox_insist(struct mailbox *mailbox, uint64_t serial);
/* Says that frame @serial is the same as the last one on this bus. The thread is not woken. */
void mailbox_repeat(struct mailbox *mailbox, uint64_t serial);
/* Queues @task behind the frames posted so far. */
void mailbox_submit(struct mailbox *mailbox, struct chip_task *task);
/* The oldest task that has been run, or NULL. */
struct chip_task *mailbox_collect_task(struct mailbox *mailbox);
/* Once the thread has ended: the oldest task that it did not run, or NULL. */
struct chip_task *mailbox_withdraw_task(struct mailbox *mailbox);
/* Tells the thread to darken its chips and end. */
void mailbox_stop(struct mailbox *mailbox);
/* Whether the bus is already done with frame @serial. If so, @news may not be signalled for it. */
bool mailbox_has_shown(struct mailbox *mailbox, uint64_t serial);
/*
 * Sets @changed for each chip whose state or error has changed since the last call, and sets
 * @rewritten if a chip was rewritten without a new frame. Returns how far the bus has
 * come, which is UINT64_MAX if all its chips are offline.
 */
struct output_progress mailbox_collect(struct mailbox *mailbox, bool *changed, bool *rewritten);
/* What was last written to @chip; false if it is dark or offline. */
bool mailbox_read_frame(struct mailbox *mailbox, size_t chip, struct chip_frame *frame);
void mailbox_chip_status(struct mailbox *mailbox, size_t chip, struct chip_status *status);
void mailbox_bus_status(struct mailbox *mailbox, struct bus_status *status);
/* For how long the thread has been awake without reporting on a chip. */
uint64_t mailbox_silence_ns(struct mailbox *mailbox);

/* The bus's thread calls the following. */

/*
 * Sleeps until there is mail or a task, or until the uv_hrtime() @due_ns. A frame becomes the
 * current one.
 */
enum mail mailbox_await(struct mailbox *mailbox, uint64_t due_ns);
/* @chip's part of the current frame, or NULL for dark. Valid until the next mailbox_await(). */
const struct chip_frame *mailbox_current(const struct mailbox *mailbox, size_t chip);
uint8_t mailbox_current_white(const struct mailbox *mailbox, size_t chip);
struct arrival_mark mailbox_current_mark(const struct mailbox *mailbox);
uint64_t mailbox_current_serial(struct mailbox *mailbox);
/* Whether the current frame came before the last one was whole, and nobody insists on it. */
bool mailbox_may_put_off(struct mailbox *mailbox);
bool mailbox_has_newer(struct mailbox *mailbox);
/*
 * The programs that came with the current frame, or NULL if they are unchanged. The caller frees
 * them. Empty programs end the breathing.
 */
struct breathing *mailbox_take_breathing(struct mailbox *mailbox, size_t chip);
/* The oldest task. NULL if there is none, or if it must wait for a frame not yet taken. */
struct chip_task *mailbox_take_task(struct mailbox *mailbox);
void mailbox_finish_task(struct mailbox *mailbox, struct chip_task *task);
/* Reports that every chip holds the current frame, but for what is @put_off, or is offline. */
void mailbox_finish_frame(struct mailbox *mailbox, struct put_off put_off);
/* Reports that what was put off is written too. */
void mailbox_finish_settling(struct mailbox *mailbox);
void mailbox_report_handle(struct mailbox *mailbox, const struct bus_handle *handle);
/* Publishes the status of @chip and of its bus. Returns false once the thread is told to stop. */
bool mailbox_report_runner(struct mailbox *mailbox, size_t chip, const struct runner *runner);
