#include "tests/fuzz/packets.h"

#include <string.h>

#include "daemon/base/memory.h"
#include "daemon/base/moment.h"
#include "daemon/net/inputs/receiver.h"
#include "tests/fuzz/script.h"

enum {
	MOST_PIXELS = 512,    /* more are only slower */
	WATCHED_PACKETS = 12, /* asking why each was dropped takes longer than the packet */
	LONGEST_WAIT_MS = 100000,
	LONGEST_REPLY = 1472, /* what an Ethernet frame holds */
};

/* A receiver and what it shows. */
struct display {
	const struct input_config *config;
	struct receiver *receiver;
	bool full;
	struct {
		uint8_t pixels[MOST_PIXELS * PIXEL_RGB];
		size_t length; /* 0 if it is hidden */
	} layers[INPUT_MAX_LAYERS];
	unsigned changes, replies;
};

/* The twin is spared the packets that the parser drops, and has to show the same all the same. */
struct play {
	struct input_configs configs;
	struct display display, twin;
	uint64_t now_ms;
	json_int_t packets, parsed, turned_down;
};

static bool show(void *context, size_t layer, const uint8_t *pixels, enum pixel_format format,
		 const struct sender *sender)
{
	struct display *display = context;

	assert(layer < input_config_layer_count(display->config));
	assert(format == PIXEL_GRAY || format == PIXEL_RGB);
	if (sender && *sender->name)
		fuzz_check_text(sender->name);
	if (display->full && !display->layers[layer].length)
		return false;
	display->layers[layer].length = display->config->pixel_count * format;
	memcpy(display->layers[layer].pixels, pixels, display->layers[layer].length);
	display->changes++;
	return true;
}

static void hide(void *context, size_t layer)
{
	struct display *display = context;

	assert(layer < input_config_layer_count(display->config));
	display->changes += display->layers[layer].length > 0;
	display->layers[layer].length = 0;
}

static bool shows(void *context, size_t layer)
{
	const struct display *display = context;

	return display->layers[layer].length > 0;
}

static void on_reply(void *context, const uint8_t *bytes, size_t length)
{
	struct display *display = context;
	uint8_t reply[LONGEST_REPLY];
	struct packet packet = packet_blank(display->config);

	assert(length > 0 && length <= sizeof(reply));
	memcpy(reply, bytes, length);
	display->replies++;

	/* Or two signs could keep each other answering. */
	enum drop drop = display->config->protocol->parse(display->config, reply, length, &packet);
	assert(drop != DROP_NONE);
}

static void display_start(struct display *display, const struct input_config *config)
{
	display->config = config;
	display->receiver = receiver_new(config, (struct screen){ show, hide, shows, display });
}

static void display_take(struct display *display, const struct script *script,
			 const struct peer *peer, uint64_t now_ms)
{
	receiver_take(display->receiver, script->bytes, script->length, peer,
		      (struct replier){ on_reply, display }, now_ms);
}

static uint64_t tick(struct play *play)
{
	uint64_t next_ms = receiver_tick(play->display.receiver, play->now_ms);
	uint64_t twin_ms = receiver_tick(play->twin.receiver, play->now_ms);

	assert(next_ms > play->now_ms && next_ms == twin_ms);
	assert(play->display.changes == play->twin.changes);
	for (size_t i = 0; i < input_config_layer_count(play->display.config); i++) {
		size_t length = play->display.layers[i].length;

		assert(length == play->twin.layers[i].length);
		assert(memcmp(play->display.layers[i].pixels, play->twin.layers[i].pixels,
			      length) == 0);
	}
	return next_ms;
}

static void pass_time(struct play *play, uint64_t ms)
{
	uint64_t end_ms = play->now_ms + ms, next_ms;

	while ((next_ms = tick(play)) <= end_ms)
		play->now_ms = next_ms;
	play->now_ms = end_ms;
}

static struct peer take_peer(struct script *script)
{
	char *name = script_take_word(script);
	struct peer peer = {
		.host.s6_addr = { [10] = 0xFF, 0xFF, 192, 0, 2, (uint8_t)name[0] },
		.port = name[0] ? (uint8_t)name[1] : 0,
	};

	free(name);
	return peer;
}

static json_int_t count_drops(const json_t *status, const char *reason)
{
	const json_t *count = json_object_get(json_object_get(status, "dropped"), reason);

	assert(json_is_integer(count));
	return json_integer_value(count);
}

/* Every packet is counted, and one that was not parsed under its reason. */
static void check_counts(const struct play *play)
{
	json_t *status = receiver_describe(play->display.receiver, play->now_ms);
	json_t *twin = receiver_describe(play->twin.receiver, play->now_ms), *count;
	json_int_t spared = 0;
	const char *reason;

	json_object_foreach(json_object_get(status, "dropped"), reason, count)
		spared += json_integer_value(count) - count_drops(twin, reason);
	assert(spared == play->packets - play->parsed);
	assert(json_integer_value(json_object_get(status, "packets")) == play->packets);
	assert(json_equal(json_object_get(status, "senders"), json_object_get(twin, "senders")));
	json_decref(status);
	json_decref(twin);
}

static bool parses(const struct input_config *config, const struct script *script)
{
	struct packet packet = packet_blank(config);

	if (config->protocol->parse(config, script->bytes, script->length, &packet) != DROP_NONE)
		return false;
	assert(packet.layer < input_config_layer_count(config));
	assert(packet.rows == 0 ||
	       packet.part + (packet.rows - 1) * config->properties.width + packet.columns <=
		       config->part_count);
	assert(packet.kind != PACKET_LEVELS ||
	       (packet.levels >= script->bytes &&
		packet.levels + packet.length <= script->bytes + script->length));
	return true;
}

/*
 * Those that were parsed and then turned down. With "no_layer", the levels were taken. An outranked
 * universe still ends a frame, whose other universes its sender may hold.
 */
static json_int_t count_turned_down(const struct play *play)
{
	json_t *status = receiver_describe(play->twin.receiver, play->now_ms);
	json_int_t count = count_drops(status, "sequence") + count_drops(status, "busy") +
			   count_drops(status, "out_of_range");

	if (play->twin.config->protocol->parts != PARTS_UNIVERSES)
		count += count_drops(status, "outranked");
	json_decref(status);
	return count;
}

static void send_to_twin(struct play *play, const struct script *script, const struct peer *peer)
{
	json_int_t turned_down = play->turned_down;
	unsigned changes = play->twin.changes;

	display_take(&play->twin, script, peer, play->now_ms);
	if (++play->parsed > WATCHED_PACKETS)
		return;
	play->turned_down = count_turned_down(play);
	assert(play->turned_down == turned_down || play->twin.changes == changes);
}

static void send_packet(struct play *play, struct script *script)
{
	const struct input_config *config = play->display.config;
	struct peer peer = take_peer(script);

	peer.arrived_ms = play->now_ms;
	display_take(&play->display, script, &peer, play->now_ms);
	play->packets++;
	if (parses(config, script) && input_config_allows(config, &peer))
		send_to_twin(play, script, &peer);
	assert(play->display.replies == play->twin.replies);
}

static void close_connection(struct play *play, struct script *script)
{
	struct peer peer = take_peer(script);

	receiver_hang_up(play->display.receiver, &peer, play->now_ms);
	receiver_hang_up(play->twin.receiver, &peer, play->now_ms);
}

static void delete_layers(struct play *play)
{
	for (size_t i = 0; i < INPUT_MAX_LAYERS; i++)
		play->display.layers[i].length = play->twin.layers[i].length = 0;
}

static void play_line(struct play *play, struct script *script)
{
	if (script_take(script, "wait "))
		pass_time(play, script_take_number(script, LONGEST_WAIT_MS));
	else if (script_take(script, "close "))
		close_connection(play, script);
	else if (script_take(script, "delete"))
		delete_layers(play);
	else if (script_take(script, "full"))
		play->display.full = play->twin.full = !play->twin.full;
	else
		send_packet(play, script);
	tick(play);
}

/* Once the senders are silent, no timer runs. Nothing is lit then, or with `hold`, nothing went. */
static void check_ending(struct play *play)
{
	const struct input_config *config = play->display.config;
	bool was_lit[INPUT_MAX_LAYERS];

	for (size_t i = 0; i < INPUT_MAX_LAYERS; i++)
		was_lit[i] = shows(&play->display, i);
	pass_time(play, config->timeout_ms);

	uint64_t next_ms = tick(play);
	assert(next_ms == MOMENT_NEVER);
	for (size_t i = 0; i < INPUT_MAX_LAYERS; i++)
		assert(config->hold ? shows(&play->display, i) || !was_lit[i]
				    : !shows(&play->display, i));
}

static bool configure(struct play *play, const char *protocol, const struct script *script)
{
	char name[] = "A sign with a \"long\" name, which a reply has to cut: ééééééé";
	struct config config = { .name = name, .width = 8, .height = 4 };
	struct problem problem = { 0 };
	json_t *object = json_parse_request(script->bytes, script->length, &problem);
	json_t *inputs = json_pack("{s{}}", protocol);

	json_object_update_new(json_object_get(inputs, protocol), object);
	config.inputs = inputs;
	endpoint_init(&config.listen);

	bool valid = input_configs_read(&play->configs, &config, &config.listen, &problem);
	if (!valid)
		fuzz_check_problem(&problem);
	json_decref(inputs);
	return valid && play->configs.items[0].pixel_count <= MOST_PIXELS;
}

void packets_play(const char *protocol, const uint8_t *bytes, size_t length)
{
	struct script script = { bytes, length };
	struct play play = { .now_ms = 1000 };

	if (script_next(&script) && configure(&play, protocol, &script)) {
		display_start(&play.display, &play.configs.items[0]);
		display_start(&play.twin, &play.configs.items[0]);
		while (script_next(&script))
			play_line(&play, &script);
		check_counts(&play);
		check_ending(&play);
		receiver_free(play.display.receiver);
		receiver_free(play.twin.receiver);
	}
	script_clear(&script);
}
