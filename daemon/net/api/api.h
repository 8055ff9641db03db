/* The one router. REST, the websocket and MQTT are thin shells round it. It runs on the loop. */
#pragma once

#include <stdint.h>

#include "daemon/base/json.h"

/* Who is asking. */
struct api_client {
	char address[64];  /* for people to read */
	bool read_only;    /* may only GET and watch */
	bool is_unchecked; /* it came by a way that has no token, so it may not set the sign up */
};

struct backup;
struct spool;

struct api_request {
	const char *method;       /* a transport turns HEAD into GET */
	const char *target;       /* below /api/v1 and as sent: "/layers/a?z=1" */
	const char *content_type; /* or NULL */
	const char *compression;  /* from media_type_compression(), or NULL */
	const uint8_t *body;
	size_t length;
	/* If not NULL, *@buffer holds the body. The router may take it over, and leave NULL there.
	 */
	uint8_t **buffer;
	struct api_client client;
	struct spool *spool; /* from api_spool_for(), in the place of the body; or NULL */
	bool takes_stream;   /* the reply may be a backup that is still to be read */
	bool is_alias;       /* it came for a path at the root, and not below /api/v1 */
};

struct api_response {
	int status;
	const char *content_type; /* static; NULL if there is no body */
	json_t *json;             /* the body, */
	uint8_t *bytes;           /* or else this, which may be the text of JSON */
	size_t length;
	struct backup *backup; /* or else this, if the request takes a stream */
	char allow[48];        /* the route's methods, with 405 */
};

/* Makes @response the RFC 9457 form of @problem. */
void api_response_set_problem(struct api_response *response, const struct problem *problem);
/* Frees the body and leaves @response empty. */
void api_response_clear(struct api_response *response);

/* Takes over the body of @response, and so has to clear it or a copy of it. */
typedef void api_reply_fn(void *context, struct api_response *response);

struct api;
struct api_call;
struct configurer;
struct show;

/* Both must outlive every call. Only a sign with "remote_setup" needs @configurer. */
struct api *api_new(struct show *show, struct configurer *configurer);
/* Once every call has ended and every session is closed, with the loop run dry. Takes NULL. */
void api_free(struct api *api);

/*
 * Carries out @request, which need not outlive this function. Either @reply is called before it
 * returns NULL, or it returns the call and @reply is called later, once.
 */
struct api_call *api_submit(struct api *api, const struct api_request *request, api_reply_fn *reply,
			    void *context);
/*
 * Before the body of @request has come. If that is a file, which may be too large for the memory,
 * it checks the client's right to send it and gives it a place on the disk. Otherwise *@spool is
 * NULL.
 */
bool api_spool_for(struct api *api, const struct api_request *request, struct spool **spool,
		   struct problem *problem);
/* Whether its client's next request has to wait, or it would overtake this one. */
bool api_call_holds_up_next(const struct api_call *call);
/* For a client that has left: there will be no reply. What it asked for may still happen. */
void api_call_abandon(struct api_call *call);

/* For transports that have no methods or paths of their own, a call is one JSON message. */

/*
 * As api_submit(), for {"method": ..., "path": ..., "body": ...}. A message that is not of that
 * shape is answered like any bad request.
 */
struct api_call *api_submit_message(struct api *api, const json_t *message,
				    const struct api_client *client, api_reply_fn *reply,
				    void *context);
/* The text of {"id": ..., "status": ..., "body": ...}, to be freed. Clears @response. */
char *api_response_to_message(const char *id_text, struct api_response *response);
