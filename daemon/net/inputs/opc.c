/* Open Pixel Control. */
#include "daemon/net/inputs/protocol.h"

enum {
	AT_CHANNEL = 0,
	AT_COMMAND = 1,
	AT_LENGTH = 2,

	OUR_CHANNEL = 1, /* channel 0 is a broadcast */
	SET_PIXELS = 0,
};

size_t opc_message_length(const uint8_t header[OPC_HEADER_BYTES])
{
	return OPC_HEADER_BYTES + read_be16(header + AT_LENGTH);
}

static enum drop parse(const struct input_config *config, const uint8_t *bytes, size_t length,
		       struct packet *packet)
{
	if (length < OPC_HEADER_BYTES || length < opc_message_length(bytes))
		return DROP_SHORT;
	if (bytes[AT_COMMAND] != SET_PIXELS)
		return DROP_UNSUPPORTED;
	packet->levels = bytes + OPC_HEADER_BYTES;
	packet->length = read_be16(bytes + AT_LENGTH);
	if (bytes[AT_CHANNEL] > OUR_CHANNEL || packet->length == 0)
		return DROP_OUT_OF_RANGE;
	return DROP_NONE;
}

const struct protocol opc_protocol = {
	.name = "opc",
	.port = 7890,
	.timeout = 2.5,
	.yield_ms = YIELD_MS,
	.parse = parse,
};
