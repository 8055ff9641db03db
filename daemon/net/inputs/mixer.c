#include "daemon/net/inputs/mixer.h"

#include <sys/param.h>

#include "daemon/base/memory.h"
#include "daemon/base/moment.h"

enum {
	GATHER_MS = 25, /* how long universes wait for the rest of their frame */
};

struct part {
	const struct sender *holder;
	uint8_t priority;
	bool drafted;     /* has levels that are not shown yet */
	bool lit;         /* is being shown, which keeps its layer on the canvas */
	uint64_t dark_ms; /* when it goes dark, if it is lit and has no holder */
};

struct mixer {
	const struct input_config *config;
	struct screen screen;
	struct staging staging;
	uint64_t frames;
	struct part parts[];
};

struct mixer *mixer_new(const struct input_config *config, struct screen screen)
{
	struct mixer *mixer =
		memory_new(1, sizeof(*mixer) + config->part_count * sizeof(struct part));

	mixer->config = config;
	mixer->screen = screen;
	mixer->staging.config = config;
	return mixer;
}

void mixer_free(struct mixer *mixer)
{
	for (size_t i = 0; i < INPUT_MAX_LAYERS; i++)
		staging_buffer_clear(&mixer->staging.items[i]);
	free(mixer);
}

/* Returns false if the layer cannot be shown. */
static bool publish_buffer(struct mixer *mixer, size_t index)
{
	struct staging_buffer *buffer = &mixer->staging.items[index];
	const struct screen *screen = &mixer->screen;
	const struct sender *holder = NULL;
	bool lit = false;

	for (size_t i = 0; i < mixer->config->part_count && !(holder && lit); i++) {
		if (input_config_layer_of(mixer->config, i) == index) {
			holder = holder ? holder : mixer->parts[i].holder;
			lit |= mixer->parts[i].lit;
		}
	}
	buffer->changed = false;
	if (lit)
		return screen->show(screen->context, index, buffer->pixels,
				    staging_buffer_format(buffer), holder);
	screen->hide(screen->context, index);
	if (!holder)
		staging_buffer_clear(buffer);
	return true;
}

static bool publish(struct mixer *mixer)
{
	bool shown = true;

	for (size_t i = 0; i < INPUT_MAX_LAYERS; i++) {
		if (mixer->staging.items[i].changed)
			shown &= publish_buffer(mixer, i);
	}
	return shown;
}

enum drop mixer_commit(struct mixer *mixer, struct sender *sender, uint64_t now_ms)
{
	bool any = false;

	sender->due_ms = MOMENT_NEVER;
	for (size_t i = 0; i < mixer->config->part_count; i++) {
		struct part *part = &mixer->parts[i];

		if (part->holder != sender || !part->drafted)
			continue;
		staging_commit(&mixer->staging, i);
		part->drafted = false;
		part->lit = true;
		any = true;
	}
	if (!any)
		return DROP_NONE;
	if (!publish(mixer))
		return DROP_NO_LAYER;
	mixer->frames++;
	rate_count(&sender->frames, now_ms);
	return DROP_NONE;
}

enum drop mixer_sync(struct mixer *mixer, struct sender *sender, uint64_t now_ms)
{
	sender->synced_until_ms = now_ms + mixer->config->protocol->sync_ms;
	return mixer_commit(mixer, sender, now_ms);
}

static bool win_part(struct mixer *mixer, const struct sender *sender, const struct packet *packet,
		     uint64_t now_ms)
{
	struct part *part = &mixer->parts[packet->part];

	if (part->holder != sender) {
		if (part->holder && part->holder->claims[packet->part].until_ms > now_ms &&
		    part->priority >= packet->priority)
			return false;
		staging_blank_draft(&mixer->staging, packet->part);
		part->holder = sender;
		part->drafted = false;
	}
	part->priority = packet->priority;
	return true;
}

/*
 * Whether @part is the last that @sender sends. Before its first frame that is unknown, so all the
 * later universes are expected.
 */
static bool ends_frame(const struct mixer *mixer, const struct sender *sender, size_t part)
{
	if (mixer->config->protocol->parts != PARTS_UNIVERSES)
		return true;
	for (size_t i = part + 1; i < mixer->config->part_count; i++) {
		if (mixer->parts[i].holder == sender || sender->frames.total == 0)
			return false;
	}
	return true;
}

enum drop mixer_take(struct mixer *mixer, struct sender *sender, const struct packet *packet,
		     uint64_t now_ms)
{
	struct part *part = &mixer->parts[packet->part];
	bool synced = sender->synced_until_ms > now_ms;

	if (!win_part(mixer, sender, packet, now_ms))
		return DROP_OUTRANKED;
	/* A universe that comes again starts the next frame. */
	if (part->drafted && !synced)
		mixer_commit(mixer, sender, now_ms);
	staging_draft(&mixer->staging, packet);
	part->drafted = true;

	if (packet->pushes)
		return mixer_sync(mixer, sender, now_ms);
	if (!synced && ends_frame(mixer, sender, packet->part))
		return mixer_commit(mixer, sender, now_ms);
	sender->due_ms = synced ? sender->synced_until_ms : now_ms + GATHER_MS;
	return DROP_NONE;
}

const struct sender *mixer_holder(const struct mixer *mixer, size_t part)
{
	return mixer->parts[part].holder;
}

void mixer_hand_over(struct mixer *mixer, size_t part, const struct sender *heir)
{
	mixer->parts[part].holder = heir;
}

void mixer_release(struct mixer *mixer, size_t part, uint64_t dark_ms)
{
	mixer->parts[part] = (struct part){ .lit = mixer->parts[part].lit, .dark_ms = dark_ms };
}

uint64_t mixer_tick(struct mixer *mixer, uint64_t now_ms)
{
	uint64_t next_ms = MOMENT_NEVER;

	for (size_t i = 0; i < mixer->config->part_count; i++) {
		struct part *part = &mixer->parts[i];

		if (part->holder || !part->lit)
			continue;
		if (part->dark_ms > now_ms) {
			next_ms = MIN(next_ms, part->dark_ms);
			continue;
		}
		part->lit = false;
		staging_blank_draft(&mixer->staging, i);
		staging_commit(&mixer->staging, i);
	}
	publish(mixer);
	return next_ms;
}

uint64_t mixer_frames(const struct mixer *mixer)
{
	return mixer->frames;
}
