/* One request on its way through the router: what the routes' handlers work with. */
#pragma once

#include "daemon/base/url.h"
#include "daemon/content/text/errand.h"
#include "daemon/net/api/api.h"
#include "daemon/net/api/media_type.h"
#include "daemon/net/api/reply_work.h"
#include "daemon/show/show.h"

struct upload;
struct watch_hub;

struct api {
	struct sign *sign;
	struct show *show;
	struct configurer *configurer;
	struct sign_observer observer;
	TAILQ_HEAD(, api_call) waiting; /* for a frame to be shown, oldest first */
	TAILQ_HEAD(, api_call) fading;  /* for a fade to end, and then for its last frame */
	TAILQ_HEAD(, api_call) loading; /* for the fallback fonts to be read, oldest first */
	size_t queued_count;            /* of the calls that wait for their change to begin */
	struct job_queue reply_jobs;
	STAILQ_HEAD(, thumbnail) thumbnails; /* the first is being made */
	struct watch_hub *watch_hub;
	unsigned streams_named;
};

/* Fills in the response and returns true, or the problem and returns false. */
typedef bool route_handler(struct api_call *call);

enum route_flag {
	ROUTE_READS_QUERY = 1 << 0, /* otherwise any key but the common ones is refused for it */
	ROUTE_STORES = 1 << 1,      /* the handler runs within a change, which ends with the call */
	ROUTE_IS_A_FRAME =
		1 << 2, /* senders pace themselves by it, so it waits for no one's fade */
	ROUTE_FILLS_TEXTS = 1 << 3,   /* only the next frame tells whether that needs more glyphs */
	ROUTE_TAKES_CONTENT = 1 << 4, /* its body may be a text or a file, and not only keys */
	ROUTE_TAKES_VALUE = 1 << 5,   /* its body is a text, unless it has the key "value" */
	ROUTE_IS_PRIVATE = 1 << 6,    /* the view token may not even read it */
	ROUTE_NEEDS_TRUST = 1 << 7,   /* it is not for a client that is unchecked */
	ROUTE_TAKES_FILE = 1 << 8,    /* its body may come by way of the disk, as call.file */
};

struct route {
	const char *method;
	const char *path; /* a part in braces stands for a name: "/layers/{name}" */
	route_handler *handle;
	unsigned flags;
};

enum call_stage {
	CALL_READY,     /* its handler is running, or is about to */
	CALL_QUEUED,    /* for its change to begin */
	CALL_PREPARING, /* until call_retry() */
	CALL_DEFERRED,  /* until call_resume() */
	CALL_LETTERING, /* until its errand has run. It keeps its change */
	CALL_WORKING,   /* until the body of its response is made */
	CALL_LOADING,   /* until the glyphs of its texts have come */
	CALL_FADING,    /* until a fade has ended */
	CALL_WAITING,   /* for the chips to show a frame */
};

struct api_call {
	struct sign *sign;
	struct show *show;
	struct change *change;      /* with ROUTE_STORES */
	struct api_request request; /* its pointers only last while the handler runs */
	struct url url;             /* with a form's keys; without those that all routes have */
	const char *name;           /* what stood for the braces in the path */
	bool has_form;              /* its body was one */
	bool is_stand_in;           /* it is a POST, for the route's PUT or PATCH */
	int transition_ms;          /* as in the query, or -1 */
	size_t chip;                /* which chip that is, on a chip's routes */
	json_t *body;               /* once parsed; it lasts as long as the request */
	struct picture *image;      /* the body, once decoded */
	int file;              /* or a descriptor that holds it, else -1; it goes with the call */
	struct upload *upload; /* or the backup in that, once checked */
	struct api_response response;
	struct reply_work work;
	struct problem problem;
	struct font_errand errand; /* if a handler fails with this needed, it is run again later */

	/*
	 * A reply waits for the glyphs of the texts that its call has set. Then a read is made
	 * again, and a change has its response brought up to date by this, if it is set.
	 */
	void (*amend)(struct api_call *call);
	struct layer *trial_layer; /* for that to look at, if need be. It goes with the call */

	/* Only the router uses the rest. */
	struct api *api;
	const struct route *route;
	api_reply_fn *reply; /* NULL once abandoned */
	void *context;
	bool wait;
	enum call_stage stage;
	bool in_handler;
	bool failed; /* as call_resume() said while the handler was still running */
	struct change_request turn;
	route_handler *answer; /* after the commit */
	uint8_t *kept_body;    /* NULL again if it has been taken over */
	size_t kept_length;
	char *kept_type, *kept_name;
	char file_type[MEDIA_TYPE_SIZE]; /* of the file in a form, which stands in for the body */
	size_t share;                    /* of the budget, apart from the kept body */
	bool is_counted;                 /* in budget.pending_calls */
	uint64_t glyph_waits;            /* the font loader's, before the handler ran */
	uint64_t awaited_load, awaited_ms, awaited_frame;
	TAILQ_ENTRY(api_call) link;
};

/*
 * A handler that answers later calls call_defer(), starts the work, and returns true. When the work
 * is done it calls call_resume(), with what the handler would have returned.
 */

bool call_defer(struct api_call *call);
/* As call_defer(), for work that waits for a bus, the disk or a thread. Fails if too many calls do.
 */
bool call_defer_counted(struct api_call *call);
/* May be called before the handler has returned. Otherwise, the call may be gone afterwards. */
void call_resume(struct api_call *call, bool succeeded);
/* call_resume() as a store_done_fn, whose context is the call. */
void call_conclude(void *context, const struct problem *problem);

/*
 * Defers a call with ROUTE_STORES until its change is committed. If that succeeds, @answer makes
 * the response; with NULL, it is 204. Then one of the next two is due.
 */
bool call_defer_change(struct api_call *call, route_handler *answer);
/* A store_done_fn for when the change is staged: commits it, or with a @problem fails the call. */
void call_commit(void *context, const struct problem *problem);
/* A store_done_fn for when someone else has committed the change. */
void call_committed(void *context, const struct problem *problem);

/* call_defer_change() and call_commit(), for a handler that has staged everything itself. */
bool call_commit_staged(struct api_call *call, route_handler *answer);

/* As call_defer(), for slow work that must hold up no other change. It ends with call_retry(). */
bool call_prepare(struct api_call *call);
/* Runs the handler again, in a new change, and without the request's body. */
void call_retry(struct api_call *call);

/*
 * Gives an allocation that holds the @length bytes at *@bytes, which then point into it. If they
 * are the request's own, it may be the transport's buffer, since a large copy would hold up the
 * loop.
 */
uint8_t *call_take_bytes(struct api_call *call, const uint8_t **bytes, size_t length);
/* For the router: has the request's body outlast api_submit(), until it is forgotten. */
bool call_keep_request(struct api_call *call);
void call_forget_request(struct api_call *call);
/* Makes call.name a copy of @name, for a route whose path has none. */
void call_keep_name(struct api_call *call, const char *name);
/* Starts reading the keys of the JSON body and of the query. */
bool call_begin_fields(struct api_call *call, struct fields *fields);

/* These take over the body and return true. */
bool call_answer(struct api_call *call, json_t *json);
bool call_answer_bytes(struct api_call *call, const char *content_type, uint8_t *bytes,
		       size_t length);
bool call_answer_nothing(struct api_call *call);
/* Takes over @rgb, and has a PNG made of it that is enlarged by @scale. */
bool call_answer_png(struct api_call *call, uint8_t *rgb, int width, int height, int scale);

/* Fails with 403 unless the configuration has "remote_setup". */
bool call_check_remote_setup(struct api_call *call);
/* Fails with 404: there is no @what of call.name among @names, an array of texts that it frees. */
bool call_fail_not_found(struct api_call *call, const char *what, json_t *names);
