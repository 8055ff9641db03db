#include "daemon/net/api/api.h"

#include <assert.h>
#include <string.h>

#include "daemon/base/memory.h"
#include "daemon/net/api/routes.h"
#include "daemon/net/api/watch.h"
#include "daemon/show/scenes/state.h"

enum {
	MAX_QUEUED = 2 * LIMIT_CONNECTIONS,
	MAX_PENDING_CALLS = 2 * LIMIT_CONNECTIONS,
	QUERY_KEY_BYTES = 128, /* what jansson adds to a key and its value */
	TREE_TO_TEXT = 8,      /* roughly, in the size of our replies */
};

static void forget_request(struct api_call *call)
{
	if (call->kept_body)
		budget_release(sign_budget(call->sign), call->request.length);
	free(call->kept_body);
	free(call->kept_type);
	json_decref(call->body);
	call->body = NULL;
	call->kept_body = call->kept_type = NULL;
	call->request = (struct api_request){ .client = call->request.client };
}

static void call_free(struct api_call *call)
{
	forget_request(call);
	api_response_clear(&call->response);
	picture_unref(call->image);
	budget_release(sign_budget(call->sign), call->share);
	sign_budget(call->sign)->pending_calls -= call->is_counted;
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
	call->stage = CALL_WAITING;
	forget_request(call);
	budget_record(sign_budget(call->sign), &call->share,
		      call->share + TREE_TO_TEXT * json_text_length(call->response.json));
	TAILQ_INSERT_TAIL(&call->api->waiting, call, link);
	return true;
}

/* The reply to a change is small, and has to tell the truth. That to a read can be refused. */
static bool can_hold_reply(struct api_call *call)
{
	const struct budget *budget = sign_budget(call->sign);
	const struct api_response *response = &call->response;

	/* Measuring takes time, so the last reply may reach into the room for small shares. */
	return !only_reads(call) || !budget_is_tight(budget) ||
	       budget_admits(budget, response->length + json_text_length(response->json),
			     &call->problem);
}

/* After the handler. Like the next three, it returns whether the call lives on, unanswered. */
static bool conclude(struct api_call *call, bool succeeded)
{
	if (!succeeded || !can_hold_reply(call)) {
		api_response_clear(&call->response);
		api_response_set_problem(&call->response, &call->problem);
	} else if (starts_waiting(call)) {
		return true;
	}
	reply_and_free(call);
	return false;
}

static bool run_handler(struct api_call *call)
{
	call->stage = CALL_READY;
	call->running = true;

	bool succeeded = call->route->handle(call) && !call->failed;
	call->running = false;
	if (call->stage == CALL_READY)
		return conclude(call, succeeded);

	forget_request(call);
	if (call->stage == CALL_DEFERRED && call->route->flags & ROUTE_STORES)
		call->api->storing = call;
	return true;
}

static bool enqueue(struct api_call *call)
{
	struct api_request *request = &call->request;

	if (call->api->queued_count == MAX_QUEUED)
		return conclude(call,
				problem_set(&call->problem, PROBLEM_UNAVAILABLE,
					    "%d changes are waiting for the disk, which is the "
					    "limit; try again shortly",
					    MAX_QUEUED));
	if (!budget_claim(sign_budget(call->sign), 0, request->length, &call->problem))
		return conclude(call, false);

	request->body = call->kept_body = memory_copy(request->body, request->length);
	request->content_type = call->kept_type = memory_copy_text(request->content_type);
	call->stage = CALL_QUEUED;
	call->api->queued_count++;
	TAILQ_INSERT_TAIL(&call->api->queued, call, link);
	return true;
}

/* A change waits after it is made; a read waits first, so that it sees the result. */
static bool carry_out(struct api_call *call)
{
	if (call->route->flags & ROUTE_STORES &&
	    (call->api->storing || call->api->queued_count > 0 || call->api->holds_changes))
		return enqueue(call);
	return (only_reads(call) && starts_waiting(call)) || run_handler(call);
}

static void run_queued(struct api *api)
{
	// NOLINTBEGIN(clang-analyzer-unix.Malloc): it cannot follow TAILQ_REMOVE to the head
	while (!api->storing && !api->holds_changes && api->queued_count > 0) {
		struct api_call *call = TAILQ_FIRST(&api->queued);

		TAILQ_REMOVE(&api->queued, call, link);
		api->queued_count--;
		run_handler(call);
	}
	// NOLINTEND(clang-analyzer-unix.Malloc)
}

void api_hold_changes(struct api *api, bool hold)
{
	api->holds_changes = hold;
	run_queued(api);
}

bool call_defer(struct api_call *call)
{
	call->stage = CALL_DEFERRED;
	return true;
}

bool call_defer_counted(struct api_call *call)
{
	if (sign_budget(call->sign)->pending_calls == MAX_PENDING_CALLS)
		return problem_set(&call->problem, PROBLEM_UNAVAILABLE,
				   "%d requests are waiting for a bus or the disk, which is the "
				   "limit; try again shortly",
				   MAX_PENDING_CALLS);
	sign_budget(call->sign)->pending_calls++;
	call->is_counted = true;
	return call_defer(call);
}

bool call_prepare(struct api_call *call)
{
	call->stage = CALL_PREPARING;
	return true;
}

void call_resume(struct api_call *call, bool succeeded)
{
	struct api *api = call->api;

	call->stage = CALL_READY;
	if (call->running) {
		call->failed = !succeeded;
		return;
	}
	/* The others may end when the API is gone, as a chip's command does at shutdown. */
	bool stores = call->route->flags & ROUTE_STORES;
	if (stores && api->storing == call)
		api->storing = NULL;
	conclude(call, succeeded);
	if (stores)
		run_queued(api);
}

void call_conclude(void *context, const struct problem *problem)
{
	struct api_call *call = context;

	if (problem)
		call->problem = *problem;
	call_resume(call, !problem);
}

void call_retry(struct api_call *call)
{
	carry_out(call);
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

struct api *api_new(struct state *state, struct automation *automation)
{
	struct api *api = memory_new(1, sizeof(*api));

	api->sign = state_sign(state);
	api->state = state;
	api->automation = automation;
	api->observer.notify = on_sign_event;
	TAILQ_INIT(&api->waiting);
	TAILQ_INIT(&api->queued);
	sign_observe(api->sign, &api->observer);
	api->watch_hub = watch_hub_new(api);
	return api;
}

void api_free(struct api *api)
{
	if (!api)
		return;
	assert(TAILQ_EMPTY(&api->waiting) && TAILQ_EMPTY(&api->queued));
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

static bool claim_share(struct api_call *call)
{
	size_t share = sizeof(*call) + strlen(call->request.target) +
		       json_object_size(call->url.query) * QUERY_KEY_BYTES;

	if (!budget_claim(sign_budget(call->sign), 0, share, &call->problem))
		return false;
	call->share = share;
	return true;
}

static bool admit(struct api_call *call)
{
	char allow[sizeof(call->response.allow)] = "";

	if (url_parse(&call->url, call->request.target, &call->problem) &&
	    routes_find(call, allow, sizeof(allow)) && check_permission(call) &&
	    read_common_query(call) && claim_share(call))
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
	return carry_out(call) ? call : NULL;
}

void api_call_abandon(struct api_call *call)
{
	call->reply = NULL;
	if (call->stage != CALL_WAITING)
		return;
	TAILQ_REMOVE(&call->api->waiting, call, link);
	call_free(call);
}
