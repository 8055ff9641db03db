/* A receiver on a 4x1 canvas, with a screen and a clock of its own, and packets to give it. */
#pragma once

#include "daemon/base/moment.h"
#include "daemon/net/inputs/receiver.h"
#include "tests/unit/quoted.h"

struct datagram {
	uint8_t bytes[700];
	size_t length;
};

struct rig {
	struct input_configs configs;
	struct receiver *receiver;
	uint64_t now_ms;
	struct peer peer; /* of the next packets */
	/* Levels are letters, so a layer reads as a text: '.' is 0, and "" no layer. */
	char layers[INPUT_MAX_LAYERS][16];
	unsigned shows;
	struct datagram replies[4];
	size_t reply_count;
};

/* @inputs is the configuration's key, with ' for ". */
bool read_inputs(struct input_configs *configs, const char *inputs, struct problem *problem);
struct peer peer_at(const char *address);

void rig_start(struct rig *rig, const char *inputs);
void rig_stop(struct rig *rig);
void rig_send(struct rig *rig, struct datagram datagram);
/* Ticks only when the receiver has asked for it. */
void rig_wait(struct rig *rig, uint64_t ms);
json_int_t rig_dropped(const struct rig *rig, const char *reason);
size_t rig_senders(const struct rig *rig);

#define assert_shows(rig, text) assert_string_equal((rig)->layers[0], text)
#define BYTES(text) datagram_of(text, sizeof(text) - 1)

struct sacn {
	uint8_t source, priority, sequence, options, sync_universe;
};

struct datagram datagram_of(const char *bytes, size_t length);
struct datagram with_byte(struct datagram datagram, size_t offset, uint8_t value);
struct datagram ddp(uint8_t flags, uint8_t type, uint32_t offset, const char *levels);
struct datagram sacn(struct sacn header, uint8_t universe, const char *levels);
struct datagram sacn_sync(uint8_t source, uint8_t universe);
struct datagram artnet(uint8_t sequence, uint8_t universe, const char *levels);
