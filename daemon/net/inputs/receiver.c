#include "daemon/net/inputs/receiver.h"

#include <sys/param.h>

#include "daemon/base/memory.h"

enum {
	/* Limited because answers are larger than queries, whose source address can be forged. */
	ANSWERS_A_SECOND = 10,
};

static const char *const drop_names[DROP_COUNT] = {
	[DROP_NOT_ALLOWED] = "not_allowed",
	[DROP_FOREIGN] = "foreign",
	[DROP_SHORT] = "short",
	[DROP_MALFORMED] = "malformed",
	[DROP_UNSUPPORTED] = "unsupported",
	[DROP_OUT_OF_RANGE] = "out_of_range",
	[DROP_PREVIEW] = "preview",
	[DROP_SEQUENCE] = "sequence",
	[DROP_OUTRANKED] = "outranked",
	[DROP_BUSY] = "busy",
	[DROP_NO_LAYER] = "no_layer",
};

struct receiver {
	const struct input_config *config;
	struct roster roster;
	uint64_t packets, dropped[DROP_COUNT];
	uint64_t answer_second;
	unsigned answers; /* in that second */
};

struct receiver *receiver_new(const struct input_config *config, struct screen screen)
{
	struct receiver *receiver = memory_new(1, sizeof(*receiver));

	receiver->config = config;
	receiver->roster = (struct roster){ config, screen };
	return receiver;
}

void receiver_free(struct receiver *receiver)
{
	roster_clear(&receiver->roster);
	free(receiver);
}

void receiver_succeed(struct receiver *receiver, const struct receiver *old)
{
	roster_succeed(&receiver->roster, &old->roster);
}

/* The sender's later levels then wait for its next sync. */
static enum drop sync_frame(struct receiver *receiver, struct sender *sender, uint64_t now_ms)
{
	sender->synced_until_ms = now_ms + receiver->config->protocol->sync_ms;
	return roster_end_frame(&receiver->roster, sender, now_ms);
}

/* Shows the frame if @packet ends it, or else sets how long it waits. */
static enum drop gather(struct receiver *receiver, struct sender *sender,
			const struct packet *packet, uint64_t now_ms)
{
	bool counts = packet->numbered && receiver->config->sequence_check;
	unsigned wait_ms = 0;

	if (sender->framing)
		wait_ms = framing_add(sender->framing, packet->part,
				      counts ? packet->sequence : FRAMING_UNNUMBERED,
				      sender->peer.arrived_ms);
	if (packet->pushes)
		return sync_frame(receiver, sender, now_ms);
	sender->due_ms =
		sender->synced_until_ms > now_ms ? sender->synced_until_ms : now_ms + wait_ms;
	return sender->due_ms == now_ms ? roster_end_frame(&receiver->roster, sender, now_ms)
					: DROP_NONE;
}

static enum drop take_levels(struct receiver *receiver, const struct packet *packet,
			     const struct peer *peer, uint64_t now_ms)
{
	struct mixer *mixer = roster_mixer(&receiver->roster, packet->layer);
	struct sender *sender = roster_find(&receiver->roster, packet, peer);

	if (!sender && !(sender = roster_add(&receiver->roster, packet, peer, now_ms)))
		return DROP_BUSY;
	if (receiver->config->sequence_check && sender_is_past(sender, packet, now_ms))
		return DROP_SEQUENCE;
	mixer_admit(mixer, sender, now_ms);
	if (sender->framing && sender->synced_until_ms <= now_ms &&
	    framing_is_over(sender->framing, packet->part, peer->arrived_ms))
		roster_end_frame(&receiver->roster, sender, now_ms);
	sender_hear(sender, receiver->config, packet, peer, now_ms);

	enum drop unclaimed = mixer_claim(mixer, sender, packet, now_ms);
	enum drop unshown = gather(receiver, sender, packet, now_ms);

	return unclaimed ? unclaimed : unshown;
}

/*
 * A sync from a known sender shows that sender's levels. A sync from elsewhere, such as a second
 * socket, applies to all senders that named its sync universe. In protocols without sync universes
 * it applies to all senders on its machine.
 */
static enum drop take_sync(struct receiver *receiver, const struct packet *packet,
			   const struct peer *peer, uint64_t now_ms)
{
	const struct sender *source = roster_find(&receiver->roster, packet, peer);
	enum drop drop = DROP_OUT_OF_RANGE;

	for (size_t i = 0; i < receiver->roster.count; i++) {
		struct sender *sender = receiver->roster.senders[i];
		bool related = packet->sync_universe || peer_shares_host(&sender->peer, peer);

		if ((source ? sender == source : related) &&
		    sender->sync_universe == packet->sync_universe)
			drop = sync_frame(receiver, sender, now_ms);
	}
	return drop;
}

static enum drop take_end(struct receiver *receiver, const struct packet *packet,
			  const struct peer *peer, uint64_t now_ms)
{
	struct sender *sender = roster_find(&receiver->roster, packet, peer);

	/* Senders send the end packet three times, so an unknown sender is no error. */
	if (!sender)
		return DROP_NONE;
	if (receiver->config->hold)
		roster_end_frame(&receiver->roster, sender, now_ms);
	mixer_release(roster_mixer(&receiver->roster, sender->layer), sender, packet->part, now_ms,
		      now_ms);
	for (size_t i = 0; i < receiver->config->part_count; i++) {
		if (sender->claims[i].until_ms > now_ms)
			return DROP_NONE;
	}
	if (sender->parts_held == 0)
		roster_remove(&receiver->roster, sender, now_ms);
	return DROP_NONE;
}

static enum drop take_query(struct receiver *receiver, const struct peer *peer,
			    struct replier replier, uint64_t now_ms)
{
	if (receiver->answer_second != now_ms / 1000)
		receiver->answers = 0;
	receiver->answer_second = now_ms / 1000;
	if (receiver->answers == ANSWERS_A_SECOND)
		return DROP_BUSY;
	receiver->answers++;
	receiver->config->protocol->answer(receiver->config, peer, replier);
	return DROP_NONE;
}

static enum drop take_packet(struct receiver *receiver, const struct packet *packet,
			     const struct peer *peer, struct replier replier, uint64_t now_ms)
{
	switch (packet->kind) {
	case PACKET_LEVELS:
		return take_levels(receiver, packet, peer, now_ms);
	case PACKET_SYNC:
		return take_sync(receiver, packet, peer, now_ms);
	case PACKET_END:
		return take_end(receiver, packet, peer, now_ms);
	default:
		return take_query(receiver, peer, replier, now_ms);
	}
}

uint16_t receiver_take(struct receiver *receiver, const uint8_t *bytes, size_t length,
		       const struct peer *peer, struct replier replier, uint64_t now_ms)
{
	const struct input_config *config = receiver->config;
	struct packet packet = packet_blank(config);
	enum drop drop = input_config_allows(config, peer)
				 ? config->protocol->parse(config, bytes, length, &packet)
				 : DROP_NOT_ALLOWED;

	if (!drop)
		drop = take_packet(receiver, &packet, peer, replier, now_ms);
	receiver_count_drop(receiver, drop);
	return !drop && packet.kind == PACKET_LEVELS ? packet.sync_universe : 0;
}

void receiver_count_drop(struct receiver *receiver, enum drop drop)
{
	receiver->packets++;
	receiver->dropped[drop]++;
}

void receiver_hang_up(struct receiver *receiver, const struct peer *peer, uint64_t now_ms)
{
	struct sender *sender = roster_find(&receiver->roster, &(struct packet){ 0 }, peer);
	uint64_t usual_ms = (uint64_t)(receiver->config->protocol->timeout * 1000);

	if (!sender)
		return;
	sender->closed = true;
	/* One frame is a still. More were a stream, whose end gives the sign back soon. */
	if (sender->packets > 1)
		sender->leaves_ms = MIN(sender->leaves_ms, now_ms + usual_ms);
}

uint64_t receiver_tick(struct receiver *receiver, uint64_t now_ms)
{
	return roster_tick(&receiver->roster, now_ms);
}

json_t *receiver_describe(const struct receiver *receiver, uint64_t now_ms)
{
	json_t *dropped = json_object(), *senders = json_array();
	char listen[ENDPOINT_TEXT_SIZE];

	for (size_t i = DROP_NONE + 1; i < DROP_COUNT; i++)
		json_object_set_new(dropped, drop_names[i],
				    json_integer((json_int_t)receiver->dropped[i]));
	for (size_t i = 0; i < receiver->roster.count; i++) {
		if (receiver->roster.senders[i]->leaves_ms > now_ms)
			json_array_append_new(senders, sender_describe(receiver->roster.senders[i],
								       receiver->config, now_ms));
	}
	endpoint_format(&receiver->config->listen, listen);
	return json_pack("{ss ss sI sI so so}", "protocol", receiver->config->protocol->name,
			 "listen", listen, "packets", (json_int_t)receiver->packets, "frames",
			 (json_int_t)roster_frames(&receiver->roster), "dropped", dropped,
			 "senders", senders);
}
