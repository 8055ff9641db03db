#include "daemon/net/mqtt/commands.h"

#include <string.h>

#include "daemon/base/budget.h"
#include "daemon/base/memory.h"
#include "daemon/net/api/message.h"
#include "daemon/net/mqtt/shortcuts.h"
#include "daemon/show/sign/sign.h"

#define CALL "/call"
#define SET "/set/"

enum {
	MAX_WAITING = 256,
};

static const struct api_client client = { .address = "MQTT" };

struct command {
	struct commands *commands;
	char *topic;
	const char *shortcut; /* the part of the topic after SET; NULL for a call */
	json_t *call;         /* a call's payload, once it is parsed */
	uint8_t *payload;     /* only if it had to wait */
	size_t length;
	STAILQ_ENTRY(command) link;
};

struct commands {
	struct api *api;
	struct broker *broker;
	const struct mqtt_options *options;

	struct command *current;
	struct api_call *open_call;
	STAILQ_HEAD(, command) waiting;
	size_t waiting_count;
	uv_idle_t next; /* keeps the next command out of the reply to the last */
};

static void command_free(struct command *command)
{
	if (command->payload)
		budget_release(api_budget(command->commands->api), command->length);
	free(command->payload);
	free(command->topic);
	json_decref(command->call);
	free(command);
}

/* Takes over @message. */
static void publish(struct commands *commands, const char *rest, json_t *message)
{
	char *text = json_to_text(message);

	broker_publish(commands->broker, commands->options->topic, rest, text, false);
	free(text);
	json_decref(message);
}

/* Clears @response and frees @command. */
static void answer(struct command *command, struct api_response *response)
{
	if (response->status >= PROBLEM_INVALID)
		publish(command->commands, "/error",
			json_pack("{so si sO?}", "topic", json_text_or_null(command->topic),
				  "status", response->status, "detail",
				  json_object_get(response->json, "detail")));
	if (!command->shortcut)
		publish(command->commands, "/reply",
			message_from_response(json_object_get(command->call, "id"), response));
	api_response_clear(response);
	command_free(command);
}

static void refuse(struct command *command, const struct problem *problem)
{
	struct api_response response;

	api_response_set_problem(&response, problem);
	answer(command, &response);
}

static void on_next(uv_idle_t *next);

static void on_reply(void *context, struct api_response *response)
{
	struct commands *commands = context;

	answer(commands->current, response);
	commands->current = NULL;
	commands->open_call = NULL;
	if (commands->waiting_count > 0)
		uv_idle_start(&commands->next, on_next);
}

static void run(struct command *command, const uint8_t *payload)
{
	struct commands *commands = command->commands;
	struct shortcut shortcut = { 0 };
	struct problem problem;

	if (!command->shortcut) {
		if (!command->call)
			command->call = json_parse_request(payload, command->length, &problem);
		commands->current = command;
		commands->open_call =
			message_submit(commands->api, command->call, &client, on_reply, commands);
	} else if (!shortcut_expand(&shortcut, command->shortcut, payload, command->length,
				    sign_canvas(api_sign(commands->api)), &problem)) {
		refuse(command, &problem);
	} else if (shortcut.request.method) {
		shortcut.request.client = client;
		commands->current = command;
		commands->open_call =
			api_submit(commands->api, &shortcut.request, on_reply, commands);
	} else {
		command_free(command);
	}
	shortcut_clear(&shortcut);
}

static struct command *take_waiting(struct commands *commands)
{
	struct command *command = STAILQ_FIRST(&commands->waiting);

	STAILQ_REMOVE_HEAD(&commands->waiting, link);
	commands->waiting_count--;
	return command;
}

static void on_next(uv_idle_t *next)
{
	struct commands *commands = next->data;

	while (!commands->current && commands->waiting_count > 0) {
		struct command *command = take_waiting(commands);
		/* The command may be answered, and freed, while its payload is still being read. */
		uint8_t *payload = command->payload;

		budget_release(api_budget(commands->api), command->length);
		command->payload = NULL;
		run(command, payload);
		free(payload);
	}
	uv_idle_stop(next);
}

static bool enqueue(struct command *command, const uint8_t *payload, struct problem *problem)
{
	struct commands *commands = command->commands;

	if (commands->waiting_count == MAX_WAITING)
		return problem_set(problem, PROBLEM_UNAVAILABLE,
				   "%d commands are waiting, which is the limit; send them slower",
				   MAX_WAITING);
	if (!budget_claim(api_budget(commands->api), 0, command->length, problem))
		return false;
	command->payload = memory_copy(payload, command->length);
	/* The tree is far larger than its text, so it is parsed again in its turn. */
	json_decref(command->call);
	command->call = NULL;
	STAILQ_INSERT_TAIL(&commands->waiting, command, link);
	commands->waiting_count++;
	return true;
}

static bool admit(struct command *command, const struct broker_message *message,
		  struct problem *problem)
{
	/* It would undo, at each reconnection, whatever was done since it was sent. */
	if (message->replayed)
		return problem_set(problem, PROBLEM_CONFLICT,
				   "a retained command is not carried out again; publish without "
				   "retain, and clear this one with an empty retained message");
	if (message->length > LIMIT_MQTT_BYTES)
		return problem_set(problem, PROBLEM_TOO_LARGE,
				   "the payload has %zu bytes; the limit is %d MiB",
				   message->length, LIMIT_MQTT_BYTES >> 20);
	if (command->shortcut)
		return true;

	command->call = json_parse_request(message->payload, message->length, problem);
	return command->call &&
	       (json_is_object(command->call) ||
		problem_set(problem, PROBLEM_INVALID,
			    "a call is an object, such as {\"id\": 1, \"method\": \"GET\", "
			    "\"path\": \"/status\"}"));
}

/* NULL if @topic is no command's. */
static struct command *command_new(struct commands *commands, const char *topic, size_t length)
{
	for (size_t i = 0; i < commands->options->base_count; i++) {
		size_t end = strlen(commands->options->bases[i]);

		if (strncmp(topic, commands->options->bases[i], end) != 0)
			continue;

		bool sets = strncmp(topic + end, SET, strlen(SET)) == 0;
		if (!sets && strcmp(topic + end, CALL) != 0)
			continue;

		struct command *command = memory_new(1, sizeof(*command));
		command->commands = commands;
		command->topic = memory_copy_text(topic);
		command->shortcut = sets ? command->topic + end + strlen(SET) : NULL;
		command->length = length;
		return command;
	}
	return NULL;
}

bool commands_receive(struct commands *commands, const struct broker_message *message)
{
	struct command *command = command_new(commands, message->topic, message->length);
	bool waits = commands->current || commands->waiting_count > 0;
	struct problem problem;

	if (!command)
		return false;
	if (!command->shortcut && message->length == 0)
		command_free(command); /* someone clears a retained call */
	else if (!admit(command, message, &problem) ||
		 (waits && !enqueue(command, message->payload, &problem)))
		refuse(command, &problem);
	else if (!waits)
		run(command, message->payload);
	return true;
}

void commands_subscribe(struct commands *commands)
{
	for (size_t i = 0; i < commands->options->base_count; i++) {
		broker_subscribe(commands->broker, commands->options->bases[i], CALL);
		broker_subscribe(commands->broker, commands->options->bases[i], SET "#");
	}
}

struct commands *commands_open(struct api *api, struct broker *broker,
			       const struct mqtt_options *options)
{
	struct commands *commands = memory_new(1, sizeof(*commands));

	commands->api = api;
	commands->broker = broker;
	commands->options = options;
	STAILQ_INIT(&commands->waiting);
	uv_idle_init(sign_loop(api_sign(api)), &commands->next);
	commands->next.data = commands;
	return commands;
}

static void on_closed(uv_handle_t *next)
{
	free(next->data);
}

void commands_close(struct commands *commands)
{
	if (commands->current) {
		api_call_abandon(commands->open_call);
		command_free(commands->current);
	}
	while (commands->waiting_count > 0)
		command_free(take_waiting(commands));
	uv_close((uv_handle_t *)&commands->next, on_closed);
}
