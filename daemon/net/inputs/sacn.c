/* Streaming ACN, ANSI E1.31. */
#include "daemon/net/inputs/protocol.h"

enum {
	AT_MAGIC = 4,
	AT_ROOT_VECTOR = 18,
	AT_CID = 22,
	AT_FRAMING_VECTOR = 40,

	AT_NAME = 44,
	AT_PRIORITY = 108,
	AT_SYNC_UNIVERSE = 109,
	AT_SEQUENCE = 111,
	AT_OPTIONS = 112,
	AT_UNIVERSE = 113,
	AT_DMP_VECTOR = 117,
	AT_COUNT = 123,
	AT_START_CODE = 125,
	AT_SLOTS = 126,

	AT_SYNCED_UNIVERSE = 45,
	SYNC_BYTES = 49,

	ROOT_DATA = 4,
	ROOT_EXTENDED = 8,
	FRAMING_SYNC = 1,
	FRAMING_DATA = 2,
	DMP_SET_PROPERTY = 2,
	OPTION_PREVIEW = 0x80,
	OPTION_TERMINATED = 0x40,
	HIGHEST_PRIORITY = 200,
	HIGHEST_UNIVERSE = 63999,
};

static const char magic[12] = "ASC-E1.17";

static enum drop parse_sync(const uint8_t *bytes, struct packet *packet)
{
	if (read_be32(bytes + AT_FRAMING_VECTOR) != FRAMING_SYNC)
		return DROP_UNSUPPORTED;
	packet->kind = PACKET_SYNC;
	packet->sync_universe = read_be16(bytes + AT_SYNCED_UNIVERSE);
	return packet->sync_universe ? DROP_NONE : DROP_MALFORMED;
}

static enum drop parse_data(const struct input_config *config, const uint8_t *bytes, size_t length,
			    struct packet *packet)
{
	if (length < AT_SLOTS)
		return DROP_SHORT;

	size_t count = read_be16(bytes + AT_COUNT);
	uint16_t sync_universe = read_be16(bytes + AT_SYNC_UNIVERSE);

	if (read_be32(bytes + AT_FRAMING_VECTOR) != FRAMING_DATA ||
	    bytes[AT_DMP_VECTOR] != DMP_SET_PROPERTY || bytes[AT_PRIORITY] > HIGHEST_PRIORITY ||
	    count < 1 || count > DMX_SLOTS + 1)
		return DROP_MALFORMED;
	if (length < AT_START_CODE + count)
		return DROP_SHORT;
	if (bytes[AT_OPTIONS] & OPTION_PREVIEW)
		return DROP_PREVIEW;
	if (bytes[AT_OPTIONS] & OPTION_TERMINATED)
		packet->kind = PACKET_END;
	else if (bytes[AT_START_CODE] != 0)
		return DROP_UNSUPPORTED;
	packet->name = bytes + AT_NAME;
	packet->priority = bytes[AT_PRIORITY];
	packet->sync_universe = sync_universe <= HIGHEST_UNIVERSE ? sync_universe : 0;
	packet->numbered = true;
	packet->sequence = bytes[AT_SEQUENCE];
	packet->levels = bytes + AT_SLOTS;
	packet->length = count - 1;
	return packet_set_universe(packet, config, read_be16(bytes + AT_UNIVERSE));
}

static enum drop parse(const struct input_config *config, const uint8_t *bytes, size_t length,
		       struct packet *packet)
{
	if (lacks_magic(bytes, length, AT_MAGIC, magic, sizeof(magic)))
		return DROP_FOREIGN;
	if (length < SYNC_BYTES)
		return DROP_SHORT;
	packet->id = bytes + AT_CID;
	switch (read_be32(bytes + AT_ROOT_VECTOR)) {
	case ROOT_DATA:
		return parse_data(config, bytes, length, packet);
	case ROOT_EXTENDED:
		return parse_sync(bytes, packet);
	default:
		return DROP_UNSUPPORTED;
	}
}

const struct protocol sacn_protocol = {
	.name = "sacn",
	.port = 5568,
	.shares_port = true,
	.timeout = 2.5,
	.yield_ms = 2500, /* the standard lets a source repeat a still only once a second */
	.parts = PARTS_UNIVERSES,
	.lowest_universe = 1,
	.highest_universe = HIGHEST_UNIVERSE,
	.sync_ms = 2500,
	.parse = parse,
};
