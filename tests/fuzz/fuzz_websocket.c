/*
 * The script's first line is the socket's URL, and each of the others one of:
 *
 *   text MESSAGE, binary MESSAGE     after which the client reads all that it has coming
 *   &text MESSAGE, &binary MESSAGE   after which it does not
 *   wait MS
 *
 * A URL that starts with "reader" has the token that only reads.
 */
#include <string.h>

#include "daemon/base/url.h"
#include "daemon/net/api/session.h"
#include "tests/fuzz/bench.h"

enum {
	MOST_LINES = 48,
};

struct client {
	struct bench bench;
	struct session *session;
	bool read_only;
	bool woken; /* since it last found nothing to read */
	json_int_t frames, acknowledged;
	unsigned unanswered; /* text messages, each of which gets a reply or an error */
	unsigned refusals;
};

static void wake(void *context)
{
	struct client *client = context;

	assert(client->session);
	client->woken = true;
}

static void note_answer(struct client *client)
{
	assert(client->unanswered > 0);
	client->unanswered--;
}

static void read_event(struct client *client, const char *event, const json_t *message)
{
	json_int_t frame = json_integer_value(json_object_get(message, "frame"));

	assert(frame >= 0 && frame <= client->frames);
	if (strcmp(event, "shown") == 0) {
		assert(frame > client->acknowledged);
		client->acknowledged = frame;
	} else if (strcmp(event, "error") == 0) {
		bench_check_refusal(message,
				    json_integer_value(json_object_get(message, "status")));
		client->refusals++;
		if (!frame)
			note_answer(client);
	} else {
		assert(json_object_get(message, event));
	}
}

static void read_text(struct client *client, const struct session_message *text)
{
	json_t *message = json_loadb((const char *)text->bytes, text->length, 0, NULL);
	const char *event = json_string_value(json_object_get(message, "event"));
	json_int_t status = json_integer_value(json_object_get(message, "status"));

	assert(json_is_object(message));
	if (event) {
		read_event(client, event, message);
	} else {
		assert(json_object_get(message, "id") && json_object_get(message, "body"));
		note_answer(client);
		if (status != 200 && status != 204) {
			bench_check_refusal(json_object_get(message, "body"), status);
			client->refusals++;
		}
	}
	json_decref(message);
}

static void read_all(struct client *client)
{
	struct session_message message;

	/* A transport looks only when it is told to. */
	assert(client->woken || !session_has_output(client->session));
	while (session_take(client->session, &message)) {
		if (message.binary)
			assert(message.length == canvas_bytes(sign_canvas(client->bench.sign)));
		else
			read_text(client, &message);
		/* The transport may write on all of this. */
		memset(message.bytes - SESSION_HEADROOM, 0xFF, SESSION_HEADROOM + message.length);
		session_sent(client->session, 0);
	}
	assert(!session_has_output(client->session));
	client->woken = false;
}

static bool is_all_shown(struct sign *sign)
{
	return sign_counters(sign).shown >= sign_newest_frame(sign);
}

static void catch_up(struct client *client)
{
	bench_settle(&client->bench);
	read_all(client);
	while (client->unanswered > 0 || !session_can_receive(client->session) ||
	       (client->frames > 0 && !is_all_shown(client->bench.sign))) {
		bench_step(&client->bench);
		read_all(client);
	}
}

static void send_message(struct client *client, struct script *script)
{
	bool reads = !script_take(script, "&");
	bool binary = script_take(script, "binary ");

	if (!binary)
		script_take(script, "text ");
	if (reads || !session_can_receive(client->session))
		catch_up(client);

	json_t *before = reads ? bench_snapshot(&client->bench) : NULL;
	unsigned refusals = client->refusals;

	client->frames += binary;
	client->unanswered += !binary;
	session_receive(client->session, binary, script->bytes, script->length);
	script_clear(script);
	if (reads)
		catch_up(client);
	if (client->read_only || client->refusals > refusals)
		bench_check_unchanged(&client->bench, before);
	else
		json_decref(before);
}

static void open_session(struct client *client, struct script *script)
{
	struct api_client who = { "192.0.2.1:1", script_take(script, "reader") };
	char *target = script_take_word(script);
	struct problem problem = { 0 };
	struct url url;

	if (url_parse(&url, target, &problem))
		client->session =
			session_open(client->bench.api, url.query, &who, wake, client, &problem);
	if (!client->session)
		fuzz_check_problem(&problem);
	client->read_only = who.read_only;
	client->woken = true; /* a session may start with output */
	url_clear(&url);
	free(target);
}

static void close_session(struct client *client)
{
	const struct canvas *canvas = sign_canvas(client->bench.sign);

	session_close(client->session);
	client->session = NULL;
	bench_settle(&client->bench);
	for (size_t i = 0; i < canvas->layer_count; i++)
		assert(!canvas->layers[i]->feed.stream);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length)
{
	struct script script = { bytes, length };
	struct client client = { 0 };

	if (!script_next(&script))
		return 0;
	bench_open(&client.bench);
	open_session(&client, &script);
	for (int i = 0; client.session && i < MOST_LINES && script_next(&script); i++) {
		if (script_take(&script, "wait "))
			bench_pass_time(&client.bench, &script);
		else
			send_message(&client, &script);
	}
	close_session(&client);
	bench_close(&client.bench);
	script_clear(&script);
	return 0;
}
