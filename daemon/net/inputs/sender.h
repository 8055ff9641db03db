/* What an input remembers of one sender. */
#pragma once

#include "daemon/base/rate.h"
#include "daemon/net/inputs/protocol.h"

/* Records that a sender is sending a part, whether or not it holds that part. */
struct claim {
	uint64_t until_ms; /* when the claim expires; 0 for none */
	uint8_t sequence;
};

struct sender {
	struct peer peer;
	uint8_t id[PACKET_ID_BYTES];
	char name[PACKET_NAME_BYTES + 1]; /* printable */
	uint64_t packets, heard_ms;
	struct rate frames;

	uint16_t sync_universe;
	uint64_t synced_until_ms;
	uint64_t due_ms;       /* when its drafts are shown at the latest, or MOMENT_NEVER */
	struct claim claims[]; /* by part */
};

/* Released with free(). */
struct sender *sender_new(const struct packet *packet, size_t part_count);
bool sender_sent(const struct sender *sender, const struct packet *packet, const struct peer *peer);
/* Whether @packet is a repeat, or was overtaken by a later one. */
bool sender_is_past(const struct sender *sender, const struct packet *packet, uint64_t now_ms);
/* Takes note of a packet of levels. */
void sender_hear(struct sender *sender, const struct packet *packet, const struct peer *peer,
		 uint64_t now_ms, uint64_t timeout_ms);
/* @layer names the layer that the sender holds a part of, or is NULL. */
json_t *sender_describe(const struct sender *sender, const char *layer, uint64_t now_ms);
