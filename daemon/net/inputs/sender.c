#include "daemon/net/inputs/sender.h"

#include <string.h>

#include "daemon/base/memory.h"
#include "daemon/base/moment.h"
#include "daemon/base/strings.h"

enum {
	LATE_WINDOW = 20, /* a sequence number further back means that the sender restarted */
};

struct sender *sender_new(const struct packet *packet, size_t part_count)
{
	struct sender *sender = memory_new(1, sizeof(*sender) + part_count * sizeof(struct claim));

	if (packet->id)
		memcpy(sender->id, packet->id, PACKET_ID_BYTES);
	sender->due_ms = MOMENT_NEVER;
	return sender;
}

bool sender_sent(const struct sender *sender, const struct packet *packet, const struct peer *peer)
{
	return packet->id ? memcmp(sender->id, packet->id, PACKET_ID_BYTES) == 0
			  : peer_equals(&sender->peer, peer);
}

bool sender_is_past(const struct sender *sender, const struct packet *packet, uint64_t now_ms)
{
	const struct claim *claim = &sender->claims[packet->part];

	return packet->numbered && claim->until_ms > now_ms &&
	       (uint8_t)(claim->sequence - packet->sequence) < LATE_WINDOW;
}

void sender_hear(struct sender *sender, const struct packet *packet, const struct peer *peer,
		 uint64_t now_ms, uint64_t timeout_ms)
{
	sender->peer = *peer;
	sender->packets++;
	sender->heard_ms = now_ms;
	sender->claims[packet->part] = (struct claim){ now_ms + timeout_ms, packet->sequence };
	if (sender->sync_universe != packet->sync_universe)
		sender->synced_until_ms = 0;
	sender->sync_universe = packet->sync_universe;
	if (packet->name) {
		memcpy(sender->name, packet->name, PACKET_NAME_BYTES);
		string_make_printable(sender->name);
	}
}

json_t *sender_describe(const struct sender *sender, const char *layer, uint64_t now_ms)
{
	char address[ENDPOINT_TEXT_SIZE];

	peer_format(&sender->peer, address);
	return json_pack("{ss so ss? sb sI so}", "address", address, "name",
			 json_text_or_null(sender->name), "layer", layer, "active", layer != NULL,
			 "packets", (json_int_t)sender->packets, "fps",
			 json_tidy_number(rate_per_second(&sender->frames, now_ms)));
}
