/* Distributed Display Protocol. Senders disagree on its sequence numbers, so they are ignored. */
#include "daemon/content/image/bitmap.h"
#include "daemon/net/inputs/protocol.h"

enum {
	AT_FLAGS = 0,
	AT_TYPE = 2,
	AT_DESTINATION = 3,
	AT_OFFSET = 4,
	AT_LENGTH = 8,
	HEADER_BYTES = 10,
	TIMECODE_BYTES = 4,

	VERSION_MASK = 0xC0,
	VERSION_1 = 0x40,
	FLAG_TIMECODE = 0x10,
	FLAG_STORAGE = 0x08,
	FLAG_REPLY = 0x04,
	FLAG_QUERY = 0x02,
	FLAG_PUSH = 0x01,

	TO_DISPLAY = 1,
	TO_STATUS = 251,
	TO_ALL = 255,

	SIZE_8_BITS = 3,
};

/* 0 for a type that cannot be shown. Older senders state too small a size for 8-bit levels. */
static int channels_of(uint8_t type, int configured)
{
	const int by_kind[8] = { configured, PIXEL_RGB, 0, CHANNELS_RGBW, PIXEL_GRAY };

	return (type & 7) > SIZE_8_BITS ? 0 : by_kind[type >> 3 & 7];
}

/* Cuts off what lies before the configured offset. False if nothing falls on the layer. */
static bool place(const struct input_config *config, uint32_t offset, struct packet *packet)
{
	uint32_t first = (uint32_t)config->offset;
	size_t before = offset < first ? first - offset : 0;

	if (before >= packet->length)
		return false;
	packet->levels += before;
	packet->length -= before;
	packet->offset = offset + before - first;
	return packet->offset < config->pixel_count * packet->channels;
}

static enum drop parse(const struct input_config *config, const uint8_t *bytes, size_t length,
		       struct packet *packet)
{
	if (length > 0 && (bytes[AT_FLAGS] & VERSION_MASK) != VERSION_1)
		return DROP_FOREIGN;
	if (length < HEADER_BYTES)
		return DROP_SHORT;

	uint8_t flags = bytes[AT_FLAGS], destination = bytes[AT_DESTINATION];
	size_t header = HEADER_BYTES + (flags & FLAG_TIMECODE ? TIMECODE_BYTES : 0);

	if (flags & (FLAG_STORAGE | FLAG_REPLY))
		return DROP_UNSUPPORTED;
	if (flags & FLAG_QUERY) {
		packet->kind = PACKET_QUERY;
		return destination == TO_STATUS ? DROP_NONE : DROP_UNSUPPORTED;
	}
	packet->length = read_be16(bytes + AT_LENGTH);
	if (length < header + packet->length)
		return DROP_SHORT;
	packet->levels = bytes + header;
	packet->channels = channels_of(bytes[AT_TYPE], config->channels);
	packet->pushes = flags & FLAG_PUSH;
	if (!packet->channels || (destination > TO_DISPLAY && destination != TO_ALL))
		return DROP_UNSUPPORTED;
	if (place(config, read_be32(bytes + AT_OFFSET), packet))
		return DROP_NONE;
	/* The levels are off the layer, but the packet's push flag still counts. */
	packet->kind = PACKET_SYNC;
	return packet->pushes ? DROP_NONE : DROP_OUT_OF_RANGE;
}

static void answer(const struct input_config *config, const struct peer *peer,
		   struct replier replier)
{
	uint8_t reply[1024] = { VERSION_1 | FLAG_REPLY | FLAG_PUSH, [AT_DESTINATION] = TO_STATUS };
	json_t *status = json_pack("{s{ss ss ss sb}}", "status", "man", "ledmatrixd", "mod",
				   config->sign_name, "ver", LEDMATRIX_VERSION, "push", true);
	size_t length = json_dumpb(status, (char *)reply + HEADER_BYTES,
				   sizeof(reply) - HEADER_BYTES, JSON_COMPACT);

	json_decref(status);
	reply[AT_LENGTH] = (uint8_t)(length >> 8);
	reply[AT_LENGTH + 1] = (uint8_t)length;
	replier.send(replier.context, reply, HEADER_BYTES + length);
}

const struct protocol ddp_protocol = {
	.name = "ddp",
	.port = 4048,
	.timeout = 2.5,
	.yield_ms = YIELD_MS,
	.sync_ms = UINT32_MAX, /* a sender that has pushed once is expected always to push */
	.parse = parse,
	.answer = answer,
};
