#include "daemon/net/inputs/mixer.h"

#include <sys/param.h>

#include "daemon/base/memory.h"
#include "daemon/base/moment.h"

struct part {
	struct sender *holder;
	uint64_t free_ms; /* when its holder gives way */
	uint64_t dark_ms; /* when it goes dark, if it is lit and has no holder */
	bool lit;         /* is being shown, which keeps the layer on the canvas */
};

struct mixer {
	const struct input_config *config;
	struct screen screen;
	size_t layer;
	struct levels shown;
	uint8_t *rgb; /* made from @shown, if that is RGBW */
	size_t lit_count;
	uint64_t dark_ms; /* no part goes dark before this */
	uint64_t frames;
	struct part parts[];
};

struct mixer *mixer_new(const struct input_config *config, struct screen screen, size_t layer)
{
	struct mixer *mixer =
		memory_new(1, sizeof(*mixer) + config->part_count * sizeof(struct part));

	mixer->config = config;
	mixer->screen = screen;
	mixer->layer = layer;
	mixer->dark_ms = MOMENT_NEVER;
	return mixer;
}

void mixer_free(struct mixer *mixer)
{
	if (!mixer)
		return;
	levels_clear(&mixer->shown);
	free(mixer->rgb);
	free(mixer);
}

static bool is_on_screen(const struct mixer *mixer)
{
	return mixer->screen.shows(mixer->screen.context, mixer->layer);
}

/* Returns false if the layer cannot be shown. */
static bool publish(struct mixer *mixer, const struct sender *sender)
{
	const struct screen *screen = &mixer->screen;
	const struct levels *shown = &mixer->shown;

	if (shown->channels != CHANNELS_RGBW)
		return screen->show(screen->context, mixer->layer, shown->bytes,
				    (enum pixel_format)shown->channels, sender);
	if (!mixer->rgb)
		mixer->rgb = memory_new(mixer->config->pixel_count, PIXEL_RGB);
	levels_add_white(shown, mixer->config->pixel_count, mixer->rgb);
	return screen->show(screen->context, mixer->layer, mixer->rgb, PIXEL_RGB, sender);
}

static void light(struct mixer *mixer, size_t index, const struct levels *source)
{
	levels_copy_part(&mixer->shown, mixer->config, source, index);
	mixer->lit_count += !mixer->parts[index].lit;
	mixer->parts[index].lit = true;
}

static void darken(struct mixer *mixer, size_t index)
{
	levels_blank_part(&mixer->shown, mixer->config, index);
	mixer->lit_count--;
	mixer->parts[index].lit = false;
}

static void set_holder(struct part *part, struct sender *sender)
{
	if (part->holder)
		part->holder->parts_held--;
	if (sender)
		sender->parts_held++;
	part->holder = sender;
}

void mixer_adopt(struct mixer *mixer, const struct mixer *old)
{
	if (old->lit_count == 0 || !is_on_screen(old))
		return;
	for (size_t i = 0; i < mixer->config->part_count; i++) {
		mixer->parts[i].dark_ms = MOMENT_NEVER;
		if (old->parts[i].lit)
			light(mixer, i, &old->shown);
	}
	publish(mixer, NULL);
}

/*
 * A layer that was deleted comes back with the next frame. It does so without the old pictures of
 * others, and without the sender's own if that had left.
 */
static void forget_leftovers(struct mixer *mixer, struct sender *sender, uint64_t now_ms)
{
	for (size_t i = 0; i < mixer->config->part_count; i++) {
		const struct sender *holder = mixer->parts[i].holder;
		bool is_old =
			holder == sender
				? sender->leaves_ms <= now_ms
				: !holder || sender_has_finished(holder, mixer->config, now_ms);

		if (is_old && holder == sender)
			levels_blank_part(&sender->draft, mixer->config, i);
		if (is_old && mixer->parts[i].lit)
			darken(mixer, i);
	}
}

/* A script has a new port for each picture, and goes on with what it drew from the earlier ones. */
static void inherit(struct mixer *mixer, struct sender *heir, uint64_t now_ms)
{
	for (size_t i = 0; i < mixer->config->part_count; i++) {
		struct part *part = &mixer->parts[i];

		if (!part->holder || !peer_shares_host(&part->holder->peer, &heir->peer) ||
		    !sender_has_finished(part->holder, mixer->config, now_ms))
			continue;
		part->holder->claims[i] = (struct claim){ 0 };
		part->free_ms = MIN(part->free_ms, now_ms);
		set_holder(part, heir);
	}
}

void mixer_admit(struct mixer *mixer, struct sender *sender, uint64_t now_ms)
{
	if (mixer->lit_count > 0 && !is_on_screen(mixer))
		forget_leftovers(mixer, sender, now_ms);
	if (sender->packets == 0 && mixer->config->protocol->is_scripted)
		inherit(mixer, sender, now_ms);
}

static bool is_free(const struct part *part, uint64_t now_ms)
{
	return !part->holder || part->holder->closed || part->free_ms <= now_ms;
}

static void take(struct mixer *mixer, struct sender *sender, size_t index, uint64_t now_ms)
{
	struct part *part = &mixer->parts[index];
	struct sender *loser = part->holder;

	/* One that has lost to a higher priority has the part again as soon as that ends. */
	if (loser && loser != sender) {
		loser->claims[index].unshown = !is_free(part, now_ms);
		loser->waits |= loser->claims[index].unshown;
	}
	set_holder(part, sender);
	part->free_ms = sender->claims[index].until_ms;
}

static bool claim_part(struct mixer *mixer, struct sender *sender, const struct packet *packet,
		       size_t index, uint64_t now_ms)
{
	const struct part *part = &mixer->parts[index];

	sender->claims[index] = (struct claim){ now_ms + mixer->config->yield_ms, packet->sequence,
						packet->priority, .unshown = true };
	if (part->holder != sender && !is_free(part, now_ms) &&
	    part->holder->claims[index].priority >= packet->priority) {
		sender->waits = true;
		return false;
	}
	take(mixer, sender, index, now_ms);
	return true;
}

enum drop mixer_claim(struct mixer *mixer, struct sender *sender, const struct packet *packet,
		      uint64_t now_ms)
{
	size_t width = (size_t)mixer->config->properties.width;
	bool won = packet->rows == 0;

	for (size_t row = 0; row < packet->rows; row++) {
		for (size_t column = 0; column < packet->columns; column++)
			won |= claim_part(mixer, sender, packet,
					  packet->part + row * width + column, now_ms);
	}
	return won ? DROP_NONE : DROP_OUTRANKED;
}

uint64_t mixer_promote(struct mixer *mixer, struct sender *sender, uint64_t now_ms)
{
	uint64_t next_ms = MOMENT_NEVER;

	sender->waits = false;
	for (size_t i = 0; i < mixer->config->part_count; i++) {
		const struct part *part = &mixer->parts[i];
		struct claim *claim = &sender->claims[i];
		bool is_newer = claim->until_ms >= part->free_ms;

		if (!claim->unshown || part->holder == sender)
			continue;
		if (is_newer && is_free(part, now_ms)) {
			take(mixer, sender, i, now_ms);
			continue;
		}
		if (is_newer)
			next_ms = MIN(next_ms, part->free_ms);
		claim->unshown = is_newer || claim->until_ms > now_ms;
		sender->waits |= claim->unshown;
	}
	return next_ms;
}

enum drop mixer_show(struct mixer *mixer, struct sender *sender, uint64_t now_ms)
{
	bool any = false;

	for (size_t i = 0; i < mixer->config->part_count && sender->parts_held > 0; i++) {
		if (mixer->parts[i].holder != sender || !sender->claims[i].unshown)
			continue;
		light(mixer, i, &sender->draft);
		sender->claims[i].unshown = false;
		/* The parts of one frame come free together, so that a handover does not tear. */
		mixer->parts[i].free_ms = sender->heard_ms + mixer->config->yield_ms;
		any = true;
	}
	if (!any)
		return DROP_NONE;
	if (!publish(mixer, sender))
		return DROP_NO_LAYER;
	mixer->frames++;
	rate_count(&sender->frames, now_ms);
	return DROP_NONE;
}

void mixer_release(struct mixer *mixer, struct sender *sender, size_t index, uint64_t now_ms,
		   uint64_t dark_ms)
{
	struct part *part = &mixer->parts[index];

	sender->claims[index] = (struct claim){ 0 };
	if (part->holder != sender)
		return;
	set_holder(part, NULL);
	part->free_ms = MIN(part->free_ms, now_ms);
	part->dark_ms = mixer->config->hold ? MOMENT_NEVER : dark_ms;
	mixer->dark_ms = MIN(mixer->dark_ms, part->dark_ms);
}

uint64_t mixer_tick(struct mixer *mixer, uint64_t now_ms)
{
	size_t lit_before = mixer->lit_count;

	if (mixer->dark_ms > now_ms)
		return mixer->dark_ms;
	mixer->dark_ms = MOMENT_NEVER;
	for (size_t i = 0; i < mixer->config->part_count; i++) {
		const struct part *part = &mixer->parts[i];

		if (part->holder || !part->lit)
			continue;
		if (part->dark_ms > now_ms)
			mixer->dark_ms = MIN(mixer->dark_ms, part->dark_ms);
		else
			darken(mixer, i);
	}
	if (mixer->lit_count == 0) {
		mixer->screen.hide(mixer->screen.context, mixer->layer);
		levels_clear(&mixer->shown);
	} else if (mixer->lit_count < lit_before && is_on_screen(mixer)) {
		publish(mixer, NULL);
	}
	return mixer->dark_ms;
}

uint64_t mixer_frames(const struct mixer *mixer)
{
	return mixer->frames;
}
