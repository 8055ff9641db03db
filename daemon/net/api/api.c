#include "daemon/net/api/api.h"

#include <assert.h>
#include <string.h>
#include <unistd.h>

#include "daemon/base/memory.h"
#include "daemon/net/api/form.h"
#include "daemon/net/api/routes.h"
#include "daemon/net/api/watch.h"
#include "daemon/show/storage/backup/spool.h"
#include "daemon/show/storage/backup/upload.h"

enum {
	MAX_QUEUED = 2 * LIMIT_CONNECTIONS,
	MAX_PENDING_CALLS = 2 * LIMIT_CONNECTIONS,
	QUERY_KEY_BYTES = 128, /* what jansson adds to a key and its value */
	TREE_TO_TEXT = 8,      /* a reply's jansson tree is about this many times its text */
};

static void call_free(struct api_call *call)
{
	call_forget_request(call);
	api_response_clear(&call->response);
	font_errand_clear(&call->errand);
	picture_unref(call->image);
	upload_free(call->upload);
	if (call->file >= 0)
		close(call->file);
	layer_free(call->trial_layer);
	budget_release(sign_budget(call->sign), call->share);
	sign_budget(call->sign)->pending_calls -= call->is_counted;
	free(call->kept_name);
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

static void await_newest_frame(struct api_call *call)
{
	call->awaited_frame = sign_insist_on_newest(call->sign);
	call->stage = CALL_WAITING;
	TAILQ_INSERT_TAIL(&call->api->waiting, call, link);
}

static void hold_response(struct api_call *call)
{
	call_forget_request(call);
	budget_record(sign_budget(call->sign), &call->share,
		      call->share + TREE_TO_TEXT * json_text_length(call->response.json));
}

/*
 * Whether the call now waits for the fallback fonts to be read, which it does only once. If it has
 * set a text that needed them, and does not wait, its response is brought up to date.
 */
static bool starts_loading(struct api_call *call)
{
	const struct font_loader *loader = sign_font_loader(call->sign);

	if (!call->reply || loader->waits == call->glyph_waits)
		return false;
	if (call->awaited_load || loader->finished == loader->started) {
		if (call->amend)
			call->amend(call);
		return false;
	}
	call->awaited_load = loader->started;
	call->stage = CALL_LOADING;
	TAILQ_INSERT_TAIL(&call->api->loading, call, link);
	hold_response(call);
	return true;
}

/* Whether the call now waits for the chips to show every change so far, and its fade to end. */
static bool starts_waiting(struct api_call *call)
{
	bool asked = call->wait && call->reply;

	call->wait = false;
	if (!asked)
		return false;
	if (!(call->route->flags & ROUTE_IS_A_FRAME) || call->transition_ms > 0)
		call->awaited_ms = sign_fade_end_ms(call->sign);
	if (!sign_has_faded(call->sign, call->awaited_ms)) {
		call->stage = CALL_FADING;
		TAILQ_INSERT_TAIL(&call->api->fading, call, link);
	} else if (sign_newest_frame(call->sign) > sign_counters(call->sign).exact) {
		await_newest_frame(call);
	} else {
		return false;
	}
	hold_response(call);
	return true;
}

/*
 * A read whose reply is too large for the memory that is left is refused. A change never is, since
 * it has been made, and its reply is small.
 */
static bool can_hold_reply(struct api_call *call)
{
	const struct budget *budget = sign_budget(call->sign);
	const struct api_response *response = &call->response;

	/* Measuring a reply takes time, so it is only done once memory is short. */
	return !only_reads(call) || !budget_is_tight(budget) ||
	       budget_admits(budget, response->length + json_text_length(response->json),
			     &call->problem);
}

static bool conclude(struct api_call *call, bool succeeded);

static void on_worked(struct queued_job *job)
{
	struct api_call *call = CONTAINER_OF(job, struct api_call, work.job);

	call->work.make = NULL;
	call->glyph_waits = sign_font_loader(call->sign)->waits;
	conclude(call, true);
}

/* Whether it has begun. If not, there is a problem. */
static bool start_work(struct api_call *call)
{
	size_t share = call->share + call->response.length;

	if (!call_defer_counted(call) ||
	    !budget_claim(sign_budget(call->sign), call->share, share, &call->problem))
		return false;
	call_forget_request(call);
	call->share = share;
	call->stage = CALL_WORKING;
	reply_work_start(&call->work, &call->response, &call->api->reply_jobs, on_worked);
	return true;
}

/*
 * Answers the call, unless it has to wait for the chips. This and the functions that lead to it
 * return whether the call lives on, unanswered.
 */
static bool conclude(struct api_call *call, bool succeeded)
{
	bool answers = succeeded && can_hold_reply(call);

	if (answers && (starts_loading(call) || starts_waiting(call)))
		return true;
	if (answers && call->work.make && call->reply) {
		if (start_work(call))
			return true;
		answers = false;
	}
	if (!answers) {
		api_response_clear(&call->response);
		api_response_set_problem(&call->response, &call->problem);
	}
	reply_and_free(call);
	return false;
}

static struct change *take_change(struct api_call *call)
{
	struct change *change = call->change;

	call->change = NULL;
	return change;
}

/* The reply goes out before the next change begins, so that replies keep their order. */
static bool conclude_with_change(struct api_call *call, bool succeeded)
{
	struct change *change = take_change(call);

	/* What was staged and not committed may refer to the call. */
	change_discard(change);

	bool lives_on = conclude(call, succeeded);

	change_end(change);
	return lives_on;
}

static void apply_transition(void *context, bool committed)
{
	struct api_call *call = context;

	if (committed && call->transition_ms >= 0 && !only_reads(call))
		sign_set_next_transition(call->sign, call->transition_ms);
}

static bool run_handler(struct api_call *call);

static void on_lettered(struct font_errand *errand)
{
	run_handler(CONTAINER_OF(errand, struct api_call, errand));
}

/* The call keeps its change meanwhile, so that no later one takes effect before it. */
static bool start_lettering(struct api_call *call)
{
	if (!call_keep_request(call))
		return conclude_with_change(call, false);
	change_discard(call->change);
	json_decref(call->body);
	call->body = NULL;
	call->stage = CALL_LETTERING;
	font_errand_run(&call->errand, on_lettered);
	return true;
}

static bool run_handler(struct api_call *call)
{
	call->stage = CALL_READY;
	call->work.make = NULL;
	call->in_handler = true;
	call->glyph_waits = sign_font_loader(call->sign)->waits;
	/* A change takes effect after the disk, and the request's fade must be in that frame. */
	if (call->change)
		change_add_effect(call->change, apply_transition, call);

	bool succeeded = call->route->handle(call) && !call->failed;

	call->in_handler = false;
	if (!succeeded && font_errand_is_needed(&call->errand))
		return start_lettering(call);
	if (!call->change)
		apply_transition(call, succeeded && call->stage == CALL_READY);
	if (!succeeded || call->stage == CALL_READY)
		return conclude_with_change(call, succeeded);
	call_forget_request(call);
	if (call->stage == CALL_PREPARING)
		change_end(take_change(call));
	return true;
}

static void on_turn(struct change_request *turn, struct change *change)
{
	struct api_call *call = CONTAINER_OF(turn, struct api_call, turn);

	call->api->queued_count--;
	call->change = change;
	run_handler(call);
}

/* Only while another change is running, so the call's own cannot begin within this function. */
static bool enqueue(struct api_call *call)
{
	if (call->api->queued_count == MAX_QUEUED)
		return conclude(call,
				problem_set(&call->problem, PROBLEM_UNAVAILABLE,
					    "%d changes are waiting for the disk, which is the "
					    "limit; try again shortly",
					    MAX_QUEUED));
	if (!call_keep_request(call))
		return conclude(call, false);
	call->stage = CALL_QUEUED;
	call->api->queued_count++;
	call->turn.begin = on_turn;
	change_request(call->show->store, &call->turn);
	return true;
}

/* With wait=true, a read waits for the chips before its handler runs, and a change afterwards. */
static bool carry_out(struct api_call *call)
{
	if (call->route->flags & ROUTE_STORES &&
	    !(call->change = change_try_begin(call->show->store)))
		return enqueue(call);
	return (only_reads(call) && starts_waiting(call)) || run_handler(call);
}

bool call_defer(struct api_call *call)
{
	call->stage = CALL_DEFERRED;
	return true;
}

bool call_defer_counted(struct api_call *call)
{
	/* A read that is made again has its place already. */
	if (call->is_counted)
		return call_defer(call);
	if (sign_budget(call->sign)->pending_calls == MAX_PENDING_CALLS)
		return problem_set(
			&call->problem, PROBLEM_UNAVAILABLE,
			"%d requests are waiting for a bus, the disk or a picture, which "
			"is the limit; try again shortly",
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
	call->stage = CALL_READY;
	/* The work was done at once. run_handler() concludes the call when the handler returns. */
	if (call->in_handler)
		call->failed = !succeeded;
	else
		conclude_with_change(call, succeeded);
}

void call_conclude(void *context, const struct problem *problem)
{
	struct api_call *call = context;

	if (problem)
		call->problem = *problem;
	call_resume(call, !problem);
}

bool call_defer_change(struct api_call *call, route_handler *answer)
{
	call->answer = answer ? answer : call_answer_nothing;
	return call_defer(call);
}

void call_committed(void *context, const struct problem *problem)
{
	struct api_call *call = context;

	if (problem)
		call_conclude(call, problem);
	else
		call_resume(call, call->answer(call));
}

void call_commit(void *context, const struct problem *problem)
{
	struct api_call *call = context;

	if (problem)
		call_conclude(call, problem);
	else
		change_commit(call->change, call_committed, call);
}

bool call_commit_staged(struct api_call *call, route_handler *answer)
{
	call_defer_change(call, answer);
	call_commit(call, NULL);
	return true;
}

void call_retry(struct api_call *call)
{
	carry_out(call);
}

static void release_faded_calls(struct api *api)
{
	for (struct api_call *call = TAILQ_FIRST(&api->fading), *next; call; call = next) {
		next = TAILQ_NEXT(call, link);
		if (sign_has_faded(api->sign, call->awaited_ms)) {
			TAILQ_REMOVE(&api->fading, call, link);
			await_newest_frame(call);
		}
	}
}

static void release_loaded_calls(struct api *api)
{
	struct api_call *call;

	// NOLINTBEGIN(clang-analyzer-unix.Malloc): it cannot follow TAILQ_REMOVE to the head
	while ((call = TAILQ_FIRST(&api->loading)) &&
	       call->awaited_load <= sign_font_loader(api->sign)->finished) {
		TAILQ_REMOVE(&api->loading, call, link);
		call->stage = CALL_READY;
		if (only_reads(call)) {
			api_response_clear(&call->response);
			run_handler(call);
		} else {
			conclude(call, true);
		}
	}
	// NOLINTEND(clang-analyzer-unix.Malloc)
}

static void on_sign_event(struct sign_observer *observer, enum sign_event event, size_t chip)
{
	struct api *api = CONTAINER_OF(observer, struct api, observer);
	struct api_call *call;

	if (event == SIGN_RENDERED)
		release_faded_calls(api);
	if (event == SIGN_GLYPHS)
		release_loaded_calls(api);
	/* A reply may add or abandon calls, so the queue is looked at afresh each time. */
	// NOLINTBEGIN(clang-analyzer-unix.Malloc): it cannot follow TAILQ_REMOVE to the head
	while (event == SIGN_SHOWN && (call = TAILQ_FIRST(&api->waiting)) &&
	       call->awaited_frame <= sign_counters(api->sign).exact) {
		TAILQ_REMOVE(&api->waiting, call, link);
		if (only_reads(call))
			run_handler(call);
		else if (call->route->flags & ROUTE_FILLS_TEXTS && starts_loading(call))
			call->wait = true;
		else
			reply_and_free(call);
	}
	// NOLINTEND(clang-analyzer-unix.Malloc)
}

struct api *api_new(struct show *show, struct configurer *configurer)
{
	struct api *api = memory_new(1, sizeof(*api));

	api->sign = show->sign;
	api->show = show;
	api->configurer = configurer;
	api->observer.notify = on_sign_event;
	TAILQ_INIT(&api->waiting);
	TAILQ_INIT(&api->fading);
	TAILQ_INIT(&api->loading);
	STAILQ_INIT(&api->thumbnails);
	job_queue_init(&api->reply_jobs, sign_loop(api->sign));
	sign_observe(api->sign, &api->observer);
	api->watch_hub = watch_hub_new(api);
	return api;
}

void api_free(struct api *api)
{
	if (!api)
		return;
	assert(TAILQ_EMPTY(&api->waiting) && TAILQ_EMPTY(&api->fading) &&
	       TAILQ_EMPTY(&api->loading) && api->queued_count == 0);
	watch_hub_free(api->watch_hub);
	sign_unobserve(&api->observer);
	free(api);
}

/* Takes "wait" and "transition_ms" out of the query, since every route has them. */
static bool read_common_query(struct api_call *call)
{
	struct fields fields;

	fields_begin(&fields, NULL, "", &call->problem);
	fields.query = call->url.query;
	fields_bool(&fields, "wait", &call->wait);
	call->transition_ms = -1;
	settings_read_transition(&call->transition_ms, &fields);

	bool valid = call->route->flags & ROUTE_READS_QUERY ? !fields.failed : fields_end(&fields);
	json_object_del(call->url.query, "wait");
	json_object_del(call->url.query, "transition_ms");
	return valid;
}

static bool check_permission(struct api_call *call)
{
	const struct api_client *client = &call->request.client;
	const struct route *route = call->route;

	if (client->read_only && !only_reads(call))
		return problem_set(
			&call->problem, PROBLEM_FORBIDDEN,
			"this token only reads; changes need the one in the file \"token\"");
	if (client->read_only && route->flags & ROUTE_IS_PRIVATE)
		return problem_set(
			&call->problem, PROBLEM_FORBIDDEN,
			"this token only reads what the sign shows; %s needs the one in the "
			"file \"token\"",
			route->path);
	return !client->is_unchecked || !(route->flags & ROUTE_NEEDS_TRUST) ||
	       problem_set(&call->problem, PROBLEM_FORBIDDEN,
			   "%s has no token, so it may not %s %s; use HTTP or the websocket",
			   client->address, route->method, route->path);
}

static bool claim_share(struct api_call *call, size_t form_bytes)
{
	size_t share = sizeof(*call) + strlen(call->request.target) + form_bytes +
		       json_object_size(call->url.query) * QUERY_KEY_BYTES;

	if (!budget_claim(sign_budget(call->sign), 0, share, &call->problem))
		return false;
	call->share = share;
	return true;
}

static bool admit(struct api_call *call)
{
	char allow[sizeof(call->response.allow)] = "";
	size_t form_bytes = 0;

	if (url_parse(&call->url, call->request.target, &call->problem) &&
	    routes_find(call, allow, sizeof(allow)) && check_permission(call) &&
	    form_unwrap(call, &form_bytes) && read_common_query(call) &&
	    claim_share(call, form_bytes))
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
	call->show = api->show;
	call->request = *request;
	call->file = request->spool ? spool_take_file(request->spool) : -1;
	call->reply = reply;
	call->context = context;

	if (!admit(call)) {
		reply_and_free(call);
		return NULL;
	}
	return carry_out(call) ? call : NULL;
}

/* A form is taken apart in memory, and so keeps to the limit of other bodies. */
bool api_spool_for(struct api *api, const struct api_request *request, struct spool **spool,
		   struct problem *problem)
{
	struct api_call call = { .request = *request };
	char allow[sizeof(call.response.allow)] = "";
	bool takes_file = url_parse(&call.url, request->target, &call.problem) &&
			  routes_find(&call, allow, sizeof(allow)) &&
			  call.route->flags & ROUTE_TAKES_FILE;
	bool is_allowed = !takes_file || check_permission(&call);
	bool is_form = media_type_read(request->content_type).kind == MEDIA_MULTIPART;

	url_clear(&call.url);
	*spool = takes_file && is_allowed && !is_form ? spool_new(api->show->store) : NULL;
	*problem = call.problem;
	return is_allowed;
}

bool api_call_holds_up_next(const struct api_call *call)
{
	return call->stage == CALL_LETTERING || call->stage == CALL_WORKING;
}

void api_call_abandon(struct api_call *call)
{
	call->reply = NULL;
	if (call->stage == CALL_WAITING)
		TAILQ_REMOVE(&call->api->waiting, call, link);
	else if (call->stage == CALL_FADING)
		TAILQ_REMOVE(&call->api->fading, call, link);
	else if (call->stage == CALL_LOADING)
		TAILQ_REMOVE(&call->api->loading, call, link);
	else
		return;
	call_free(call);
}
