/*
 * One layer of an input: who holds each part (see protocol.h), and what is shown.
 *
 * A sender holds a part while it sends it. After config.yield_ms of silence, the part goes to a
 * sender that has sent it since, or to the next that does. A higher priority does not have to wait.
 */
#pragma once

#include "daemon/net/inputs/sender.h"

/* Where pictures go. @layer counts an input's layers from 0. */
struct screen {
	/* Returns false if the layer cannot be shown. @sender is NULL if it brings no new frame. */
	bool (*show)(void *context, size_t layer, const uint8_t *pixels, enum pixel_format format,
		     const struct sender *sender);
	void (*hide)(void *context, size_t layer);
	/* False too once somebody has deleted the layer, or its ttl has passed. */
	bool (*shows)(void *context, size_t layer);
	void *context;
};

struct mixer;

/* @config must outlive the mixer, and a sender its last part. */
struct mixer *mixer_new(const struct input_config *config, struct screen screen, size_t layer);
/* Takes NULL. */
void mixer_free(struct mixer *mixer);
/* Shows the picture of @old, which has the same parts, as one whose senders have gone. */
void mixer_adopt(struct mixer *mixer, const struct mixer *old);

/* Call this before @sender is heard. It settles what becomes of old pictures. */
void mixer_admit(struct mixer *mixer, struct sender *sender, uint64_t now_ms);
/* Claims the parts that @sender has just sent. DROP_OUTRANKED if others hold them all. */
enum drop mixer_claim(struct mixer *mixer, struct sender *sender, const struct packet *packet,
		      uint64_t now_ms);
/* Shows @sender's draft in the parts that it holds. */
enum drop mixer_show(struct mixer *mixer, struct sender *sender, uint64_t now_ms);
/* Gives @sender the parts that it has waited for long enough. Returns when to try again. */
uint64_t mixer_promote(struct mixer *mixer, struct sender *sender, uint64_t now_ms);
/* Ends @sender's claim. Without `hold`, a part that it held goes dark at @dark_ms unless taken. */
void mixer_release(struct mixer *mixer, struct sender *sender, size_t index, uint64_t now_ms,
		   uint64_t dark_ms);
/* Darkens the parts whose time has come. Returns when it is next needed, or MOMENT_NEVER. */
uint64_t mixer_tick(struct mixer *mixer, uint64_t now_ms);

uint64_t mixer_frames(const struct mixer *mixer);
