/*
 * An accepted socket, from its first byte to its last. The libraries each borrow a duplicate of
 * it, so it can pass from one to the other, and is counted, timed and closed in one place.
 */
#pragma once

#include <sys/queue.h>
#include <uv.h>

#include "daemon/config/endpoint.h"
#include "daemon/net/http/admission.h"

enum {
	CONNECTION_STALL_MS = 10000, /* for a client to get on with what it has begun to send */
};

struct connection;

/* Starts zeroed, apart from the loop. */
struct connection_pool {
	uv_loop_t *loop;
	size_t served_count;
	size_t closing_count;
	LIST_HEAD(, connection) closing;
	bool stopped;
};

/* From now on, no connection lingers after connection_close(). */
void connection_pool_stop(struct connection_pool *pool);

/* Takes over @socket, which must not block. NULL if the loop cannot watch it. */
struct connection *connection_new(struct connection_pool *pool, int socket,
				  const struct endpoint *peer, const struct access *access);
/* Ends it, but lets what was sent reach a client that is still writing. Takes NULL. */
void connection_close(struct connection *connection);

const struct endpoint *connection_peer(const struct connection *connection);
struct admission *connection_admission(struct connection *connection);
/* A descriptor for a library to use and close, or -1. */
int connection_lend(const struct connection *connection);
/* Shuts the socket down, so that the library that borrowed it sees the end of the stream. */
void connection_cut(const struct connection *connection);
/*
 * Sends @problem as the last HTTP reply, for when no library can. Pages of @origin, which may be
 * NULL, can read it.
 */
void connection_send_problem(const struct connection *connection, const struct problem *problem,
			     const char *origin);

/* Has @expired called when a deadline passes, and clears the present deadline. */
void connection_set_owner(struct connection *connection, void (*expired)(void *owner), void *owner);
/* Replaces the deadline. A client that has hung up gets only a moment. */
void connection_set_deadline(struct connection *connection, unsigned ms);
void connection_clear_deadline(struct connection *connection);
/* For an owner that reads to the end of the stream, and needs no deadline for a hang-up. */
void connection_ignore_hangup(struct connection *connection);
