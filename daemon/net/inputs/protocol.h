/* A lighting protocol: constants and a parser, with no state and no I/O. */
#pragma once

#include "daemon/content/image/pnm_header.h"
#include "daemon/net/inputs/input_config.h"

enum drop {
	DROP_NONE,
	DROP_NOT_ALLOWED,
	DROP_FOREIGN,
	DROP_SHORT,
	DROP_MALFORMED,
	DROP_UNSUPPORTED,
	DROP_OUT_OF_RANGE,
	DROP_PREVIEW,
	DROP_SEQUENCE,
	DROP_OUTRANKED,
	DROP_BUSY,
	DROP_NO_LAYER,
	DROP_COUNT,
};

enum packet_kind {
	PACKET_LEVELS,
	PACKET_SYNC,  /* show the levels that came before */
	PACKET_END,   /* the sender gives up the part */
	PACKET_QUERY, /* for protocol.answer() */
};

enum {
	PACKET_ID_BYTES = 16,
	PACKET_NAME_BYTES = 64,
	CHANNELS_RGBW = 4,
	DMX_SLOTS = 512,
	OPC_HEADER_BYTES = 4,
	YIELD_MS = 1000,
};

/* What a packet says. Pointers are into its bytes. */
struct packet {
	enum packet_kind kind;
	const uint8_t *id;   /* of the sender; NULL if its address identifies it */
	const uint8_t *name; /* untrusted, and perhaps without a NUL; or NULL */
	size_t layer;
	size_t part;          /* the first that it is for */
	size_t columns, rows; /* of parts; only pixels come more than one at a time */
	uint8_t priority;
	bool numbered;
	uint8_t sequence;
	uint16_t sync_universe; /* 0 for none */
	bool pushes;            /* the levels are to be shown now, as if a sync followed */

	int channels;  /* of a pixel of the part */
	size_t offset; /* where the levels start in the part; they may run past its end */
	const uint8_t *levels;
	size_t length;

	/* For protocol.paint(): the levels' image format, and its position. */
	struct pnm_header image;
	int x, y;
};

/* How an input's layer is divided into parts. Each part is held by one sender at a time. */
enum parts {
	PARTS_ONE,       /* the whole layer */
	PARTS_UNIVERSES, /* runs of its bytes */
	PARTS_PIXELS,
};

struct protocol {
	const char *name;
	unsigned port;
	bool shares_port; /* its senders bind that port too */
	double timeout;
	uint64_t yield_ms; /* the silence after which a sender gives way to another */
	bool is_scripted;  /* a lone packet is a whole picture, from a socket made for it */
	size_t upper_layers;
	enum parts parts;
	int lowest_universe, highest_universe;
	uint64_t sync_ms; /* how long after a sync the sender's levels wait for the next one */

	/* Fills in @packet, which comes from packet_blank(). */
	enum drop (*parse)(const struct input_config *config, const uint8_t *bytes, size_t length,
			   struct packet *packet);
	/* Optional. Writes the levels to a layer's pixels, if they are not a plain run of bytes. */
	void (*paint)(const struct input_config *config, const struct packet *packet,
		      uint8_t *pixels);
	/* For PACKET_QUERY. */
	void (*answer)(const struct input_config *config, const struct peer *peer,
		       struct replier replier);
};

extern const struct protocol ddp_protocol, sacn_protocol, artnet_protocol, opc_protocol,
	flaschen_protocol;

/* The whole length of the message that starts with @header, for cutting up a TCP stream. */
size_t opc_message_length(const uint8_t header[OPC_HEADER_BYTES]);

static inline uint16_t read_be16(const uint8_t *bytes)
{
	return (uint16_t)(bytes[0] << 8 | bytes[1]);
}

static inline uint32_t read_be32(const uint8_t *bytes)
{
	return (uint32_t)read_be16(bytes) << 16 | read_be16(bytes + 2);
}

/* Whether @bytes, as far as they go, have something other than @magic at @offset. */
static inline bool lacks_magic(const uint8_t *bytes, size_t length, size_t offset,
			       const char *magic, size_t size)
{
	for (size_t i = 0; i < size && offset + i < length; i++) {
		if (bytes[offset + i] != (uint8_t)magic[i])
			return true;
	}
	return false;
}

static inline struct packet packet_blank(const struct input_config *config)
{
	return (struct packet){ .columns = 1, .rows = 1, .channels = config->channels };
}

static inline enum drop packet_set_universe(struct packet *packet,
					    const struct input_config *config, int universe)
{
	packet->part = (size_t)(universe - config->universe);
	return packet->part < config->part_count ? DROP_NONE : DROP_OUT_OF_RANGE;
}
