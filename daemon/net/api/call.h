/* One request on its way through the router: what the routes' handlers work with. */
#pragma once

#include "daemon/base/url.h"
#include "daemon/net/api/api.h"
#include "daemon/show/sign/sign.h"

struct automation;
struct state;
struct watch_hub;

struct api {
	struct sign *sign;
	struct state *state;
	struct automation *automation;
	struct sign_observer observer;
	TAILQ_HEAD(, api_call) waiting; /* for a frame to be shown, oldest first */
	struct api_call *storing;       /* the deferred call whose turn it is, */
	TAILQ_HEAD(, api_call) queued;  /* and those that come after it */
	size_t queued_count;
	bool holds_changes;
	struct watch_hub *watch_hub;
	unsigned streams_named;
};

/* Fills in the response and returns true, or the problem and returns false. */
typedef bool route_handler(struct api_call *call);

enum route_flag {
	ROUTE_READS_QUERY = 1 << 0, /* otherwise any key but "wait" is refused for it */
	ROUTE_STORES = 1 << 1, /* may write to disk: waits until no other such call is deferred */
};

struct route {
	const char *method;
	const char *path; /* a part in braces stands for a name: "/layers/{name}" */
	route_handler *handle;
	unsigned flags;
};

enum call_stage {
	CALL_READY,
	CALL_QUEUED,
	CALL_PREPARING,
	CALL_DEFERRED,
	CALL_WAITING,
};

struct api_call {
	struct sign *sign;
	struct api_request request; /* its pointers only last while the handler runs */
	struct url url;             /* without "wait" */
	const char *name;           /* what stood for the braces in the path */
	size_t chip;                /* which chip that is, on a chip's routes */
	json_t *body;               /* once parsed; it lasts as long */
	struct picture *image;      /* the body, once decoded */
	struct api_response response;
	struct problem problem;

	/* The router's. */
	struct api *api;
	const struct route *route;
	api_reply_fn *reply; /* NULL once abandoned */
	void *context;
	bool wait;
	enum call_stage stage;
	bool running, failed; /* its handler, and what it was resumed with meanwhile */
	void *kept_body;
	char *kept_type;
	size_t share; /* of the budget, apart from the kept body */
	bool is_counted;
	uint64_t awaited_frame;
	TAILQ_ENTRY(api_call) link;
};

/* For a handler that answers later: it calls this, starts the work and returns true. */
bool call_defer(struct api_call *call);
/* As call_defer(), for work that queues up outside the router. Fails if too much is queued. */
bool call_defer_counted(struct api_call *call);
/*
 * Goes on as if the handler had returned @succeeded, even if it is still running. The call may be
 * gone afterwards.
 */
void call_resume(struct api_call *call, bool succeeded);

/* The same as a store_done_fn: with no @problem, the response that is set stands. */
void call_conclude(void *context, const struct problem *problem);
/* As call_defer(), for slow work that holds up no other call and ends with call_retry(). */
bool call_prepare(struct api_call *call);
/* Runs the handler again, in its turn and without the body. */
void call_retry(struct api_call *call);

/* Parses the body, if there is one, into call.body. */
bool call_parse_body(struct api_call *call);
/* Starts reading the keys of the JSON body and of the query. */
bool call_begin_fields(struct api_call *call, struct fields *fields);

/* These take over the body and return true. */
bool call_answer(struct api_call *call, json_t *json);
bool call_answer_bytes(struct api_call *call, const char *content_type, uint8_t *bytes,
		       size_t length);
bool call_answer_nothing(struct api_call *call);

/* Fails with 404: there is no @what of call.name among @names, an array of texts that it frees. */
bool call_fail_not_found(struct api_call *call, const char *what, json_t *names);
