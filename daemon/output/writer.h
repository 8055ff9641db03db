/*
 * Writes the mailbox's current frame to the chips of one bus: whole, or while the bus is behind, as
 * much of it as there is time for. Only the bus's thread may use it.
 */
#pragma once

#include "daemon/output/mailbox.h"
#include "daemon/output/supply.h"

struct writer;

/* For config.buses[@bus], with a runner for each chip. The arguments must outlive the writer. */
struct writer *writer_new(const struct runner_shared *shared, size_t bus, struct runner *runners,
			  struct mailbox *mailbox, struct supply *supply);
/* Takes NULL. */
void writer_free(struct writer *writer);

/* For a frame that has just become the current one. Reports it to the mailbox. */
void writer_write_new(struct writer *writer);
/* The uv_hrtime() at which writer_settle() is due, or MAILBOX_NEVER if nothing is put off. */
uint64_t writer_settle_ns(const struct writer *writer);
/* Writes what was put off, if anything. With @gives_way, it stops for a new frame. */
void writer_settle(struct writer *writer, bool gives_way);
/* Shows every chip the whole frame again, and reports no frame. */
void writer_write_again(struct writer *writer);
