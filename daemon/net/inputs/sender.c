#include "daemon/net/inputs/sender.h"

#include <string.h>

#include "daemon/base/memory.h"
#include "daemon/base/moment.h"
#include "daemon/base/strings.h"

enum {
	LATE_WINDOW = 20, /* a sequence number further back means that the sender restarted */
};

struct sender *sender_new(const struct input_config *config, const struct packet *packet,
			  const struct peer *peer)
{
	struct sender *sender =
		memory_new(1, sizeof(*sender) + config->part_count * sizeof(struct claim));

	if (packet->id)
		memcpy(sender->id, packet->id, PACKET_ID_BYTES);
	if (config->protocol->parts == PARTS_UNIVERSES)
		sender->framing = framing_new(config->part_count);
	sender->peer = *peer;
	sender->layer = packet->layer;
	sender->due_ms = MOMENT_NEVER;
	return sender;
}

void sender_free(struct sender *sender)
{
	levels_clear(&sender->draft);
	free(sender->framing);
	free(sender);
}

bool sender_sent(const struct sender *sender, const struct packet *packet, const struct peer *peer)
{
	if (sender->layer != packet->layer)
		return false;
	return packet->id ? memcmp(sender->id, packet->id, PACKET_ID_BYTES) == 0
			  : peer_equals(&sender->peer, peer);
}

bool sender_is_past(const struct sender *sender, const struct packet *packet, uint64_t now_ms)
{
	const struct claim *claim = &sender->claims[packet->part];

	return packet->numbered && claim->until_ms > now_ms &&
	       (uint8_t)(claim->sequence - packet->sequence) < LATE_WINDOW;
}

bool sender_has_finished(const struct sender *sender, const struct input_config *config,
			 uint64_t now_ms)
{
	return sender->closed || sender->heard_ms + config->yield_ms <= now_ms ||
	       (config->protocol->is_scripted && sender->packets == 1);
}

void sender_hear(struct sender *sender, const struct input_config *config,
		 const struct packet *packet, const struct peer *peer, uint64_t now_ms)
{
	if (sender->sync_universe != packet->sync_universe || sender->leaves_ms <= now_ms)
		sender->synced_until_ms = 0;
	sender->peer = *peer;
	sender->packets++;
	sender->heard_ms = now_ms;
	sender->leaves_ms = now_ms + config->timeout_ms;
	sender->priority = packet->priority;
	sender->closed = false;
	levels_write(&sender->draft, config, packet);
	sender->sync_universe = packet->sync_universe;
	if (packet->name) {
		memcpy(sender->name, packet->name, PACKET_NAME_BYTES);
		string_make_printable(sender->name);
	}
}

json_t *sender_describe(const struct sender *sender, const struct input_config *config,
			uint64_t now_ms)
{
	char address[ENDPOINT_TEXT_SIZE], layer[LIMIT_NAME_LENGTH + 1];
	bool active = sender->parts_held > 0;

	peer_format(&sender->peer, address);
	input_config_layer_name(config, sender->layer, layer);
	return json_pack("{ss so ss? sb sI so}", "address", address, "name",
			 json_text_or_null(sender->name), "layer", active ? layer : NULL, "active",
			 active, "packets", (json_int_t)sender->packets, "fps",
			 json_tidy_number(rate_per_second(&sender->frames, now_ms)));
}
