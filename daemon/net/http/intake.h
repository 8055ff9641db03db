/* A body that goes to the disk while it arrives, and is read only as fast as the disk takes it. */
#pragma once

#include "daemon/net/http/exchange.h"
#include "daemon/net/http/inbox.h"

enum {
	INTAKE_BYTES = 192 << 10, /* a body up to this size stays in memory */
};

struct intake;

/* The exchange has to be aborted. */
typedef void intake_failed_fn(void *context, const struct problem *problem);

/* Takes over @spool. @carrier must outlive the intake. */
struct intake *intake_new(struct http_carrier *carrier, struct spool *spool,
			  intake_failed_fn *failed, void *context);

/* The rest take NULL, for a body that has no intake. */

/*
 * Empties @body onto the disk, if that is due, and suspends the connection meanwhile. Says whether
 * it is suspended.
 */
bool intake_drain(struct intake *intake, struct inbox *body, bool is_complete);
/* The spool if the body is there, or NULL if it is all in the inbox. */
struct spool *intake_spool(const struct intake *intake);
/* Resumes the connection if need be. */
void intake_abort(struct intake *intake);
void intake_free(struct intake *intake);
