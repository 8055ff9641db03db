/*
 * The meaning of a websocket's messages, apart from how they are carried: frames for its layer,
 * calls, and what it watches. The transport pulls messages when it can send, so a slow client only
 * skips frames.
 */
#pragma once

#include "daemon/net/api/api.h"

enum {
	SESSION_HEADROOM = 32, /* free bytes before each outgoing message, for its header */
};

struct session_message {
	uint8_t *bytes; /* the transport may overwrite them; valid until the next session_take() */
	size_t length;
	bool binary;
};

struct session;

/*
 * @query is that of the URL, without its token. @wake is called, never before this returns, when
 * session_has_output() or session_can_receive() may have turned true; it must not call back in.
 * A session may also start with output. NULL on a problem with the query.
 */
struct session *session_open(struct api *api, const json_t *query, const struct api_client *client,
			     void (*wake)(void *context), void *context, struct problem *problem);
/* Takes NULL. */
void session_close(struct session *session);

/* One whole message. */
void session_receive(struct session *session, bool binary, const uint8_t *bytes, size_t length);
/* Tells the client of a message that the transport had to drop. */
void session_refuse(struct session *session, const struct problem *problem);
/* False while too much is unanswered or unread: the transport then stops reading. */
bool session_can_receive(const struct session *session);

bool session_has_output(const struct session *session);
/* The next message to send, if there is one. */
bool session_take(struct session *session, struct session_message *message);
/*
 * Call this after each session_take(). @kept is how many bytes of the message the transport still
 * holds a copy of.
 */
void session_sent(struct session *session, size_t kept);
