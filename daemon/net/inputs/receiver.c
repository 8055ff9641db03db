#include "daemon/net/inputs/receiver.h"

#include <sys/param.h>

#include "daemon/base/memory.h"
#include "daemon/base/moment.h"

enum {
	/* How long a departed sender's picture stays if another waits, so that nothing blinks. */
	HANDOVER_MS = 1000,
	/* After this much silence, a new sender on the same machine may replace the holder. */
	SUCCESSION_MS = 1000,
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
	struct mixer *mixer;
	struct sender *senders[RECEIVER_MAX_SENDERS]; /* oldest first */
	size_t sender_count;
	uint64_t packets, dropped[DROP_COUNT];
	uint64_t answer_second;
	unsigned answers; /* in that second */
};

struct receiver *receiver_new(const struct input_config *config, struct screen screen)
{
	struct receiver *receiver = memory_new(1, sizeof(*receiver));

	receiver->config = config;
	receiver->mixer = mixer_new(config, screen);
	return receiver;
}

void receiver_free(struct receiver *receiver)
{
	for (size_t i = 0; i < receiver->sender_count; i++)
		free(receiver->senders[i]);
	mixer_free(receiver->mixer);
	free(receiver);
}

static struct sender *find_sender(const struct receiver *receiver, const struct packet *packet,
				  const struct peer *peer)
{
	for (size_t i = 0; i < receiver->sender_count; i++) {
		if (sender_sent(receiver->senders[i], packet, peer))
			return receiver->senders[i];
	}
	return NULL;
}

/* The first part that @sender holds, or the number of parts if it holds none. */
static size_t first_part_of(const struct receiver *receiver, const struct sender *sender)
{
	size_t part = 0;

	while (part < receiver->config->part_count && mixer_holder(receiver->mixer, part) != sender)
		part++;
	return part;
}

static bool is_active(const struct receiver *receiver, const struct sender *sender)
{
	return first_part_of(receiver, sender) < receiver->config->part_count;
}

static void give_up(struct receiver *receiver, struct sender *sender, size_t part, uint64_t now_ms)
{
	uint64_t wanted_until_ms = 0;

	sender->claims[part].until_ms = 0;
	if (mixer_holder(receiver->mixer, part) != sender)
		return;
	for (size_t i = 0; i < receiver->sender_count; i++)
		wanted_until_ms = MAX(wanted_until_ms, receiver->senders[i]->claims[part].until_ms);
	mixer_release(receiver->mixer, part, MIN(wanted_until_ms, now_ms + HANDOVER_MS));
}

static void remove_sender(struct receiver *receiver, struct sender *sender, uint64_t now_ms)
{
	size_t kept = 0;

	for (size_t part = 0; part < receiver->config->part_count; part++)
		give_up(receiver, sender, part, now_ms);
	for (size_t i = 0; i < receiver->sender_count; i++) {
		if (receiver->senders[i] != sender)
			receiver->senders[kept++] = receiver->senders[i];
	}
	receiver->sender_count = kept;
	free(sender);
}

/* When the table is full, evicts the longest silent of the senders that hold no part. */
static bool make_room(struct receiver *receiver, uint64_t now_ms)
{
	struct sender *idlest = NULL;

	if (receiver->sender_count < RECEIVER_MAX_SENDERS)
		return true;
	for (size_t i = 0; i < receiver->sender_count; i++) {
		struct sender *sender = receiver->senders[i];

		if ((!idlest || sender->heard_ms < idlest->heard_ms) &&
		    !is_active(receiver, sender))
			idlest = sender;
	}
	if (idlest)
		remove_sender(receiver, idlest, now_ms);
	return idlest;
}

/*
 * Whether a new sender takes over @part from one on the same machine. Scripts send each
 * Flaschen-Taschen picture from a new port, and must not have to wait for their last one to time
 * out. Only a new sender can take over, so two running programs cannot alternate.
 */
static bool succeeds(const struct receiver *receiver, size_t part, const struct peer *newcomer,
		     uint64_t now_ms)
{
	const struct sender *holder = mixer_holder(receiver->mixer, part);

	return receiver->config->protocol->parts == PARTS_LAYERS && holder &&
	       peer_shares_host(&holder->peer, newcomer) &&
	       (holder->packets == 1 || now_ms >= holder->heard_ms + SUCCESSION_MS);
}

static struct sender *add_sender(struct receiver *receiver, const struct packet *packet,
				 const struct peer *peer, uint64_t now_ms)
{
	if (!make_room(receiver, now_ms))
		return NULL;

	struct sender *sender = sender_new(packet, receiver->config->part_count);

	receiver->senders[receiver->sender_count++] = sender;
	if (succeeds(receiver, packet->part, peer, now_ms))
		mixer_hand_over(receiver->mixer, packet->part, sender);
	return sender;
}

static enum drop take_levels(struct receiver *receiver, const struct packet *packet,
			     const struct peer *peer, uint64_t now_ms)
{
	const struct input_config *config = receiver->config;
	struct sender *sender = find_sender(receiver, packet, peer);

	if (!sender && !(sender = add_sender(receiver, packet, peer, now_ms)))
		return DROP_BUSY;
	if (config->sequence_check && sender_is_past(sender, packet, now_ms))
		return DROP_SEQUENCE;
	sender_hear(sender, packet, peer, now_ms, config->timeout_ms);
	return mixer_take(receiver->mixer, sender, packet, now_ms);
}

/*
 * A sync from a known sender shows that sender's levels. A sync from elsewhere, such as a second
 * socket, applies to all senders that named its sync universe. In protocols without sync universes
 * it applies to all senders on its machine.
 */
static enum drop take_sync(struct receiver *receiver, const struct packet *packet,
			   const struct peer *peer, uint64_t now_ms)
{
	const struct sender *source = find_sender(receiver, packet, peer);
	enum drop drop = DROP_OUT_OF_RANGE;

	for (size_t i = 0; i < receiver->sender_count; i++) {
		struct sender *sender = receiver->senders[i];
		bool related = packet->sync_universe || peer_shares_host(&sender->peer, peer);

		if ((source ? sender == source : related) &&
		    sender->sync_universe == packet->sync_universe)
			drop = mixer_sync(receiver->mixer, sender, now_ms);
	}
	return drop;
}

static enum drop take_end(struct receiver *receiver, const struct packet *packet,
			  const struct peer *peer, uint64_t now_ms)
{
	struct sender *sender = find_sender(receiver, packet, peer);

	/* Senders send the end packet three times, so an unknown sender is no error. */
	if (!sender)
		return DROP_NONE;
	give_up(receiver, sender, packet->part, now_ms);
	for (size_t i = 0; i < receiver->config->part_count; i++) {
		if (sender->claims[i].until_ms > now_ms)
			return DROP_NONE;
	}
	remove_sender(receiver, sender, now_ms);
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
	struct packet packet = { .channels = config->channels };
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

void receiver_forget(struct receiver *receiver, const struct peer *peer, uint64_t now_ms)
{
	struct sender *sender = find_sender(receiver, &(struct packet){ 0 }, peer);

	if (sender)
		remove_sender(receiver, sender, now_ms);
}

uint64_t receiver_tick(struct receiver *receiver, uint64_t now_ms)
{
	uint64_t next_ms = MOMENT_NEVER;

	for (size_t i = receiver->sender_count; i-- > 0;) {
		struct sender *sender = receiver->senders[i];
		uint64_t gone_ms = sender->heard_ms + receiver->config->timeout_ms;

		if (gone_ms <= now_ms) {
			remove_sender(receiver, sender, now_ms);
			continue;
		}
		if (sender->due_ms <= now_ms)
			mixer_commit(receiver->mixer, sender, now_ms);
		next_ms = MIN(next_ms, gone_ms);
		next_ms = MIN(next_ms, sender->due_ms);
	}

	uint64_t dark_ms = mixer_tick(receiver->mixer, now_ms);

	return MIN(next_ms, dark_ms);
}

static json_t *describe_sender(const struct receiver *receiver, const struct sender *sender,
			       uint64_t now_ms)
{
	const struct input_config *config = receiver->config;
	size_t part = first_part_of(receiver, sender);
	char layer[LIMIT_NAME_LENGTH + 1];

	input_config_layer_name(config, input_config_layer_of(config, part), layer);
	return sender_describe(sender, part < config->part_count ? layer : NULL, now_ms);
}

json_t *receiver_describe(const struct receiver *receiver, uint64_t now_ms)
{
	json_t *dropped = json_object(), *senders = json_array();
	char listen[ENDPOINT_TEXT_SIZE];

	for (size_t i = DROP_NONE + 1; i < DROP_COUNT; i++)
		json_object_set_new(dropped, drop_names[i],
				    json_integer((json_int_t)receiver->dropped[i]));
	for (size_t i = 0; i < receiver->sender_count; i++)
		json_array_append_new(senders,
				      describe_sender(receiver, receiver->senders[i], now_ms));
	endpoint_format(&receiver->config->listen, listen);
	return json_pack("{ss ss sI sI so so}", "protocol", receiver->config->protocol->name,
			 "listen", listen, "packets", (json_int_t)receiver->packets, "frames",
			 (json_int_t)mixer_frames(receiver->mixer), "dropped", dropped, "senders",
			 senders);
}
