/* An input's senders and their layers: who comes, whose turn it is, and who has left. */
#pragma once

#include "daemon/net/inputs/mixer.h"

enum {
	ROSTER_MAX_SENDERS = 32,
};

/* To start, set @config and @screen and leave the rest zero. */
struct roster {
	const struct input_config *config;
	struct screen screen;
	struct mixer *mixers[INPUT_MAX_LAYERS];     /* NULL for a layer that was never sent to */
	struct sender *senders[ROSTER_MAX_SENDERS]; /* oldest first */
	size_t count;
};

void roster_clear(struct roster *roster);
/* With `hold`, goes on showing the pictures of @old, which it replaces, if the layers are alike. */
void roster_succeed(struct roster *roster, const struct roster *old);
struct mixer *roster_mixer(struct roster *roster, size_t layer);

struct sender *roster_find(const struct roster *roster, const struct packet *packet,
			   const struct peer *peer);
/* NULL if there is no room. */
struct sender *roster_add(struct roster *roster, const struct packet *packet,
			  const struct peer *peer, uint64_t now_ms);
/* The sender's picture stays for as long as it would have. */
void roster_remove(struct roster *roster, struct sender *sender, uint64_t now_ms);
/* Shows what @sender has drafted, where it may. */
enum drop roster_end_frame(struct roster *roster, struct sender *sender, uint64_t now_ms);
/* Does what is due. Returns when it is next needed, or MOMENT_NEVER. */
uint64_t roster_tick(struct roster *roster, uint64_t now_ms);

uint64_t roster_frames(const struct roster *roster);
