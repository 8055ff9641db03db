/* Turns one input's packets into pictures. It has no I/O and no clock. */
#pragma once

#include "daemon/net/inputs/roster.h"

struct receiver;

/* @config must outlive the receiver. */
struct receiver *receiver_new(const struct input_config *config, struct screen screen);
/* Does not call the screen, so the caller must remove the layers. */
void receiver_free(struct receiver *receiver);
/* As roster_succeed(). */
void receiver_succeed(struct receiver *receiver, const struct receiver *old);

/*
 * Takes one datagram or message, whatever it holds, and counts it. @replier is used at once or not
 * at all. Returns the sync universe that its levels wait on, or 0.
 */
uint16_t receiver_take(struct receiver *receiver, const uint8_t *bytes, size_t length,
		       const struct peer *peer, struct replier replier, uint64_t now_ms);
/* Counts input that was dropped before it could reach receiver_take(). */
void receiver_count_drop(struct receiver *receiver, enum drop drop);
/* Says that the connection from @peer has ended. */
void receiver_hang_up(struct receiver *receiver, const struct peer *peer, uint64_t now_ms);
/*
 * Call this after receiver_take() or receiver_hang_up(), and again at the time that it returns,
 * unless that is MOMENT_NEVER.
 */
uint64_t receiver_tick(struct receiver *receiver, uint64_t now_ms);

/* Its entry in /status. */
json_t *receiver_describe(const struct receiver *receiver, uint64_t now_ms);
