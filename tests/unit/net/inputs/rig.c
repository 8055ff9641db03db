#include "tests/unit/net/inputs/rig.h"

bool read_inputs(struct input_configs *configs, const char *inputs, struct problem *problem)
{
	json_t *json = quoted_json(inputs);
	char name[] = "A sign called café";
	struct config config = { .name = name, .width = 4, .height = 1, .inputs = json };

	endpoint_init(&config.listen);

	bool valid = input_configs_read(configs, &config, &config.listen, problem);

	json_decref(json);
	return valid;
}

struct peer peer_at(const char *address)
{
	struct endpoint endpoint;
	struct problem problem;

	endpoint_init(&endpoint);
	assert_true(endpoint_parse(&endpoint, address, &problem));
	return peer_of(&endpoint);
}

static bool show(void *context, size_t layer, const uint8_t *pixels, enum pixel_format format,
		 const struct sender *sender)
{
	struct rig *rig = context;
	size_t length = rig->configs.items[0].pixel_count * format;

	assert_true(length < sizeof(rig->layers[layer]));
	for (size_t i = 0; i < length; i++)
		rig->layers[layer][i] = (char)(pixels[i] ? pixels[i] : '.');
	rig->layers[layer][length] = '\0';
	rig->shows++;
	return true;
}

static void hide(void *context, size_t layer)
{
	struct rig *rig = context;

	rig->layers[layer][0] = '\0';
}

static bool shows(void *context, size_t layer)
{
	const struct rig *rig = context;

	return rig->layers[layer][0];
}

static void keep_reply(void *context, const uint8_t *bytes, size_t length)
{
	struct rig *rig = context;

	rig->replies[rig->reply_count++ % ARRAY_LENGTH(rig->replies)] =
		datagram_of((const char *)bytes, length);
}

void rig_start(struct rig *rig, const char *inputs)
{
	struct problem problem;

	*rig = (struct rig){ .now_ms = 1000, .peer = peer_at("192.0.2.1:1") };
	if (!read_inputs(&rig->configs, inputs, &problem))
		fail_msg("%s", problem.detail);
	rig->receiver =
		receiver_new(&rig->configs.items[0], (struct screen){ show, hide, shows, rig });
}

void rig_stop(struct rig *rig)
{
	receiver_free(rig->receiver);
}

void rig_send(struct rig *rig, struct datagram datagram)
{
	/* An exact copy, so that the sanitizer sees a read past its end. */
	uint8_t *bytes = memory_copy(datagram.bytes, datagram.length);

	rig->peer.arrived_ms = rig->now_ms;
	receiver_take(rig->receiver, bytes, datagram.length, &rig->peer,
		      (struct replier){ keep_reply, rig }, rig->now_ms);
	free(bytes);
	rig_wait(rig, 0);
}

void rig_wait(struct rig *rig, uint64_t ms)
{
	uint64_t end_ms = rig->now_ms + ms, next_ms;

	while ((next_ms = receiver_tick(rig->receiver, rig->now_ms)) <= end_ms) {
		assert_true(next_ms > rig->now_ms);
		rig->now_ms = next_ms;
	}
	rig->now_ms = end_ms;
}

json_int_t rig_dropped(const struct rig *rig, const char *reason)
{
	json_t *status = receiver_describe(rig->receiver, rig->now_ms);
	json_int_t count =
		json_integer_value(json_object_get(json_object_get(status, "dropped"), reason));

	json_decref(status);
	return count;
}

size_t rig_senders(const struct rig *rig)
{
	json_t *status = receiver_describe(rig->receiver, rig->now_ms);
	size_t count = json_array_size(json_object_get(status, "senders"));

	json_decref(status);
	return count;
}

static struct datagram append(struct datagram datagram, const char *bytes, size_t length)
{
	assert_true(datagram.length + length <= sizeof(datagram.bytes));
	memcpy(datagram.bytes + datagram.length, bytes, length);
	datagram.length += length;
	return datagram;
}

struct datagram datagram_of(const char *bytes, size_t length)
{
	return append((struct datagram){ 0 }, bytes, length);
}

struct datagram with_byte(struct datagram datagram, size_t offset, uint8_t value)
{
	datagram.bytes[offset] = value;
	return datagram;
}

struct datagram ddp(uint8_t flags, uint8_t type, uint32_t offset, const char *levels)
{
	struct datagram header = { { flags, 0, type, 1, offset >> 24, offset >> 16, offset >> 8,
				     offset, 0, strlen(levels) },
				   flags & 0x10 ? 14 : 10 };

	return append(header, levels, strlen(levels));
}

static struct datagram sacn_root(uint8_t vector, uint8_t source, size_t length)
{
	struct datagram root = BYTES("\0\x10\0\0ASC-E1.17");

	root.length = length;
	return with_byte(with_byte(root, 21, vector), 22, source);
}

struct datagram sacn(struct sacn header, uint8_t universe, const char *levels)
{
	struct datagram datagram = sacn_root(4, header.source, 126);
	uint8_t *bytes = datagram.bytes;

	bytes[43] = 2;
	bytes[108] = header.priority;
	bytes[110] = header.sync_universe;
	bytes[111] = header.sequence;
	bytes[112] = header.options;
	bytes[114] = universe;
	bytes[117] = 2;
	bytes[124] = strlen(levels) + 1;
	return append(datagram, levels, strlen(levels));
}

struct datagram sacn_sync(uint8_t source, uint8_t universe)
{
	return with_byte(with_byte(sacn_root(8, source, 49), 43, 1), 46, universe);
}

struct datagram artnet(uint8_t sequence, uint8_t universe, const char *levels)
{
	char rest[] = { (char)sequence, 0, (char)universe, 0, 0, (char)strlen(levels) };

	return append(append(BYTES("Art-Net\0\0\x50\0\x0E"), rest, sizeof(rest)), levels,
		      strlen(levels));
}
