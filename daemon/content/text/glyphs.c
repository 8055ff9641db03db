#include "daemon/content/text/glyphs.h"

#include <string.h>
#include <sys/param.h>

#include "daemon/base/memory.h"
#include "daemon/content/text/errand.h"
#include "daemon/content/text/glyph_source.h"
#include "daemon/content/text/loader.h"

enum {
	MAX_MEGABYTES = 2,
	MAX_MEGABYTES_IN_ALL = 6,
	GLYPH_OVERHEAD_BYTES = sizeof(struct glyph) + 24, /* with what malloc() adds */
	SMALL_SET_BYTES = 48 << 10, /* such a set is never refused, and is kept for later texts */
	ASCII_COUNT = '~' - ' ' + 1,
	MOST_QUICK_CODES = 100, /* beyond ASCII, that a drawn font renders in no time */
};

static int compare_codes(const void *a, const void *b)
{
	uint32_t first = *(const uint32_t *)a, second = *(const uint32_t *)b;

	return (first > second) - (first < second);
}

/* A glyph starts with its code. */
static const struct glyph *look_up(const struct glyphs *glyphs, uint32_t code)
{
	return bsearch(&code, glyphs->all, glyphs->count, sizeof(struct glyph), compare_codes);
}

const struct glyph *glyphs_find(const struct glyphs *glyphs, uint32_t code)
{
	const struct glyph *glyph = look_up(glyphs, code);

	return glyph ? glyph : &glyphs->box;
}

bool glyphs_have_all(const struct glyphs *glyphs, const struct characters *wanted)
{
	for (size_t i = 0; i < wanted->count; i++) {
		if (wanted->codes[i] != '\n' && !look_up(glyphs, wanted->codes[i]))
			return false;
	}
	return true;
}

/* The place of a recent set of @typeface that has all of @wanted, or RECENT_GLYPH_SETS. */
static size_t find_recent(const struct typeface *typeface, const struct characters *wanted)
{
	struct glyphs **recent = typeface->font->fonts->recent;
	size_t place = 0;

	while (place < RECENT_GLYPH_SETS &&
	       !(recent[place] && typeface_equals(&recent[place]->typeface, typeface) &&
		 glyphs_have_all(recent[place], wanted)))
		place++;
	return place;
}

/* Puts @glyphs first among the recent sets, and lets go of the one at @place. */
static void remember(struct glyphs *glyphs, size_t place)
{
	struct glyphs **recent = glyphs->typeface.font->fonts->recent;

	glyphs_ref(glyphs);
	glyphs_unref(recent[place]);
	memmove(recent + 1, recent, place * sizeof(void *));
	recent[0] = glyphs;
}

/*
 * Lists the codes to load, in order and once each; the caller frees the list. The glyphs of a
 * bitmap font are small, so its ASCII is added for later texts.
 */
static uint32_t *list_codes(const struct glyph_source *source, const struct characters *wanted,
			    size_t *count)
{
	uint32_t *codes = memory_new(wanted->count + ASCII_COUNT, sizeof(*codes));
	size_t listed = 0;

	for (uint32_t code = ' '; code <= '~' && !source->typeface->font->scalable; code++) {
		if (!source->face.ft || FT_Get_Char_Index(source->face.ft, code))
			codes[listed++] = code;
	}
	for (size_t i = 0; i < wanted->count; i++) {
		if (wanted->codes[i] != '\n')
			codes[listed++] = wanted->codes[i];
	}
	qsort(codes, listed, sizeof(*codes), compare_codes);
	*count = 0;
	for (size_t i = 0; i < listed; i++) {
		if (i == 0 || codes[i] != codes[*count - 1])
			codes[(*count)++] = codes[i];
	}
	return codes;
}

static void count_bytes(struct glyphs *glyphs, size_t gained, size_t lost)
{
	glyphs->bytes += gained - lost;
	glyphs->typeface.font->fonts->glyph_bytes += gained - lost;
}

static bool check_limits(const struct glyphs *glyphs, struct problem *problem)
{
	if (glyphs->bytes > (size_t)MAX_MEGABYTES << 20)
		return problem_set(problem, PROBLEM_INVALID,
				   "the glyphs of this text take more than %d MB; use a "
				   "smaller size, or fewer different characters",
				   MAX_MEGABYTES);
	if (glyphs->bytes > SMALL_SET_BYTES &&
	    glyphs->typeface.font->fonts->glyph_bytes > (size_t)MAX_MEGABYTES_IN_ALL << 20)
		return problem_set(problem, PROBLEM_INVALID,
				   "the glyphs of all texts take more than %d MB; use a smaller "
				   "size, or delete a text",
				   MAX_MEGABYTES_IN_ALL);
	return true;
}

/* What the limits leave for the awaited glyphs. */
static size_t bytes_left(const struct glyphs *glyphs)
{
	size_t in_all = glyphs->typeface.font->fonts->glyph_bytes;
	size_t most = (size_t)MAX_MEGABYTES_IN_ALL << 20;

	return MAX(MIN(most - MIN(in_all, most), ((size_t)MAX_MEGABYTES << 20) - glyphs->bytes),
		   SMALL_SET_BYTES);
}

/* It stops once it is over the limit of a set. */
static struct glyphs *load_all(const struct glyph_source *source, const struct characters *wanted)
{
	struct glyphs *glyphs = glyphs_ref(memory_new(1, sizeof(*glyphs)));
	size_t count;
	uint32_t *codes = list_codes(source, wanted, &count);

	glyphs->typeface = *source->typeface;
	glyphs->line = source->line;
	glyphs->all = memory_new(count + 1, sizeof(*glyphs->all));
	/* In a drawn font, an outline would be the digit 0. */
	glyph_draw_box(&glyphs->box, &source->line, source->typeface->scale,
		       !source->typeface->font->path);
	while (glyphs->count < count && glyphs->bytes <= (size_t)MAX_MEGABYTES << 20) {
		struct glyph *glyph = &glyphs->all[glyphs->count];

		*glyph = glyph_source_load(source, codes[glyphs->count++]);
		glyphs->bytes += glyph_bytes(glyph) + GLYPH_OVERHEAD_BYTES;
	}
	free(codes);
	return glyphs;
}

struct glyphs *glyphs_render(const struct typeface *typeface, const struct characters *wanted,
			     struct problem *problem)
{
	struct glyph_source source;

	if (!glyph_source_open(&source, typeface, problem))
		return NULL;

	struct glyphs *glyphs = load_all(&source, wanted);

	glyph_source_close(&source);
	return glyphs;
}

/* A text that changes keeps most of its characters, which must not blink while the rest load. */
static void borrow_known(struct glyphs *glyphs, struct glyph *glyph)
{
	size_t place =
		find_recent(&glyphs->typeface, &(struct characters){ &glyph->code, .count = 1 });
	const struct glyph *known =
		place < RECENT_GLYPH_SETS
			? look_up(glyphs->typeface.font->fonts->recent[place], glyph->code)
			: NULL;

	if (!known || known->is_awaited)
		return;
	count_bytes(glyphs, glyph_bytes(known), glyph_bytes(glyph));
	glyph_clear(glyph);
	*glyph = glyph_copy(known);
}

struct glyphs *glyphs_admit(struct glyphs *glyphs, struct problem *problem)
{
	if (!glyphs)
		return NULL;

	struct fonts *fonts = glyphs->typeface.font->fonts;

	fonts->glyph_bytes += glyphs->bytes;
	for (struct glyph *glyph = glyphs->all; glyph < glyphs->all + glyphs->count; glyph++) {
		if (glyph->is_awaited)
			borrow_known(glyphs, glyph);
		glyphs->awaited += glyph->is_awaited;
	}
	if (!check_limits(glyphs, problem)) {
		glyphs_unref(glyphs);
		return NULL;
	}
	if (glyphs->bytes <= SMALL_SET_BYTES)
		remember(glyphs, RECENT_GLYPH_SETS - 1);
	if (glyphs->awaited)
		font_loader_complete(fonts->loader, glyphs, bytes_left(glyphs));
	return glyphs;
}

static bool is_slow(const struct typeface *typeface, const struct characters *wanted)
{
	size_t count = 0;

	for (size_t i = 0; i < wanted->count; i++)
		count += wanted->codes[i] > '~';
	return typeface->font->path || count > MOST_QUICK_CODES;
}

struct glyphs *glyphs_get(const struct typeface *typeface, const struct characters *wanted,
			  struct problem *problem)
{
	struct fonts *fonts = typeface->font->fonts;
	size_t place = find_recent(typeface, wanted);
	struct glyphs *glyphs;

	if (place < RECENT_GLYPH_SETS) {
		glyphs = glyphs_ref(fonts->recent[place]);
		remember(glyphs, place);
	} else if (fonts->errand && is_slow(typeface, wanted)) {
		glyphs = font_errand_fetch(fonts->errand, typeface, wanted, problem);
	} else {
		glyphs = glyphs_admit(glyphs_render(typeface, wanted, problem), problem);
	}
	if (glyphs && glyphs->awaited)
		fonts->loader->waits++;
	return glyphs;
}

void glyphs_complete(struct glyphs *glyphs, const struct glyph *loaded)
{
	struct glyphs **recent = glyphs->typeface.font->fonts->recent;

	for (struct glyph *glyph = glyphs->all; glyph < glyphs->all + glyphs->count; glyph++) {
		if (!glyph->is_awaited)
			continue;
		count_bytes(glyphs, glyph_bytes(loaded), glyph_bytes(glyph));
		glyph_clear(glyph);
		*glyph = *loaded++;
		glyph->is_awaited = false;
	}
	glyphs->awaited = 0;
	for (size_t i = 0; i < RECENT_GLYPH_SETS && glyphs->bytes > SMALL_SET_BYTES; i++) {
		if (recent[i] == glyphs) {
			glyphs->references--; /* The loader still has one. */
			recent[i] = NULL;
		}
	}
}

struct glyphs *glyphs_ref(struct glyphs *glyphs)
{
	glyphs->references++;
	return glyphs;
}

void glyphs_unref(struct glyphs *glyphs)
{
	if (!glyphs || --glyphs->references > 0)
		return;
	count_bytes(glyphs, 0, glyphs->bytes);
	for (size_t i = 0; i < glyphs->count; i++)
		glyph_clear(&glyphs->all[i]);
	glyph_clear(&glyphs->box);
	free(glyphs->all);
	free(glyphs);
}
