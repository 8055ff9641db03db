/* Art-Net: ArtDmx, ArtSync, and ArtPoll with its reply. */
#include <string.h>
#include <sys/param.h>

#include "daemon/base/strings.h"
#include "daemon/net/inputs/protocol.h"

enum {
	AT_OPCODE = 8,
	AT_SEQUENCE = 12,
	AT_UNIVERSE = 14,
	AT_LENGTH = 16,
	AT_SLOTS = 18,
	SHORTEST_BYTES = 14,

	OP_POLL = 0x2000,
	OP_POLL_REPLY = 0x2100,
	OP_DMX = 0x5000,
	OP_SYNC = 0x5200,
};

enum {
	REPLY_ADDRESS = 10,
	REPLY_PORT = 14,
	REPLY_NET = 18,
	REPLY_SUBNET = 19,
	REPLY_SHORT_NAME = 26,
	REPLY_LONG_NAME = 44,
	REPLY_REPORT = 108,
	REPLY_PORT_COUNT = 173,
	REPLY_PORT_TYPES = 174,
	REPLY_UNIVERSES = 190,
	REPLY_BIND_ADDRESS = 207,
	REPLY_BIND_INDEX = 211,
	REPLY_STATUS_2 = 212,
	REPLY_BYTES = 239,

	PORTS_A_REPLY = 4,
	UNIVERSES_A_SUBNET = 16,
	PORT_OUTPUTS_DMX = 0x80,
	STATUS_15_BIT_UNIVERSES = 0x08,
};

static const char magic[8] = "Art-Net";

static int read_le16(const uint8_t *bytes)
{
	return bytes[0] | bytes[1] << 8;
}

static void write_le16(uint8_t *bytes, unsigned value)
{
	bytes[0] = (uint8_t)value;
	bytes[1] = (uint8_t)(value >> 8);
}

static enum drop parse_dmx(const struct input_config *config, const uint8_t *bytes, size_t length,
			   struct packet *packet)
{
	if (length < AT_SLOTS)
		return DROP_SHORT;
	packet->length = read_be16(bytes + AT_LENGTH);
	if (packet->length > DMX_SLOTS)
		return DROP_MALFORMED;
	if (length < AT_SLOTS + packet->length)
		return DROP_SHORT;
	packet->levels = bytes + AT_SLOTS;
	packet->sequence = bytes[AT_SEQUENCE];
	packet->numbered = packet->sequence != 0;
	return packet_set_universe(packet, config, read_le16(bytes + AT_UNIVERSE));
}

static enum drop parse(const struct input_config *config, const uint8_t *bytes, size_t length,
		       struct packet *packet)
{
	if (lacks_magic(bytes, length, 0, magic, sizeof(magic)))
		return DROP_FOREIGN;
	if (length < SHORTEST_BYTES)
		return DROP_SHORT;
	switch (read_le16(bytes + AT_OPCODE)) {
	case OP_DMX:
		return parse_dmx(config, bytes, length, packet);
	case OP_SYNC:
		packet->kind = PACKET_SYNC;
		return DROP_NONE;
	case OP_POLL:
		packet->kind = PACKET_QUERY;
		return DROP_NONE;
	default:
		return DROP_UNSUPPORTED;
	}
}

/* Cuts a long name between UTF-8 characters, and leaves the field's last byte NUL. */
static void write_name(uint8_t *field, size_t size, const char *name)
{
	memcpy(field, name, string_valid_length(name, strnlen(name, size - 1)));
}

static void describe_node(const struct input_config *config, const struct peer *peer,
			  uint8_t reply[REPLY_BYTES])
{
	memcpy(reply, magic, sizeof(magic));
	write_le16(reply + AT_OPCODE, OP_POLL_REPLY);
	memcpy(reply + REPLY_ADDRESS, &peer->reached, sizeof(peer->reached));
	memcpy(reply + REPLY_BIND_ADDRESS, &peer->reached, sizeof(peer->reached));
	write_le16(reply + REPLY_PORT, peer_of(&config->listen).port);
	write_name(reply + REPLY_SHORT_NAME, REPLY_LONG_NAME - REPLY_SHORT_NAME, config->sign_name);
	write_name(reply + REPLY_LONG_NAME, REPLY_REPORT - REPLY_LONG_NAME, config->sign_name);
	reply[REPLY_STATUS_2] = STATUS_15_BIT_UNIVERSES;
}

/* A reply holds four universes at most, all of one sub-net. */
static void answer(const struct input_config *config, const struct peer *peer,
		   struct replier replier)
{
	int universe = config->universe, end = universe + (int)config->part_count;

	for (uint8_t index = 1; universe < end; index++) {
		int in_subnet = UNIVERSES_A_SUBNET - universe % UNIVERSES_A_SUBNET;
		int ports = MIN(end - universe, in_subnet);
		uint8_t reply[REPLY_BYTES] = { 0 };

		describe_node(config, peer, reply);
		reply[REPLY_NET] = (uint8_t)(universe >> 8);
		reply[REPLY_SUBNET] = universe >> 4 & 0x0F;
		reply[REPLY_PORT_COUNT] = (uint8_t)MIN(ports, PORTS_A_REPLY);
		reply[REPLY_BIND_INDEX] = index;
		for (int i = 0; i < reply[REPLY_PORT_COUNT]; i++) {
			reply[REPLY_PORT_TYPES + i] = PORT_OUTPUTS_DMX;
			/* The standard reads the low nibble. OLA wants the sub-net above it. */
			reply[REPLY_UNIVERSES + i] = (uint8_t)universe++;
		}
		replier.send(replier.context, reply, sizeof(reply));
	}
}

const struct protocol artnet_protocol = {
	.name = "artnet",
	.port = 6454,
	.shares_port = true,
	.timeout = 2.5,
	.yield_ms = YIELD_MS,
	.parts = PARTS_UNIVERSES,
	.highest_universe = 32767,
	.sync_ms = 4000,
	.parse = parse,
	.answer = answer,
};
