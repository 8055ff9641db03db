/*
 * Keeps the slow part of setting a text off the loop. Within an attempt, a text whose glyphs would
 * take long to render fails, and leaves an order for them. The orders are filled on another thread,
 * and the next attempt finds the glyphs ready. So a text is refused or shown whole, as ever.
 */
#pragma once

#include <sys/queue.h>

#include "daemon/base/problem.h"

struct characters;
struct fonts;
struct glyphs;
struct typeface;

/* Start it zeroed. While it runs, it keeps the loop running and must stay where it is. */
struct font_errand {
	SLIST_HEAD(, glyph_order) orders;
	unsigned unfilled, rounds;
	void (*again)(struct font_errand *errand);
};

/* These two go round one attempt, which must do nothing but build layers with @fonts. */
void font_errand_open(struct font_errand *errand, struct fonts *fonts);
void font_errand_close(struct fonts *fonts);
/* Whether the last attempt left orders. If so, its failure means nothing. */
bool font_errand_is_needed(const struct font_errand *errand);
/* Fills those orders, and then calls @again, which may free the errand. */
void font_errand_run(struct font_errand *errand, void (*again)(struct font_errand *errand));
/* For one that does not run. It may be used again. */
void font_errand_clear(struct font_errand *errand);

/* For glyphs_get(): a new reference, or NULL with a @problem. */
struct glyphs *font_errand_fetch(struct font_errand *errand, const struct typeface *typeface,
				 const struct characters *wanted, struct problem *problem);
