#include "daemon/api/api.h"

#include <assert.h>
#include <string.h>

#include "daemon/api/routes.h"
#include "daemon/api/watch.h"
#include "daemon/base/memory.h"

static void call_free(struct api_call *call)
{
	api_response_clear(&call->response);
	json_decref(call->body);
	url_clear(&call->url);
	free(call);
}

static void reply_and_free(struct api_call *call)
{
	struct api_response response = call->response;

	if (call->reply) {
		call->response = (struct api_response){ 0 };
		call->reply(call->context, &response);
	}
	call_free(call);
}

static bool only_reads(const struct api_call *call)
{
	return strcmp(call->route->method, "GET") == 0;
}

/* Whether the call now waits for the chips to show every change so far. */
static bool starts_waiting(struct api_call *call)
{
	bool asked = call->wait && call->reply;

	call->wait = false;
	if (!asked || sign_newest_frame(call->sign) <= sign_counters(call->sign).shown)
		return false;
	call->awaited_frame = sign_newest_frame(call->sign);
	TAILQ_INSERT_TAIL(&call->api->waiting, call, link);
	return true;
}

/* After the handler. Like the next two, it returns whether the call lives on, unanswered. */
static bool conclude(struct api_call *call, bool succeeded)
{
	if (!succeeded)
		api_response_set_problem(&call->response, &call->problem);
	else if (call->deferred || starts_waiting(call))
		return true;
	reply_and_free(call);
	return false;
}

static bool run_handler(struct api_call *call)
{
	return conclude(call, call->route->handle(call));
}

/* A change waits after it is made; a read waits first, so that it sees the result. */
static bool carry_out(struct api_call *call)
{
	return (only_reads(call) && starts_waiting(call)) || run_handler(call);
}

bool call_defer(struct api_call *call)
{
	call->deferred = true;
	return true;
}

void call_resume(struct api_call *call, bool succeeded)
{
	call->deferred = false;
	conclude(call, succeeded);
}

static void on_sign_event(struct sign_observer *observer, enum sign_event event, size_t chip)
{
	struct api *api = CONTAINER_OF(observer, struct api, observer);
	struct api_call *call;

	/* A reply may add or abandon calls, so the queue is looked at afresh each time. */
	// NOLINTBEGIN(clang-analyzer-unix.Malloc): it cannot follow TAILQ_REMOVE to the head
	while (event == SIGN_SHOWN && (call = TAILQ_FIRST(&api->waiting)) &&
	       call->awaited_frame <= sign_counters(api->sign).shown) {
		TAILQ_REMOVE(&api->waiting, call, link);
		if (only_reads(call))
			run_handler(call);
		else
			reply_and_free(call);
	}
	// NOLINTEND(clang-analyzer-unix.Malloc)
}

struct api *api_new(struct sign *sign)
{
	struct api *api = memory_new(1, sizeof(*api));

	api->sign = sign;
	api->observer.notify = on_sign_event;
	TAILQ_INIT(&api->waiting);
	sign_observe(sign, &api->observer);
	api->watch_hub = watch_hub_new(sign);
	return api;
}

void api_free(struct api *api)
{
	if (!api)
		return;
	assert(TAILQ_EMPTY(&api->waiting));
	watch_hub_free(api->watch_hub);
	sign_unobserve(&api->observer);
	free(api);
}

/* Takes "wait" out of the query, since every route has it. */
static bool read_common_query(struct api_call *call)
{
	struct fields fields;

	fields_begin(&fields, NULL, "", &call->problem);
	fields.query = call->url.query;
	fields_bool(&fields, "wait", &call->wait);

	bool valid = call->route->flags & ROUTE_READS_QUERY ? !fields.failed : fields_end(&fields);
	json_object_del(call->url.query, "wait");
	return valid;
}

static bool check_permission(struct api_call *call)
{
	if (!call->request.client.read_only || only_reads(call))
		return true;
	return problem_set(&call->problem, PROBLEM_FORBIDDEN,
			   "this token only reads; changes need the one in the file \"token\"");
}

static bool admit(struct api_call *call)
{
	char allow[sizeof(call->response.allow)] = "";

	if (url_parse(&call->url, call->request.target, &call->problem) &&
	    routes_find(call, allow, sizeof(allow)) && check_permission(call) &&
	    read_common_query(call))
		return true;
	api_response_set_problem(&call->response, &call->problem);
	memcpy(call->response.allow, allow, sizeof(allow));
	return false;
}

struct api_call *api_submit(struct api *api, const struct api_request *request, api_reply_fn *reply,
			    void *context)
{
	struct api_call *call = memory_new(1, sizeof(*call));

	call->api = api;
	call->sign = api->sign;
	call->request = *request;
	call->reply = reply;
	call->context = context;

	if (!admit(call)) {
		reply_and_free(call);
		return NULL;
	}
	if (!carry_out(call))
		return NULL;
	call->request = (struct api_request){ .client = request->client };
	return call;
}

void api_call_abandon(struct api_call *call)
{
	call->reply = NULL;
	if (call->deferred)
		return;
	TAILQ_REMOVE(&call->api->waiting, call, link);
	call_free(call);
}
