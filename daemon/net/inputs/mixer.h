/*
 * Decides which sender holds each part of an input's picture, and when a frame is complete.
 * protocol.h explains parts.
 */
#pragma once

#include "daemon/net/inputs/sender.h"
#include "daemon/net/inputs/staging.h"

/* Where pictures go. @layer counts an input's layers from 0. */
struct screen {
	/* Returns false if the layer cannot be shown. @sender is NULL if it has just left. */
	bool (*show)(void *context, size_t layer, const uint8_t *pixels, enum pixel_format format,
		     const struct sender *sender);
	void (*hide)(void *context, size_t layer);
	void *context;
};

struct mixer;

/* @config must outlive the mixer. */
struct mixer *mixer_new(const struct input_config *config, struct screen screen);
void mixer_free(struct mixer *mixer);

/*
 * Drafts the levels that @sender has just sent, unless another sender holds their part and has at
 * least the same priority. Shows the frame if that completes it.
 */
enum drop mixer_take(struct mixer *mixer, struct sender *sender, const struct packet *packet,
		     uint64_t now_ms);
/* Shows what @sender has drafted. */
enum drop mixer_commit(struct mixer *mixer, struct sender *sender, uint64_t now_ms);
/* Like mixer_commit(), and makes the sender's later levels wait for its next sync. */
enum drop mixer_sync(struct mixer *mixer, struct sender *sender, uint64_t now_ms);

const struct sender *mixer_holder(const struct mixer *mixer, size_t part);
/* Makes @heir the holder of @part, keeping the part's pixels. */
void mixer_hand_over(struct mixer *mixer, size_t part, const struct sender *heir);
/* Frees @part. It goes dark in the first mixer_tick() from @dark_ms on, unless taken before. */
void mixer_release(struct mixer *mixer, size_t part, uint64_t dark_ms);
/* Returns when it is next needed, or MOMENT_NEVER. */
uint64_t mixer_tick(struct mixer *mixer, uint64_t now_ms);

uint64_t mixer_frames(const struct mixer *mixer);
