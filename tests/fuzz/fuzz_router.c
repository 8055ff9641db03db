/*
 * Each line of the script is one of:
 *
 *   METHOD TARGET BODY    a call, which is waited for
 *   &METHOD TARGET BODY   one that is not, so that the next ones overlap it
 *   file NAME BYTES       packs a file. The next call has those as its body, in a .tar.gz
 *   leave                 the clients of those go away
 *   type TYPE             the Content-Type from here on
 *   reader                the token only reads from here on, or writes again
 *   wait MS
 *   restart
 */
#include <string.h>

#include "daemon/base/memory.h"
#include "daemon/show/storage/backup/archive.h"
#include "tests/fuzz/bench.h"

struct exchange {
	struct api_call *call; /* while it is unanswered */
	int status;
};

struct client {
	struct bench bench;
	char *type;
	bool read_only;
	struct archive_writer *archive; /* or NULL */
	struct exchange exchanges[24];  /* one a line; later lines are left out */
	size_t count;
};

static void on_reply(void *context, struct api_response *response)
{
	struct exchange *exchange = context;

	assert(exchange->status == 0);
	*exchange = (struct exchange){ .status = response->status };
	if (response->status == 204) {
		assert(!response->content_type && !response->json && !response->bytes);
	} else if (response->status == 200) {
		assert(response->content_type && !response->json != !response->bytes);
	} else {
		assert(strcmp(response->content_type, "application/problem+json") == 0);
		bench_check_refusal(response->json, response->status);
	}
	assert((response->status == PROBLEM_WRONG_METHOD) == (*response->allow != '\0'));
	/* This ends the process if a text in it is not UTF-8. */
	if (response->json)
		free(json_to_text(response->json));
	api_response_clear(response);
}

static bool has_open_calls(const struct client *client)
{
	for (size_t i = 0; i < client->count; i++) {
		if (client->exchanges[i].call)
			return true;
	}
	return false;
}

static void await_replies(struct client *client)
{
	while (has_open_calls(client))
		bench_step(&client->bench);
}

static void leave(struct client *client)
{
	for (size_t i = 0; i < client->count; i++) {
		if (client->exchanges[i].call)
			api_call_abandon(client->exchanges[i].call);
		client->exchanges[i].call = NULL;
	}
}

/* Returns whether the call only reads. The request is gone after it, as a transport's may be. */
static bool submit(struct client *client, struct script *script, struct exchange *exchange)
{
	char *method = script_take_word(script), *target = script_take_word(script);
	struct api_request request = {
		.method = method,
		.target = target,
		.content_type = client->type,
		.body = script->length ? script->bytes : NULL,
		.length = script->length,
		.client = { "192.0.2.1:1", client->read_only },
	};
	uint8_t *packed = NULL;

	if (client->archive) {
		archive_finish(client->archive);
		request.body = packed = archive_take(client->archive, &request.length);
		archive_writer_free(client->archive);
		client->archive = NULL;
	}

	struct api_call *call = api_submit(client->bench.api, &request, on_reply, exchange);
	bool reads = client->read_only || strcasecmp(method, "GET") == 0;

	assert(!call == (exchange->status != 0));
	exchange->call = call;
	free(packed);
	free(method);
	free(target);
	script_clear(script);
	return reads;
}

static void make_call(struct client *client, struct script *script)
{
	bool overlaps = script_take(script, "&");
	bool alone = !overlaps && !has_open_calls(client);
	json_t *before = alone ? bench_snapshot(&client->bench) : NULL;
	struct exchange *exchange = &client->exchanges[client->count++];
	bool reads = submit(client, script, exchange);

	if (!overlaps)
		await_replies(client);
	if (reads || exchange->status >= PROBLEM_INVALID)
		bench_check_unchanged(&client->bench, before);
	else
		json_decref(before);
}

static void pack_file(struct client *client, struct script *script)
{
	char *name = script_take_word(script);

	if (!client->archive)
		client->archive = archive_writer_new();
	if (strlen(name) < ARCHIVE_NAME_SIZE - 1) {
		archive_begin_file(client->archive, name, script->length);
		archive_write(client->archive, script->bytes, script->length);
	}
	free(name);
}

static void play_line(struct client *client, struct script *script)
{
	if (script_take(script, "leave")) {
		leave(client);
	} else if (script_take(script, "file ")) {
		pack_file(client, script);
	} else if (script_take(script, "type ")) {
		free(client->type);
		client->type = script_take_word(script);
	} else if (script_take(script, "reader")) {
		client->read_only = !client->read_only;
	} else if (script_take(script, "wait ")) {
		bench_pass_time(&client->bench, script);
	} else if (script_take(script, "restart")) {
		await_replies(client);
		bench_restart(&client->bench);
	} else {
		make_call(client, script);
	}
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length)
{
	struct script script = { bytes, length };
	struct client client = { 0 };

	bench_open(&client.bench);
	for (size_t i = 0; i < ARRAY_LENGTH(client.exchanges) && script_next(&script); i++)
		play_line(&client, &script);
	await_replies(&client);
	sign_pixels(client.bench.sign);
	bench_close(&client.bench);
	script_clear(&script);
	archive_writer_free(client.archive);
	free(client.type);
	return 0;
}
