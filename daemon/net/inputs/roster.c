#include "daemon/net/inputs/roster.h"

#include <sys/param.h>

#include "daemon/base/moment.h"

void roster_clear(struct roster *roster)
{
	for (size_t i = 0; i < roster->count; i++)
		sender_free(roster->senders[i]);
	for (size_t i = 0; i < INPUT_MAX_LAYERS; i++)
		mixer_free(roster->mixers[i]);
}

struct mixer *roster_mixer(struct roster *roster, size_t layer)
{
	if (!roster->mixers[layer])
		roster->mixers[layer] = mixer_new(roster->config, roster->screen, layer);
	return roster->mixers[layer];
}

void roster_succeed(struct roster *roster, const struct roster *old)
{
	if (!roster->config->hold || !input_config_same_layers(roster->config, old->config))
		return;
	for (size_t i = 0; i < INPUT_MAX_LAYERS; i++) {
		if (old->mixers[i])
			mixer_adopt(roster_mixer(roster, i), old->mixers[i]);
	}
}

struct sender *roster_find(const struct roster *roster, const struct packet *packet,
			   const struct peer *peer)
{
	for (size_t i = 0; i < roster->count; i++) {
		if (sender_sent(roster->senders[i], packet, peer))
			return roster->senders[i];
	}
	return NULL;
}

void roster_remove(struct roster *roster, struct sender *sender, uint64_t now_ms)
{
	size_t kept = 0;

	for (size_t part = 0; part < roster->config->part_count; part++)
		mixer_release(roster_mixer(roster, sender->layer), sender, part, now_ms,
			      sender->leaves_ms);
	for (size_t i = 0; i < roster->count; i++) {
		if (roster->senders[i] != sender)
			roster->senders[kept++] = roster->senders[i];
	}
	roster->count = kept;
	sender_free(sender);
}

/* When the table is full, evicts the longest silent of the senders that can be spared. */
static bool make_room(struct roster *roster, uint64_t now_ms)
{
	struct sender *idlest = NULL;

	if (roster->count < ROSTER_MAX_SENDERS)
		return true;
	for (size_t i = 0; i < roster->count; i++) {
		struct sender *sender = roster->senders[i];

		if ((!idlest || sender->heard_ms < idlest->heard_ms) &&
		    (sender->parts_held == 0 ||
		     sender_has_finished(sender, roster->config, now_ms)))
			idlest = sender;
	}
	if (idlest)
		roster_remove(roster, idlest, now_ms);
	return idlest;
}

struct sender *roster_add(struct roster *roster, const struct packet *packet,
			  const struct peer *peer, uint64_t now_ms)
{
	if (!make_room(roster, now_ms))
		return NULL;

	struct sender *sender = sender_new(roster->config, packet, peer);

	roster->senders[roster->count++] = sender;
	return sender;
}

enum drop roster_end_frame(struct roster *roster, struct sender *sender, uint64_t now_ms)
{
	struct mixer *mixer = roster->mixers[sender->layer];

	sender->due_ms = MOMENT_NEVER;
	if (sender->framing)
		framing_end(sender->framing);
	if (sender->waits)
		mixer_promote(mixer, sender, now_ms);
	return mixer_show(mixer, sender, now_ms);
}

/* With `hold`, one that has left is remembered with its picture, in case it comes back. */
static bool is_spent(const struct roster *roster, const struct sender *sender, uint64_t now_ms)
{
	if (sender->leaves_ms <= now_ms)
		return !roster->config->hold || sender->parts_held == 0;
	return sender->closed && sender->parts_held == 0 && !sender->waits;
}

static uint64_t tick_senders(struct roster *roster, uint64_t now_ms)
{
	uint64_t next_ms = MOMENT_NEVER;

	for (size_t i = roster->count; i-- > 0;) {
		struct sender *sender = roster->senders[i];

		/* A frame that stays unfinished is part of what `hold` keeps. */
		if (roster->config->hold && sender->due_ms != MOMENT_NEVER)
			sender->due_ms = MIN(sender->due_ms, sender->leaves_ms);
		if (sender->due_ms <= now_ms)
			roster_end_frame(roster, sender, now_ms);
		if (is_spent(roster, sender, now_ms))
			roster_remove(roster, sender, now_ms);
		else if (sender->leaves_ms > now_ms)
			next_ms = MIN(next_ms, MIN(sender->leaves_ms, sender->due_ms));
	}
	return next_ms;
}

static bool goes_before(const struct sender *sender, const struct sender *other)
{
	return sender->priority != other->priority ? sender->priority > other->priority
						   : sender->heard_ms >= other->heard_ms;
}

/* Of the senders that wait, the highest priority goes first, and then the one heard last. */
static uint64_t promote_senders(struct roster *roster, uint64_t now_ms)
{
	struct sender *queue[ROSTER_MAX_SENDERS];
	uint64_t next_ms = MOMENT_NEVER;
	size_t count = 0;

	for (size_t i = 0; i < roster->count; i++) {
		struct sender *sender = roster->senders[i];
		size_t place = count;

		if (!sender->waits)
			continue;
		for (count++; place > 0 && goes_before(sender, queue[place - 1]); place--)
			queue[place] = queue[place - 1];
		queue[place] = sender;
	}
	for (size_t i = 0; i < count; i++) {
		struct mixer *mixer = roster->mixers[queue[i]->layer];
		uint64_t again_ms = mixer_promote(mixer, queue[i], now_ms);

		next_ms = MIN(next_ms, again_ms);
		if (queue[i]->due_ms == MOMENT_NEVER)
			mixer_show(mixer, queue[i], now_ms);
	}
	return next_ms;
}

uint64_t roster_tick(struct roster *roster, uint64_t now_ms)
{
	uint64_t next_ms = tick_senders(roster, now_ms);
	uint64_t turn_ms = promote_senders(roster, now_ms);

	for (size_t i = 0; i < INPUT_MAX_LAYERS; i++) {
		uint64_t dark_ms =
			roster->mixers[i] ? mixer_tick(roster->mixers[i], now_ms) : MOMENT_NEVER;

		next_ms = MIN(next_ms, dark_ms);
	}
	return MIN(next_ms, turn_ms);
}

uint64_t roster_frames(const struct roster *roster)
{
	uint64_t frames = 0;

	for (size_t i = 0; i < INPUT_MAX_LAYERS; i++)
		frames += roster->mixers[i] ? mixer_frames(roster->mixers[i]) : 0;
	return frames;
}
