/* The one router. REST, the websocket and MQTT are thin shells round it. It runs on the loop. */
#pragma once

#include <stdint.h>
#include <sys/queue.h>

#include "daemon/base/json.h"

/* Who is asking. */
struct api_client {
	char address[64]; /* for people to read */
	bool read_only;   /* may only GET and watch */
};

struct api_request {
	const char *method;       /* a transport turns HEAD into GET */
	const char *target;       /* below /api/v1 and as sent: "/layers/a?z=1" */
	const char *content_type; /* or NULL */
	const uint8_t *body;
	size_t length;
	struct api_client client;
};

struct api_response {
	int status;
	const char *content_type; /* static; NULL if there is no body */
	json_t *json;             /* the body, */
	uint8_t *bytes;           /* or else this */
	size_t length;
	char allow[48]; /* the route's methods, with 405 */
};

/* Makes @response the RFC 9457 form of @problem. */
void api_response_set_problem(struct api_response *response, const struct problem *problem);
/* Frees the body and leaves @response empty. */
void api_response_clear(struct api_response *response);

/* Takes over the body of @response, and so has to clear it or a copy of it. */
typedef void api_reply_fn(void *context, struct api_response *response);

struct api;
struct api_call;
struct automation;
struct budget;
struct sign;
struct state;

/* Both must outlive the API. */
struct api *api_new(struct state *state, struct automation *automation);
/* After every call is answered or abandoned and every session closed, with the loop run dry. Takes
 * NULL. */
void api_free(struct api *api);
/* What the bodies that are being received count against. */
struct budget *api_budget(struct api *api);

/* Meanwhile, calls that may write to the disk wait their turn. */
void api_hold_changes(struct api *api, bool hold);

/* Gives /status a key for a part that the API knows nothing of. */
struct api_reporter {
	const char *key;
	json_t *(*describe)(void *context);
	void *context;
	LIST_ENTRY(api_reporter) link;
};

void api_add_reporter(struct api *api, struct api_reporter *reporter);
void api_remove_reporter(struct api_reporter *reporter);
struct sign *api_sign(const struct api *api);

/*
 * Carries out @request, which need not outlive this function. Either @reply is called before it
 * returns NULL, or it returns the call and @reply is called later, once.
 */
struct api_call *api_submit(struct api *api, const struct api_request *request, api_reply_fn *reply,
			    void *context);
/* For a client that has left: there will be no reply. What it asked for may still happen. */
void api_call_abandon(struct api_call *call);
