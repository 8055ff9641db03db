/*
 * Keeps the sign's messages, which are what was put up last, in the document "messages".
 *
 * The functions that take a change only stage their work: see storage/change.h. A change may stage
 * one of them for each commit. Unless persistence was asked for, a full disk refuses none, and the
 * writes are paced.
 */
#pragma once

#include "daemon/show/sign/sign.h"
#include "daemon/show/storage/change.h"

struct stored_messages;

/* Reads the document. Both arguments must outlive the result, which does not keep the loop running.
 */
struct stored_messages *stored_messages_open(struct sign *sign, struct store *store);
/* Leaves the sign as a start has it, with no messages, and changes no document. */
void stored_messages_rewind(struct stored_messages *stored);
/* Once opened or rewound, when the sign has its layers. */
void stored_messages_restore(struct stored_messages *stored);
/* The loop must then run dry before stored_messages_free(). */
void stored_messages_close(struct stored_messages *stored);
void stored_messages_free(struct stored_messages *stored);

/* These two take over @message. The first is as sign_put_up(). */
void stored_messages_put_up(struct stored_messages *stored, struct change *change,
			    struct layer *message);
/* Replaces the message of its name and slot, and nothing else. */
void stored_messages_edit(struct stored_messages *stored, struct change *change,
			  struct layer *message);
/* Takes down the message called @name, if there is one, or for NULL all. */
void stored_messages_take_down(struct stored_messages *stored, struct change *change,
			       const char *name);
