/*
 * When to write a document that people change now and then, and scripts every second. The first
 * kind of change is written at once, and the second about once a minute, to spare an SD card.
 */
#pragma once

#include <stdint.h>

enum {
	PACE_PERIOD_MS = 60000, /* earns one write */
	PACE_SAVED_WRITES = 20, /* can be saved up */
	PACE_HASTY_WRITES = 2,  /* of those may go on changes that follow each other closely */
	PACE_CALM_MS = 2000,    /* between two changes that do not */
};

/* Start it zeroed. Times are moment.ms. */
struct pace {
	uint64_t repaid_ms; /* when all writes so far have been earned back */
	uint64_t calm_ms;   /* when the last change is PACE_CALM_MS old */
};

/* Returns when to write this change, unless another comes before: @now_ms or later. */
uint64_t pace_note_change(struct pace *pace, uint64_t now_ms);
void pace_note_write(struct pace *pace, uint64_t now_ms);
