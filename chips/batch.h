/*
 * Messages to one chip, sent in order in as few transfers as the controller takes. After an error
 * nothing more is sent until batch_finish() has reported it, so callers need no check at each step.
 */
#pragma once

#include "chips/bus.h"

/* Starts as zeros but for the bus and the address. */
struct batch {
	struct bus *bus;
	uint8_t address;
	int error;
	size_t message_count, byte_count;
	struct bus_message messages[BUS_MAX_MESSAGES];
	uint8_t bytes[BUS_MAX_TRANSFER_BYTES];
};

/* Queues one message: @lead, a register number or an instruction, then a copy of @data. */
void batch_write(struct batch *batch, uint8_t lead, const uint8_t *data, size_t length);
/* The same in a transfer of its own, at once. */
void batch_write_alone(struct batch *batch, uint8_t lead, const uint8_t *data, size_t length);
/* Sends what is queued, then reads a register. 0 after an error. */
uint8_t batch_read(struct batch *batch, uint8_t reg);
/* The same for @count registers in a row. */
void batch_read_block(struct batch *batch, uint8_t reg, uint8_t *values, size_t count);
/* Sends what is queued, then lets time pass. */
void batch_wait_us(struct batch *batch, unsigned microseconds);
/* Sends what is queued. Returns 0 or the first error, and starts anew. */
int batch_finish(struct batch *batch);
