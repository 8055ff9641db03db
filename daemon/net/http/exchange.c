#include "daemon/net/http/exchange.h"

#include <stdio.h>
#include <string.h>

#include "daemon/base/memory.h"
#include "daemon/base/strings.h"
#include "daemon/base/url.h"
#include "daemon/net/api/media_type.h"
#include "daemon/net/http/download.h"
#include "daemon/net/http/handshake.h"
#include "daemon/net/http/intake.h"
#include "daemon/net/http/page.h"
#include "daemon/show/storage/backup/spool.h"

#define API_PREFIX "/api/v1"

enum {
	ETAG_SIZE = 64,
};

enum stage {
	STAGE_HEAD,
	STAGE_BODY,
	STAGE_WAITING,  /* for the router, while suspended */
	STAGE_ANSWERED, /* by the router */
	STAGE_SENDING,
	STAGE_ABORTED,
};

struct exchange {
	struct http_carrier *carrier;
	enum stage stage;
	char *target;
	size_t share;     /* of the budget, for the target and the reply */
	bool crowded_out; /* the budget had no room for the target */
	const char *method;
	const struct resource *resource;
	struct api_client client;
	struct inbox body;
	struct intake *intake; /* for a file; else NULL */
	struct download *download;
	struct api_call *call;
	struct api_response response;
};

struct resource {
	const char *path;
	bool covers_subpaths;
	bool needs_token;
	bool token_in_query;
	bool any_method; /* otherwise GET and HEAD */
	bool (*answer)(struct exchange *exchange);
};

static const char *header(const struct exchange *exchange, const char *name)
{
	return MHD_lookup_connection_value(exchange->carrier->handle, MHD_HEADER_KIND, name);
}

static struct admission *admission_of(const struct exchange *exchange)
{
	return connection_admission(exchange->carrier->connection);
}

static bool method_is(const struct exchange *exchange, const char *method)
{
	return strcmp(exchange->method, method) == 0;
}

/* The request's Origin, if its pages may read the reply. */
static const char *listed_origin(const struct exchange *exchange)
{
	const char *origin = header(exchange, "Origin");

	return access_lists_origin(&exchange->carrier->site->access, origin) ? origin : NULL;
}

static void add_header(struct MHD_Response *reply, const char *name, const char *value)
{
	if (value && *value)
		MHD_add_response_header(reply, name, value);
}

static struct MHD_Response *reply_with_constant(const void *bytes, size_t length)
{
	return memory_require(
		MHD_create_response_from_buffer(length, (void *)bytes, MHD_RESPMEM_PERSISTENT));
}

static bool send_reply(struct exchange *exchange, int status, struct MHD_Response *reply)
{
	if (!MHD_get_response_header(reply, "Cache-Control"))
		add_header(reply, "Cache-Control", "no-store");
	add_header(reply, "X-Content-Type-Options", "nosniff");
	add_header(reply, "Access-Control-Allow-Origin", listed_origin(exchange));
	add_header(reply, "Vary", "Origin");
	if (admission_of(exchange)->outdated)
		add_header(reply, "Connection", "close");

	bool queued =
		MHD_queue_response(exchange->carrier->handle, (unsigned)status, reply) == MHD_YES;

	MHD_destroy_response(reply);
	exchange->stage = STAGE_SENDING;
	connection_set_deadline(exchange->carrier->connection, EXCHANGE_SEND_MS);
	return queued;
}

static struct MHD_Response *reply_with_body(struct exchange *exchange)
{
	struct api_response *response = &exchange->response;
	void *body = response->bytes;
	size_t length = response->length;

	if (response->backup) {
		exchange->download = download_new(exchange->carrier, response->backup);
		response->backup = NULL;
		return download_reply(exchange->download);
	}
	if (response->json) {
		body = json_to_text(response->json);
		length = strlen(body);
		json_decref(response->json);
		response->json = NULL;
	} else {
		response->bytes = NULL;
	}
	budget_record(exchange->carrier->site->budget, &exchange->share, exchange->share + length);
	return memory_require(MHD_create_response_from_buffer(length, body, MHD_RESPMEM_MUST_FREE));
}

static bool send_response(struct exchange *exchange)
{
	const struct api_response *response = &exchange->response;
	struct MHD_Response *reply = reply_with_body(exchange);

	add_header(reply, "Content-Type", response->content_type);
	add_header(reply, "Allow", response->allow);
	if (response->status == PROBLEM_UNAUTHORIZED)
		add_header(reply, "WWW-Authenticate", "Bearer realm=\"ledmatrixd\"");
	return send_reply(exchange, response->status, reply);
}

static bool refuse(struct exchange *exchange, const struct problem *problem)
{
	api_response_set_problem(&exchange->response, problem);
	if (problem->kind == PROBLEM_WRONG_METHOD)
		snprintf(exchange->response.allow, sizeof(exchange->response.allow), "GET, HEAD");
	return send_response(exchange);
}

static void on_reply(void *context, struct api_response *response)
{
	struct exchange *exchange = context;

	exchange->response = *response;
	exchange->call = NULL;
	if (exchange->stage == STAGE_WAITING)
		exchange->carrier->resume(exchange->carrier);
	exchange->stage = STAGE_ANSWERED;
}

static struct api_request request_of(struct exchange *exchange, const char *target)
{
	return (struct api_request){
		.method = method_is(exchange, "HEAD") ? "GET" : exchange->method,
		.target = target,
		.content_type = header(exchange, "Content-Type"),
		.compression = media_type_compression(header(exchange, "Content-Encoding")),
		.body = inbox_bytes(&exchange->body),
		.length = exchange->body.length,
		.buffer = &exchange->body.bytes,
		.client = exchange->client,
		.spool = intake_spool(exchange->intake),
		.takes_stream = true,
		.is_alias = !string_starts_like(exchange->target, API_PREFIX),
	};
}

static bool submit(struct exchange *exchange, const char *target)
{
	const struct api_request request = request_of(exchange, target);

	exchange->call = api_submit(exchange->carrier->site->api, &request, on_reply, exchange);
	inbox_clear(&exchange->body);
	if (!exchange->call)
		return send_response(exchange);
	exchange->stage = STAGE_WAITING;
	connection_clear_deadline(exchange->carrier->connection);
	MHD_suspend_connection(exchange->carrier->handle);
	return true;
}

static bool answer_api(struct exchange *exchange)
{
	return submit(exchange, exchange->target + strlen(API_PREFIX));
}

/* For a route of the API that tools look for at the root. */
static bool answer_alias(struct exchange *exchange)
{
	return submit(exchange, exchange->target);
}

/* Whatever query a tool adds is passed over. */
static bool answer_openapi(struct exchange *exchange)
{
	return submit(exchange, "/openapi.json");
}

static bool answer_websocket(struct exchange *exchange)
{
	struct http_carrier *carrier = exchange->carrier;
	struct websocket_request request = { .client = exchange->client };
	struct problem problem;
	struct url url;

	if (!handshake_read(carrier->handle, exchange->method, &request, &problem) ||
	    !url_parse(&url, exchange->target, &problem))
		return refuse(exchange, &problem);
	json_object_del(url.query, "token");
	request.query = url.query;

	bool opened =
		websocket_open(carrier->site->websockets, carrier->connection, &request, &problem);

	url_clear(&url);
	if (!opened)
		return refuse(exchange, &problem);
	carrier->connection = NULL;
	return false;
}

static bool answer_health(struct exchange *exchange)
{
	static const char text[] = "ok\n";
	struct MHD_Response *reply = reply_with_constant(text, strlen(text));

	add_header(reply, "Content-Type", "text/plain; charset=utf-8");
	return send_reply(exchange, MHD_HTTP_OK, reply);
}

static const struct embedded_file *find_file(const struct exchange *exchange)
{
	return page_find(exchange->target, strcspn(exchange->target, "?"));
}

static bool answer_file(struct exchange *exchange)
{
	const struct embedded_file *file = find_file(exchange);
	struct MHD_Response *reply = reply_with_constant(file->bytes, file->length);
	const char *cached = header(exchange, "If-None-Match");
	char etag[ETAG_SIZE];

	snprintf(etag, sizeof(etag), "\"%s\"", file->digest);
	add_header(reply, "ETag", etag);
	add_header(reply, "Cache-Control", "no-cache");
	add_header(reply, "Content-Type", page_content_type(file));
	add_header(reply, "Content-Security-Policy", exchange->carrier->site->page_policy);
	add_header(reply, "Referrer-Policy", "no-referrer");
	return send_reply(exchange,
			  cached && strstr(cached, etag) ? MHD_HTTP_NOT_MODIFIED : MHD_HTTP_OK,
			  reply);
}

static bool answer_preflight(struct exchange *exchange)
{
	struct MHD_Response *reply = reply_with_constant("", 0);

	add_header(reply, "Access-Control-Allow-Methods", "GET, HEAD, PUT, POST, PATCH, DELETE");
	add_header(reply, "Access-Control-Allow-Headers", "Authorization, Content-Type, *");
	add_header(reply, "Access-Control-Allow-Private-Network", "true");
	add_header(reply, "Access-Control-Max-Age", "600");
	return send_reply(exchange, MHD_HTTP_NO_CONTENT, reply);
}

static const struct resource resources[] = {
	{ API_PREFIX "/ws", .needs_token = true, .token_in_query = true,
	  .answer = answer_websocket },
	{ API_PREFIX, .covers_subpaths = true, .needs_token = true, .any_method = true,
	  .answer = answer_api },
	{ "/metrics", .needs_token = true, .answer = answer_alias },
	{ "/openapi.json", .needs_token = true, .answer = answer_openapi },
	{ "/healthz", .answer = answer_health },
};
static const struct resource file_resource = { .answer = answer_file };
static const struct resource preflight_resource = { .any_method = true,
						    .answer = answer_preflight };

static const struct resource *find_resource(const struct exchange *exchange)
{
	for (size_t i = 0; i < ARRAY_LENGTH(resources); i++) {
		size_t length = strlen(resources[i].path);

		if (strncmp(exchange->target, resources[i].path, length) != 0)
			continue;

		char next = exchange->target[length];
		if (!next || next == '?' || (next == '/' && resources[i].covers_subpaths))
			return &resources[i];
	}
	return find_file(exchange) ? &file_resource : NULL;
}

static bool choose_resource(struct exchange *exchange, struct problem *problem)
{
	int path_length = (int)strcspn(exchange->target, "?");

	if (method_is(exchange, "OPTIONS") && header(exchange, "Access-Control-Request-Method")) {
		exchange->resource = &preflight_resource;
		return listed_origin(exchange) ||
		       problem_set(problem, PROBLEM_FORBIDDEN,
				   "this Origin is not in \"origins\" in the configuration");
	}
	exchange->resource = find_resource(exchange);
	if (!exchange->resource)
		return problem_set(problem, PROBLEM_NOT_FOUND,
				   "the page is at / and the API under " API_PREFIX
				   "; there is nothing at %.*s",
				   path_length, exchange->target);
	if (exchange->resource->any_method || method_is(exchange, "GET") ||
	    method_is(exchange, "HEAD"))
		return true;
	return problem_set(problem, PROBLEM_WRONG_METHOD, "%.*s takes GET or HEAD, not %s",
			   path_length, exchange->target, exchange->method);
}

static bool check_access(struct exchange *exchange, struct problem *problem)
{
	const struct access *access = &exchange->carrier->site->access;
	struct credentials credentials = { header(exchange, "Host"), header(exchange, "Origin"),
					   access_bearer_token(header(exchange, "Authorization")) };

	if (!admission_check_site(admission_of(exchange), access, &credentials, problem) ||
	    !choose_resource(exchange, problem))
		return false;
	if (!credentials.token && exchange->resource->token_in_query)
		credentials.token = MHD_lookup_connection_value(exchange->carrier->handle,
								MHD_GET_ARGUMENT_KIND, "token");
	return !exchange->resource->needs_token ||
	       admission_check_token(admission_of(exchange), access, &credentials,
				     &exchange->client.read_only, problem);
}

static uint64_t declared_length(const struct exchange *exchange)
{
	const char *length = header(exchange, "Content-Length");

	return length ? strtoull(length, NULL, 10) : 0;
}

static void on_intake_failed(void *exchange, const struct problem *problem)
{
	exchange_abort(exchange, problem);
}

static bool make_room_for_body(struct exchange *exchange, struct problem *problem)
{
	uint64_t length = declared_length(exchange);
	struct spool *spool = NULL;

	if (exchange->resource->answer == answer_api &&
	    (length > INTAKE_BYTES || header(exchange, "Transfer-Encoding"))) {
		struct api_request head =
			request_of(exchange, exchange->target + strlen(API_PREFIX));

		if (!api_spool_for(exchange->carrier->site->api, &head, &spool, problem))
			return false;
	}
	if (!spool)
		return inbox_reserve(&exchange->body, length, problem);
	exchange->intake = intake_new(exchange->carrier, spool, on_intake_failed, exchange);
	return spool_admits(length, problem);
}

static bool admit(struct exchange *exchange, struct problem *problem)
{
	if (exchange->crowded_out)
		return budget_refuse(problem);
	return check_access(exchange, problem) && make_room_for_body(exchange, problem);
}

static bool has_body(const struct exchange *exchange)
{
	return declared_length(exchange) > 0 || header(exchange, "Transfer-Encoding");
}

/*
 * libmicrohttpd closes the connection after a reply at this stage. So a request is refused here
 * only if that saves reading a body, and otherwise in on_end().
 */
static bool on_head(struct exchange *exchange)
{
	struct problem problem;

	exchange->stage = STAGE_BODY;
	connection_set_deadline(exchange->carrier->connection, CONNECTION_STALL_MS);
	return !has_body(exchange) || admit(exchange, &problem) || refuse(exchange, &problem);
}

static bool on_body(struct exchange *exchange, const char *bytes, size_t length)
{
	struct problem problem;

	if (!inbox_append(&exchange->body, bytes, length, &problem)) {
		/* libmicrohttpd takes no reply in the middle of a body. */
		exchange_abort(exchange, &problem);
		return false;
	}
	if (!intake_drain(exchange->intake, &exchange->body, false) &&
	    inbox_made_progress(&exchange->body))
		connection_set_deadline(exchange->carrier->connection, CONNECTION_STALL_MS);
	return true;
}

static bool on_end(struct exchange *exchange)
{
	struct problem problem;

	if (!has_body(exchange) && !admit(exchange, &problem))
		return refuse(exchange, &problem);
	return intake_drain(exchange->intake, &exchange->body, true) ||
	       exchange->resource->answer(exchange);
}

bool exchange_advance(struct exchange *exchange, const char *method, const char *bytes,
		      size_t length)
{
	exchange->method = method;
	switch (exchange->stage) {
	case STAGE_HEAD:
		return on_head(exchange);
	case STAGE_BODY:
		return length > 0 ? on_body(exchange, bytes, length) : on_end(exchange);
	case STAGE_ANSWERED:
		return send_response(exchange);
	default:
		return exchange->stage != STAGE_ABORTED;
	}
}

bool exchange_is_received(const struct exchange *exchange)
{
	return exchange->stage > STAGE_BODY;
}

void exchange_abort(struct exchange *exchange, const struct problem *problem)
{
	if (exchange->stage == STAGE_WAITING) {
		api_call_abandon(exchange->call);
		exchange->call = NULL;
		exchange->carrier->resume(exchange->carrier);
	}
	intake_abort(exchange->intake);
	download_abort(exchange->download);
	if (exchange->stage < STAGE_SENDING && exchange->carrier->connection)
		connection_send_problem(exchange->carrier->connection, problem,
					listed_origin(exchange));
	exchange->stage = STAGE_ABORTED;
}

/* A proxy may send "http://host/path" where others send "/path". */
static const char *skip_authority(const char *target)
{
	static const char scheme[] = "http://";

	if (strncasecmp(target, scheme, strlen(scheme)) != 0)
		return target;

	const char *path = strchr(target + strlen(scheme), '/');
	return path ? path : "/";
}

struct exchange *exchange_new(struct http_carrier *carrier, const char *target)
{
	struct exchange *exchange = memory_new(1, sizeof(*exchange));

	exchange->carrier = carrier;
	exchange->crowded_out = !budget_claim(carrier->site->budget, 0, strlen(target), NULL);
	exchange->share = exchange->crowded_out ? 0 : strlen(target);
	exchange->target = memory_copy_text(exchange->crowded_out ? "" : skip_authority(target));
	exchange->body = (struct inbox){ .budget = carrier->site->budget, .noun = "body" };
	endpoint_format(connection_peer(carrier->connection), exchange->client.address);
	return exchange;
}

void exchange_free(struct exchange *exchange)
{
	if (!exchange)
		return;
	if (exchange->call)
		api_call_abandon(exchange->call);
	api_response_clear(&exchange->response);
	download_free(exchange->download);
	intake_free(exchange->intake);
	inbox_clear(&exchange->body);
	budget_release(exchange->body.budget, exchange->share);
	free(exchange->target);
	free(exchange);
}
