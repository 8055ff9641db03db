/* The command stream. */
#include <inttypes.h>
#include <unistd.h>

#include "ctl/channel.h"
#include "ctl/command.h"
#include "ctl/frame_reader.h"
#include "ctl/reading.h"
#include "ctl/signals.h"
#include "daemon/base/limits.h"
#include "daemon/base/memory.h"
#include "daemon/base/moment.h"
#include "daemon/content/pixels.h"

struct sender {
	const struct peer *peer;
	struct channel *channel;
	struct frame_reader reader;
	int signals, interruption;

	double interval_ms, due_ms;
	uint64_t sent, last_shown, shown_count;
	uint64_t progress_ms; /* when the daemon last made progress, for the time-out */
};

static int on_event(void *context, const json_t *event)
{
	struct sender *sender = context;
	json_int_t frame = json_integer_value(json_object_get(event, "frame"));

	if (frame > 0) {
		sender->last_shown = (uint64_t)frame;
		sender->shown_count++;
		sender->progress_ms = moment_now().ms;
	}
	return EX_OK;
}

static bool goes_on(const struct sender *sender, int status)
{
	return status == EX_OK && !sender->interruption;
}

/* Serves the socket and signals once. With @readable, also waits for input. */
static int wait_once(struct sender *sender, uint64_t deadline_ms, bool *readable)
{
	struct pollfd others[] = { { sender->signals, POLLIN }, { STDIN_FILENO, POLLIN } };
	int status = channel_wait(sender->channel, others, readable ? 2 : 1, deadline_ms);

	if (others[0].revents)
		sender->interruption = signals_take(sender->signals);
	if (readable)
		*readable = others[1].revents != 0;
	return status;
}

static bool is_sending(const struct sender *sender)
{
	return channel_is_sending(sender->channel);
}

static bool lags(const struct sender *sender)
{
	return sender->last_shown < sender->sent;
}

static int wait_while(struct sender *sender, bool (*condition)(const struct sender *sender))
{
	uint64_t timeout_ms = (uint64_t)sender->peer->timeout_ms;
	int status = EX_OK;

	sender->progress_ms = moment_now().ms;
	while (goes_on(sender, status) && condition(sender)) {
		status = wait_once(sender, sender->progress_ms + timeout_ms, NULL);
		if (status == EX_OK && condition(sender) &&
		    moment_now().ms >= sender->progress_ms + timeout_ms)
			return http_fail_timeout(sender->peer);
	}
	return status;
}

static int send_frame(struct sender *sender, const struct frame *frame)
{
	double now_ms = (double)moment_now().ms;
	int status = EX_OK;

	/* After a pause in the input, the pace starts afresh, with no rush to catch up. */
	if (now_ms > sender->due_ms + sender->interval_ms)
		sender->due_ms = now_ms;
	while (goes_on(sender, status) && moment_now().ms < (uint64_t)sender->due_ms)
		status = wait_once(sender, (uint64_t)sender->due_ms, NULL);
	if (!goes_on(sender, status))
		return status;

	sender->due_ms += sender->interval_ms;
	channel_queue(sender->channel, frame->bytes, frame->length);
	sender->sent++;
	return wait_while(sender, is_sending);
}

/* An input error goes in *@input_status, so that the frames before it are still waited for. */
static int send_all(struct sender *sender, int *input_status)
{
	struct frame_reader *reader = &sender->reader;
	int status = EX_OK;

	while (goes_on(sender, status) && *input_status == EX_OK) {
		bool readable = false;
		struct frame frame;

		*input_status = frame_reader_next(reader, &frame);
		if (frame.bytes)
			status = send_frame(sender, &frame);
		else if (reader->ended || *input_status != EX_OK)
			break;
		else
			status = wait_once(sender, MOMENT_NEVER, &readable);
		if (readable && goes_on(sender, status))
			*input_status = frame_reader_fill(reader);
	}
	return status == EX_OK ? wait_while(sender, lags) : status;
}

static int play(struct sender *sender)
{
	int input_status = EX_OK;
	int status = send_all(sender, &input_status);

	if (status == EX_OK)
		status = channel_close(sender->channel);
	if (!goes_on(sender, status))
		return status;
	if (input_status == EX_OK && sender->sent == 0)
		return fail(EX_DATAERR, "standard input ended before its first frame");
	return input_status;
}

static int choose_format(struct frame_reader *reader, const char *word)
{
	static const char *const words[] = { "gray", "rgb", "rgba" };
	static const enum pixel_format formats[] = { PIXEL_GRAY, PIXEL_RGB, PIXEL_RGBA };
	int index = invocation_choose(word ? word : "rgb", "format", words, ARRAY_LENGTH(words));

	if (index < 0)
		return EX_USAGE;
	reader->source = word ? SOURCE_RAW : SOURCE_UNKNOWN;
	reader->format = formats[index];
	return EX_OK;
}

static int prepare_reader(struct frame_reader *reader, struct command *command)
{
	char *format = command_take_pair(command, "format", NULL);
	int status = choose_format(reader, format);
	struct image_target *target = &reader->target;
	struct problem problem;
	struct fields fields;

	/* Errors are ignored here. The daemon checks all the pairs before any frame is read. */
	*target = (struct image_target){ command->remote.width, command->remote.height };
	fields_begin(&fields, NULL, "", &problem);
	fields.query = command->pairs;
	fields_int(&fields, "width", UNIT_PIXELS, 1, LIMIT_SIDE, &target->width);
	fields_int(&fields, "height", UNIT_PIXELS, 1, LIMIT_SIDE, &target->height);
	pixels_read_fit(&fields, &target->fit);
	free(format);
	return status;
}

static int open_channel(struct sender *sender, const json_t *pairs, const json_t *settings)
{
	/* A daemon that has no such setting puts nothing off, and knows no loose acks. */
	const char *ack = json_object_get(settings, "exact") ? "loose" : "true";
	json_t *query = json_pack("{ss ss}", "layer", DEFAULT_LAYER, "keep", "true");

	json_object_update(query, (json_t *)pairs);
	json_object_set_new(query, "ack", json_string(ack));

	int status = channel_open(&sender->channel, sender->peer, query,
				  (struct channel_listener){ NULL, on_event, sender });
	json_decref(query);
	return status;
}

/* Deletes the layer, so that an interrupted video does not leave a frozen frame on the sign. */
static void take_layer_down(struct command *command)
{
	char *layer = command_take_pair(command, "layer", DEFAULT_LAYER);
	char *path = memory_format("/layers/%s?wait=true", layer);
	struct reply reply;

	http_exchange(&command->remote.peer, &(struct request){ "DELETE", path }, &reply);
	json_decref(reply.body);
	free(path);
	free(layer);
}

static int run(struct sender *sender, struct command *command)
{
	sender->signals = signals_open(NULL);

	int status = play(sender);
	if (status == EX_OK && command->invocation->json)
		print_line("{\"frames\":%" PRIu64 ",\"shown\":%" PRIu64 "}", sender->sent,
			   sender->shown_count);
	if (sender->interruption) {
		if (status == EX_OK && sender->sent > 0 && !json_object_get(command->pairs, "keep"))
			take_layer_down(command);
		signals_obey(sender->interruption);
	}
	close(sender->signals);
	return status;
}

static int connect_sender(struct sender *sender, const struct command *command)
{
	json_t *settings = NULL;
	int status = command_fetch(command, "/settings", &settings);

	/* A stream has no reply in which the daemon could say so. */
	if (json_is_false(json_object_get(settings, "on")))
		log_warning("this cannot be seen: the sign is off");
	if (status == EX_OK)
		status = open_channel(sender, command->pairs, settings);
	json_decref(settings);
	return status;
}

static int choose_pace(struct sender *sender, struct command *command)
{
	char *text = command_take_pair(command, "fps", NULL);
	double fps = 0;
	int status = text ? reading_option("--fps", text, UNIT_HERTZ, 1000, &fps) : EX_OK;

	sender->interval_ms = fps > 0 ? 1000 / fps : 0;
	free(text);
	return status;
}

int command_stream(struct command *command)
{
	struct sender sender = { &command->remote.peer };

	if (choose_pace(&sender, command) != EX_OK)
		return EX_USAGE;
	if (isatty(STDIN_FILENO))
		return fail(EX_USAGE,
			    "stream reads frames from a pipe, as in: ffmpeg -re -i FILE -s %dx%d "
			    "-pix_fmt rgb24 -f rawvideo - | ledmatrixctl stream",
			    command->remote.width, command->remote.height);

	int status = prepare_reader(&sender.reader, command);
	if (status == EX_OK)
		status = connect_sender(&sender, command);
	if (status == EX_OK)
		status = run(&sender, command);
	channel_free(sender.channel);
	frame_reader_clear(&sender.reader);
	return status;
}
