#include "daemon/net/mqtt/requests.h"

#include <string.h>

#include "daemon/base/budget.h"
#include "daemon/base/memory.h"
#include "daemon/net/mqtt/shortcuts.h"

#define CALL "/call"
#define SET "/set/"

enum {
	MAX_WAITING = 256,
};

static const struct api_client client = { .address = "MQTT", .is_unchecked = true };

struct mqtt_request {
	struct mqtt_requests *requests;
	char *topic;
	const char *shortcut; /* the part of the topic after SET; NULL for a call */
	json_t *call;         /* a call's payload, once it is parsed */
	uint8_t *payload;     /* a copy, made only if the request has to wait */
	size_t length;
	STAILQ_ENTRY(mqtt_request) link;
};

struct mqtt_requests {
	struct api *api;
	struct sign *sign;
	struct broker *broker;
	const struct mqtt_options *options;

	struct mqtt_request *current;
	struct api_call *open_call;
	STAILQ_HEAD(, mqtt_request) waiting;
	size_t waiting_count;
	uv_idle_t next; /* starts the next request outside the last one's reply callback */
};

static void request_free(struct mqtt_request *request)
{
	if (request->payload)
		budget_release(sign_budget(request->requests->sign), request->length);
	free(request->payload);
	free(request->topic);
	json_decref(request->call);
	free(request);
}

/* Takes over @text. */
static void publish(struct mqtt_requests *requests, const char *rest, char *text)
{
	broker_publish(requests->broker, requests->options->topic, rest, text, false);
	free(text);
}

static void publish_error(const struct mqtt_request *request, const struct api_response *response)
{
	json_t *error =
		json_pack("{so si sO?}", "topic", json_text_or_null(request->topic), "status",
			  response->status, "detail", json_object_get(response->json, "detail"));

	publish(request->requests, "/error", json_to_text(error));
	json_decref(error);
}

static void publish_reply(const struct mqtt_request *request, struct api_response *response)
{
	const json_t *id = json_object_get(request->call, "id");
	char *id_text = id ? json_to_text(id) : NULL;

	publish(request->requests, "/reply", api_response_to_message(id_text, response));
	free(id_text);
}

/* Publishes the reply and any error. Clears @response and frees @request. */
static void answer(struct mqtt_request *request, struct api_response *response)
{
	if (response->status >= PROBLEM_INVALID)
		publish_error(request, response);
	if (!request->shortcut)
		publish_reply(request, response);
	api_response_clear(response);
	request_free(request);
}

static void refuse(struct mqtt_request *request, const struct problem *problem)
{
	struct api_response response;

	api_response_set_problem(&response, problem);
	answer(request, &response);
}

static void on_next(uv_idle_t *next);

static void on_reply(void *context, struct api_response *response)
{
	struct mqtt_requests *requests = context;

	answer(requests->current, response);
	requests->current = NULL;
	requests->open_call = NULL;
	if (requests->waiting_count > 0)
		uv_idle_start(&requests->next, on_next);
}

static void run(struct mqtt_request *request, const uint8_t *payload)
{
	struct mqtt_requests *requests = request->requests;
	struct shortcut shortcut = { 0 };
	struct problem problem;

	if (!request->shortcut) {
		if (!request->call)
			request->call = json_parse_request(payload, request->length, &problem);
		requests->current = request;
		requests->open_call = api_submit_message(requests->api, request->call, &client,
							 on_reply, requests);
	} else if (!shortcut_expand(&shortcut, request->shortcut, payload, request->length,
				    requests->sign, &problem)) {
		refuse(request, &problem);
	} else if (shortcut.request.method) {
		shortcut.request.client = client;
		requests->current = request;
		requests->open_call =
			api_submit(requests->api, &shortcut.request, on_reply, requests);
	} else {
		request_free(request);
	}
	shortcut_clear(&shortcut);
}

static struct mqtt_request *take_waiting(struct mqtt_requests *requests)
{
	struct mqtt_request *request = STAILQ_FIRST(&requests->waiting);

	STAILQ_REMOVE_HEAD(&requests->waiting, link);
	requests->waiting_count--;
	return request;
}

static void on_next(uv_idle_t *next)
{
	struct mqtt_requests *requests = next->data;

	while (!requests->current && requests->waiting_count > 0) {
		struct mqtt_request *request = take_waiting(requests);
		/* The request may be answered, and freed, while its payload is still being read. */
		uint8_t *payload = request->payload;

		budget_release(sign_budget(requests->sign), request->length);
		request->payload = NULL;
		run(request, payload);
		free(payload);
	}
	uv_idle_stop(next);
}

static bool enqueue(struct mqtt_request *request, const uint8_t *payload, struct problem *problem)
{
	struct mqtt_requests *requests = request->requests;

	if (requests->waiting_count == MAX_WAITING)
		return problem_set(problem, PROBLEM_UNAVAILABLE,
				   "%d commands are waiting, which is the limit; send them slower",
				   MAX_WAITING);
	if (!budget_claim(sign_budget(requests->sign), 0, request->length, problem))
		return false;
	request->payload = memory_copy(payload, request->length);
	/* Parsed JSON is far larger than its text, so drop it and parse again later. */
	json_decref(request->call);
	request->call = NULL;
	STAILQ_INSERT_TAIL(&requests->waiting, request, link);
	requests->waiting_count++;
	return true;
}

static bool admit(struct mqtt_request *request, const struct broker_message *message,
		  struct problem *problem)
{
	/* A retained request would run again at each reconnection, and undo later changes. */
	if (message->replayed)
		return problem_set(problem, PROBLEM_CONFLICT,
				   "a retained command is not carried out again; publish without "
				   "retain, and clear this one with an empty retained message");
	if (message->length > LIMIT_MQTT_BYTES)
		return problem_set(problem, PROBLEM_TOO_LARGE,
				   "the payload has %zu bytes; the limit is %d MiB",
				   message->length, LIMIT_MQTT_BYTES >> 20);
	if (request->shortcut)
		return true;

	request->call = json_parse_request(message->payload, message->length, problem);
	return request->call &&
	       (json_is_object(request->call) ||
		problem_set(problem, PROBLEM_INVALID,
			    "a call is an object, such as {\"id\": 1, \"method\": \"GET\", "
			    "\"path\": \"/status\"}"));
}

/* Returns NULL if @topic is not one for requests. */
static struct mqtt_request *request_new(struct mqtt_requests *requests, const char *topic,
					size_t length)
{
	for (size_t i = 0; i < requests->options->base_count; i++) {
		size_t end = strlen(requests->options->bases[i]);

		if (strncmp(topic, requests->options->bases[i], end) != 0)
			continue;

		bool sets = strncmp(topic + end, SET, strlen(SET)) == 0;
		if (!sets && strcmp(topic + end, CALL) != 0)
			continue;

		struct mqtt_request *request = memory_new(1, sizeof(*request));
		request->requests = requests;
		request->topic = memory_copy_text(topic);
		request->shortcut = sets ? request->topic + end + strlen(SET) : NULL;
		request->length = length;
		return request;
	}
	return NULL;
}

bool mqtt_requests_receive(struct mqtt_requests *requests, const struct broker_message *message)
{
	struct mqtt_request *request = request_new(requests, message->topic, message->length);
	bool waits = requests->current || requests->waiting_count > 0;
	struct problem problem;

	if (!request)
		return false;
	if (!request->shortcut && message->length == 0)
		request_free(request); /* an empty message only clears a retained call */
	else if (!admit(request, message, &problem) ||
		 (waits && !enqueue(request, message->payload, &problem)))
		refuse(request, &problem);
	else if (!waits)
		run(request, message->payload);
	return true;
}

void mqtt_requests_subscribe(struct mqtt_requests *requests)
{
	for (size_t i = 0; i < requests->options->base_count; i++) {
		broker_subscribe(requests->broker, requests->options->bases[i], CALL);
		broker_subscribe(requests->broker, requests->options->bases[i], SET "#");
	}
}

struct mqtt_requests *mqtt_requests_open(struct api *api, struct sign *sign, struct broker *broker,
					 const struct mqtt_options *options)
{
	struct mqtt_requests *requests = memory_new(1, sizeof(*requests));

	requests->api = api;
	requests->sign = sign;
	requests->broker = broker;
	requests->options = options;
	STAILQ_INIT(&requests->waiting);
	uv_idle_init(sign_loop(sign), &requests->next);
	requests->next.data = requests;
	return requests;
}

static void on_closed(uv_handle_t *next)
{
	free(next->data);
}

void mqtt_requests_close(struct mqtt_requests *requests)
{
	if (requests->current) {
		api_call_abandon(requests->open_call);
		request_free(requests->current);
	}
	while (requests->waiting_count > 0)
		request_free(take_waiting(requests));
	uv_close((uv_handle_t *)&requests->next, on_closed);
}
