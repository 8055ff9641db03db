#include "daemon/net/api/session.h"

#include <inttypes.h>
#include <string.h>

#include "daemon/base/memory.h"
#include "daemon/net/api/acks.h"
#include "daemon/net/api/outbox.h"
#include "daemon/net/api/session_options.h"
#include "daemon/net/api/sniff.h"
#include "daemon/show/sign/stream.h"

enum {
	MAX_BACKLOG = 64 << 10,
	MAX_OPEN_CALLS = 32,
	MAX_ID_BYTES = 256,
	CATCH_UP_BYTES = 1 << 20, /* about the most that the whole state takes */
};

/* A call that has not been answered. */
struct open_call {
	struct session *session;
	struct api_call *call;
	char *id; /* as text, which is smaller than its tree; NULL if there is none */
	LIST_ENTRY(open_call) link;
};

struct session {
	struct api *api;
	struct budget *budget;
	struct api_client client;
	struct session_options options;
	void (*wake)(void *context);
	void *context;

	struct stream *stream;
	uint64_t frames, frame_to_ack;
	struct acks acks;
	struct sign_observer observer;

	LIST_HEAD(, open_call) calls;
	size_t call_count;

	struct watcher watcher;
	bool picture_is_due, picture_went_last;
	bool missed_events, catching_up;
	uint8_t *picture; /* the pixels start SESSION_HEADROOM bytes in */
	size_t picture_length;
	struct outbox outbox;

	/*
	 * @unsent is what the transport still holds. @share adds our own buffers to that, and is
	 * counted against the budget.
	 */
	size_t unsent, share;
	bool has_answer; /* the outbox holds a reply or a refusal */
	bool postponed;  /* pictures and catching up wait until the budget has room */
};

static void record_share(struct session *session)
{
	size_t picture = session->picture ? session->picture_length : 0;

	budget_record(session->budget, &session->share,
		      session->outbox.capacity + picture + session->unsent);
}

static void send_text(struct session *session, const char *text)
{
	outbox_push(&session->outbox, text, strlen(text));
	record_share(session);
	session->wake(session->context);
}

/* Takes over @message. */
static void send_json(struct session *session, json_t *message)
{
	char *text = json_to_text(message);

	send_text(session, text);
	free(text);
	json_decref(message);
}

static bool is_congested(const struct session *session)
{
	return outbox_backlog(&session->outbox) > MAX_BACKLOG;
}

/*
 * Whether there is room for a message that the client did not ask for. Such messages must not fill
 * the outbox, or a sender that never reads would be stalled.
 */
static bool can_volunteer(const struct session *session)
{
	return outbox_backlog(&session->outbox) <
	       (budget_is_tight(session->budget) ? BUDGET_TINY_BYTES : MAX_BACKLOG / 2);
}

static json_t *error_event(const struct problem *problem)
{
	return json_pack("{ss si ss}", "event", "error", "status", (int)problem->kind, "detail",
			 problem->detail);
}

void session_refuse(struct session *session, const struct problem *problem)
{
	session->has_answer = true;
	send_json(session, error_event(problem));
}

static void on_sign_event(struct sign_observer *observer, enum sign_event event, size_t chip)
{
	struct session *session = CONTAINER_OF(observer, struct session, observer);

	if (event != SIGN_SHOWN || session->acks.count == 0)
		return;

	struct sign_counters counters = sign_counters(session->api->sign);
	uint64_t frame =
		acks_settle(&session->acks,
			    session->options.ack == ACK_EXACT ? counters.exact : counters.shown);

	if (frame > 0) {
		session->frame_to_ack = frame;
		session->wake(session->context);
	}
}

static void on_picture_changed(struct watcher *watcher)
{
	struct session *session = CONTAINER_OF(watcher, struct session, watcher);

	if (!session->picture_is_due) {
		session->picture_is_due = true;
		session->wake(session->context);
	}
}

static void miss_events(struct session *session)
{
	session->missed_events = true;
	session->wake(session->context);
}

static void on_event(struct watcher *watcher, const char *text)
{
	struct session *session = CONTAINER_OF(watcher, struct session, watcher);

	if (session->catching_up)
		outbox_push(&session->outbox, text, strlen(text));
	else if (can_volunteer(session) && !session->missed_events &&
		 budget_admits(session->budget, strlen(text), NULL))
		send_text(session, text);
	else if (!session->missed_events)
		miss_events(session);
}

static void on_reminder(struct watcher *watcher)
{
	struct session *session = CONTAINER_OF(watcher, struct session, watcher);

	if (session->postponed)
		session->wake(session->context);
	session->postponed = false;
}

struct session *session_open(struct api *api, const json_t *query, const struct api_client *client,
			     void (*wake)(void *context), void *context, struct problem *problem)
{
	struct session_options options;

	if (!session_options_read(&options, api, query, problem))
		return NULL;

	struct session *session = memory_new(1, sizeof(*session));
	session->api = api;
	session->budget = sign_budget(api->sign);
	session->client = *client;
	session->options = options;
	session->wake = wake;
	session->context = context;
	session->stream =
		stream_open(api->sign, options.layer, &options.properties, client->address);

	session->observer.notify = on_sign_event;
	sign_observe(api->sign, &session->observer);
	session->watcher = (struct watcher){ options.picture, options.events, on_picture_changed,
					     on_event, on_reminder };
	watch_hub_add(api->watch_hub, &session->watcher);
	session->picture_is_due = options.picture != WATCH_NO_PICTURE;
	return session;
}

static void forget_call(struct open_call *open)
{
	LIST_REMOVE(open, link);
	open->session->call_count--;
	free(open->id);
	free(open);
}

void session_close(struct session *session)
{
	if (!session)
		return;

	for (struct open_call *open = LIST_FIRST(&session->calls), *next; open; open = next) {
		next = LIST_NEXT(open, link);
		api_call_abandon(open->call);
		forget_call(open);
	}
	watch_hub_remove(&session->watcher);
	sign_unobserve(&session->observer);
	stream_close(session->stream, session->options.keep);
	acks_clear(&session->acks);
	outbox_clear(&session->outbox);
	free(session->picture);
	budget_release(session->budget, session->share);
	free(session);
}

static void settle_frame(void *context, uint64_t frame, bool late, const struct problem *problem)
{
	struct session *session = context;

	if (problem && can_volunteer(session)) {
		json_t *event = error_event(problem);

		json_object_set_new(event, "frame", json_integer((json_int_t)frame));
		send_json(session, event);
	} else if (!problem && !late && session->options.ack != ACK_NONE) {
		struct sign *sign = session->api->sign;
		uint64_t newest = session->options.ack == ACK_EXACT ? sign_insist_on_newest(sign)
								    : sign_newest_frame(sign);

		acks_expect(&session->acks, (struct ack){ newest, frame });
	}
}

static void on_image(void *context, uint64_t frame, bool late, const struct problem *problem)
{
	struct session *session = context;

	settle_frame(session, frame, late, problem);
	session->wake(session->context);
}

static bool fits_raw(const struct session_options *options, size_t length)
{
	return raw_format_of(length, options->properties.width, options->properties.height) !=
	       PIXEL_FORMAT_UNSTATED;
}

static bool is_image(const struct session_options *options, const uint8_t *bytes, size_t length)
{
	return options->format == PIXEL_FORMAT_UNSTATED && !fits_raw(options, length) &&
	       image_is_recognised(bytes, length);
}

/* A refused frame has its number too, so that a sender only needs to count what it sends. */
static void receive_frame(struct session *session, const uint8_t *bytes, size_t length)
{
	const struct session_options *options = &session->options;
	uint64_t frame = ++session->frames;
	struct problem problem;
	bool shown = false;

	if (session->client.read_only)
		problem_describe(
			&problem, PROBLEM_FORBIDDEN,
			"this token only reads; frames need the one in the file \"token\"");
	else if (!is_image(options, bytes, length))
		shown = (fits_raw(options, length) || sniff_check_kind(bytes, length, &problem)) &&
			stream_show(session->stream, bytes, length, options->format, &problem);
	else if (stream_show_image(session->stream, bytes, length, options->fit,
				   (struct stream_waiter){ on_image, session, frame }, &problem))
		return;
	settle_frame(session, frame, false, shown ? NULL : &problem);
}

static void on_reply(void *context, struct api_response *response)
{
	struct open_call *open = context;
	struct session *session = open->session;
	char *reply = api_response_to_message(open->id, response);

	session->has_answer = true;
	forget_call(open);
	send_text(session, reply);
	free(reply);
}

static bool check_call(const json_t *message, struct problem *problem)
{
	const json_t *id = json_object_get(message, "id");

	if (!id && !json_object_get(message, "path"))
		return problem_set(
			problem, PROBLEM_INVALID,
			"a text message is a call, such as {\"id\": 1, \"method\": \"GET\", "
			"\"path\": \"/status\"}; frames are binary messages");
	return json_text_length(id) <= MAX_ID_BYTES ||
	       problem_set(problem, PROBLEM_INVALID, "id: is too long; the limit is %d bytes",
			   MAX_ID_BYTES);
}

static void receive_call(struct session *session, const uint8_t *bytes, size_t length)
{
	struct problem problem;
	json_t *message = json_parse_request(bytes, length, &problem);

	if (!message || !check_call(message, &problem)) {
		session_refuse(session, &problem);
		json_decref(message);
		return;
	}

	const json_t *id = json_object_get(message, "id");
	struct open_call *open = memory_new(1, sizeof(*open));
	open->session = session;
	open->id = id ? json_to_text(id) : NULL;
	LIST_INSERT_HEAD(&session->calls, open, link);
	session->call_count++;

	struct api_call *call =
		api_submit_message(session->api, message, &session->client, on_reply, open);
	if (call)
		open->call = call;
	json_decref(message);
}

void session_receive(struct session *session, bool binary, const uint8_t *bytes, size_t length)
{
	if (binary)
		receive_frame(session, bytes, length);
	else
		receive_call(session, bytes, length);
}

bool session_can_receive(const struct session *session)
{
	const struct open_call *newest = LIST_FIRST(&session->calls);

	if (newest && newest->call && api_call_holds_up_next(newest->call))
		return false;
	/* While memory is short, each client gets one answer at a time. */
	if (budget_is_tight(session->budget) && (session->call_count > 0 || session->has_answer))
		return false;
	return !is_congested(session) && session->call_count < MAX_OPEN_CALLS &&
	       !stream_is_decoding(session->stream);
}

bool session_has_output(const struct session *session)
{
	return outbox_backlog(&session->outbox) > 0 || session->frame_to_ack > 0 ||
	       (!session->postponed && (session->picture_is_due || session->missed_events));
}

static void take_picture(struct session *session, struct session_message *message)
{
	size_t length = canvas_bytes(sign_canvas(session->api->sign));

	if (!session->picture || length != session->picture_length)
		session->picture = memory_resize(session->picture, SESSION_HEADROOM + length, 1);
	session->picture_length = length;
	*message = (struct session_message){ session->picture + SESSION_HEADROOM, length, true };
	memcpy(message->bytes, watch_hub_picture(session->api->watch_hub, session->options.picture),
	       length);
	session->picture_is_due = false;
}

static bool can_afford(struct session *session, size_t bytes)
{
	if (budget_admits(session->budget, bytes, NULL))
		return true;
	free(session->picture);
	session->picture = NULL;
	session->postponed = true;
	watch_hub_remind(session->api->watch_hub);
	return false;
}

/*
 * Adds the latest ack and the catch-up events to the outbox. They are written only when the
 * transport can send, so they do not pile up for a client that does not read.
 */
static void push_deferred(struct session *session)
{
	if (session->frame_to_ack > 0) {
		char text[64];
		int length =
			snprintf(text, sizeof(text), "{\"event\":\"shown\",\"frame\":%" PRIu64 "}",
				 session->frame_to_ack);

		outbox_push(&session->outbox, text, (size_t)length);
		session->frame_to_ack = 0;
	}
	if (session->missed_events && can_volunteer(session) &&
	    can_afford(session, CATCH_UP_BYTES)) {
		session->missed_events = false;
		session->catching_up = true;
		watch_hub_catch_up(session->api->watch_hub, &session->watcher);
		session->catching_up = false;
	}
}

bool session_take(struct session *session, struct session_message *message)
{
	push_deferred(session);
	if (session->picture_is_due &&
	    !can_afford(session, canvas_bytes(sign_canvas(session->api->sign))))
		return outbox_take(&session->outbox, message);

	/*
	 * Pictures and texts take turns, but a picture of a new size waits for the texts, which
	 * include the event that announces the size.
	 */
	bool resized = session->picture_length > 0 &&
		       session->picture_length != canvas_bytes(sign_canvas(session->api->sign));
	bool text_first =
		outbox_backlog(&session->outbox) > 0 && (session->picture_went_last || resized);

	session->picture_went_last = session->picture_is_due && !text_first;
	if (!session->picture_went_last)
		return outbox_take(&session->outbox, message);
	take_picture(session, message);
	return true;
}

void session_sent(struct session *session, size_t kept)
{
	session->unsent = kept;
	session->has_answer &= outbox_backlog(&session->outbox) > 0;
	outbox_trim(&session->outbox);
	record_share(session);
}
