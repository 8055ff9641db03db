#include "daemon/content/text/errand.h"

#include "daemon/base/limits.h"
#include "daemon/base/memory.h"
#include "daemon/content/text/glyphs.h"
#include "daemon/content/text/loader.h"

enum {
	/* Each gets at least one layer further, unless live values keep changing the text. */
	MOST_ROUNDS = 2 * LIMIT_LAYERS,
};

struct glyph_order {
	struct queued_job job;
	struct font_errand *errand;
	struct typeface typeface;
	struct characters wanted; /* only the codes */
	bool is_filled;
	struct glyphs *glyphs; /* or NULL, with a problem */
	struct problem problem;
	SLIST_ENTRY(glyph_order) link;
};

void font_errand_open(struct font_errand *errand, struct fonts *fonts)
{
	fonts->errand = fonts->loader && errand->rounds < MOST_ROUNDS ? errand : NULL;
}

void font_errand_close(struct fonts *fonts)
{
	fonts->errand = NULL;
}

bool font_errand_is_needed(const struct font_errand *errand)
{
	return errand->unfilled > 0;
}

static void render(struct queued_job *job)
{
	struct glyph_order *order = CONTAINER_OF(job, struct glyph_order, job);

	order->glyphs = glyphs_render(&order->typeface, &order->wanted, &order->problem);
}

static void on_rendered(struct queued_job *job)
{
	struct glyph_order *order = CONTAINER_OF(job, struct glyph_order, job);
	struct font_errand *errand = order->errand;

	order->glyphs = glyphs_admit(order->glyphs, &order->problem);
	order->is_filled = true;
	if (--errand->unfilled == 0)
		errand->again(errand);
}

void font_errand_run(struct font_errand *errand, void (*again)(struct font_errand *errand))
{
	struct glyph_order *order;

	errand->again = again;
	errand->rounds++;
	SLIST_FOREACH(order, &errand->orders, link) {
		struct fonts *fonts = order->typeface.font->fonts;

		if (order->is_filled)
			continue;
		fonts_read_sheets(fonts);
		job_queue_push(&fonts->loader->orders, &order->job);
	}
}

void font_errand_clear(struct font_errand *errand)
{
	for (struct glyph_order *order = SLIST_FIRST(&errand->orders), *next; order; order = next) {
		next = SLIST_NEXT(order, link);
		glyphs_unref(order->glyphs);
		fonts_free(order->typeface.font->fonts);
		characters_free(&order->wanted);
		free(order);
	}
	*errand = (struct font_errand){ 0 };
}

static void add_order(struct font_errand *errand, const struct typeface *typeface,
		      const struct characters *wanted)
{
	struct glyph_order *order = memory_new(1, sizeof(*order));

	*order = (struct glyph_order){ { render, on_rendered }, errand, *typeface };
	order->wanted.codes = memory_copy(wanted->codes, wanted->count * sizeof(*wanted->codes));
	order->wanted.count = wanted->count;
	/* A reload may let go of the fonts meanwhile. */
	typeface->font->fonts->references++;
	SLIST_INSERT_HEAD(&errand->orders, order, link);
	errand->unfilled++;
}

/* A typeface gets one order a round, since its glyphs will often do for the other texts too. */
struct glyphs *font_errand_fetch(struct font_errand *errand, const struct typeface *typeface,
				 const struct characters *wanted, struct problem *problem)
{
	const struct glyph_order *order, *lacking = NULL;

	SLIST_FOREACH(order, &errand->orders, link) {
		if (!typeface_equals(&order->typeface, typeface))
			continue;
		if (!order->glyphs)
			lacking = order;
		else if (glyphs_have_all(order->glyphs, wanted))
			return glyphs_ref(order->glyphs);
	}
	if (!lacking)
		add_order(errand, typeface, wanted);
	if (lacking && lacking->is_filled)
		*problem = lacking->problem;
	else
		problem_describe(problem, PROBLEM_UNAVAILABLE, "its glyphs are not rendered yet");
	return NULL;
}
