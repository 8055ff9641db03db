/* What an input remembers of one sender to one layer. */
#pragma once

#include "daemon/base/rate.h"
#include "daemon/net/inputs/framing.h"
#include "daemon/net/inputs/levels.h"

/* Records that a sender is sending a part, whether or not it holds that part. */
struct claim {
	uint64_t until_ms; /* when it counts as silent there; 0 if it never sent the part */
	uint8_t sequence, priority;
	bool unshown; /* the draft has levels for the part that the layer has not */
};

struct sender {
	struct peer peer;
	uint8_t id[PACKET_ID_BYTES];
	char name[PACKET_NAME_BYTES + 1]; /* printable */
	size_t layer;
	uint64_t packets, heard_ms;
	uint64_t leaves_ms; /* unless it is heard again */
	uint8_t priority;   /* of its last packet */
	bool closed;        /* its connection has ended */
	struct rate frames;

	/* Its own picture. It is kept up while the sender waits, so that it takes over whole. */
	struct levels draft;
	struct framing *framing; /* NULL unless the parts are universes */
	uint16_t sync_universe;
	uint64_t synced_until_ms;
	uint64_t due_ms; /* when its unfinished frame is shown at the latest, or MOMENT_NEVER */

	size_t parts_held;
	bool waits;            /* for a part that another holds */
	struct claim claims[]; /* by part */
};

struct sender *sender_new(const struct input_config *config, const struct packet *packet,
			  const struct peer *peer);
void sender_free(struct sender *sender);
bool sender_sent(const struct sender *sender, const struct packet *packet, const struct peer *peer);
/* Whether @packet is a repeat, or was overtaken by a later one. */
bool sender_is_past(const struct sender *sender, const struct packet *packet, uint64_t now_ms);
/* Whether no more is to be expected of it, though it has not timed out. */
bool sender_has_finished(const struct sender *sender, const struct input_config *config,
			 uint64_t now_ms);
/* Takes note of a packet of levels, and writes them to the draft. */
void sender_hear(struct sender *sender, const struct input_config *config,
		 const struct packet *packet, const struct peer *peer, uint64_t now_ms);
json_t *sender_describe(const struct sender *sender, const struct input_config *config,
			uint64_t now_ms);
