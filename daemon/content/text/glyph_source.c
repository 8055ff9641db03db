#include "daemon/content/text/glyph_source.h"

#include <utf8proc.h>

#include "daemon/base/unicode.h"
#include "daemon/content/text/drawn_glyphs.h"

bool glyph_source_open(struct glyph_source *source, const struct typeface *typeface,
		       struct problem *problem)
{
	*source = (struct glyph_source){ typeface };
	if (!typeface->font->path) {
		source->line = drawn_measure(typeface);
		return true;
	}
	if (!face_open(&source->face, typeface->font->path, problem))
		return false;
	if (face_prepare(&source->face, typeface, &source->line))
		return true;
	face_close(&source->face);
	return problem_set(problem, PROBLEM_INVALID, "%s cannot be set in this size",
			   typeface->font->name);
}

void glyph_source_close(struct glyph_source *source)
{
	if (source->face.ft)
		face_close(&source->face);
}

/* It has no parts unless they are a letter and the marks on it. */
static struct unicode_parts split(uint32_t code, bool loosely)
{
	struct unicode_parts parts = unicode_split(code, loosely);

	for (int i = 1; i < parts.count; i++) {
		if (!character_combines(parts.codes[i]))
			parts.count = 0;
	}
	return parts;
}

static bool load_from_file(const struct glyph_source *source, struct glyph *glyph)
{
	if (!source->face.ft)
		return false;

	bool found = face_load_glyph(&source->face, glyph);

	glyph_enlarge(glyph, source->typeface->scale);
	/* A font of digits or symbols may have no space. */
	if (glyph->code == ' ' && !glyph->advance)
		glyph->advance = source->line.digit_width;
	return found || glyph->code == ' ';
}

/* A font may have a letter and its marks, but not the two as one character. */
static bool load_overstruck(const struct glyph_source *source, struct glyph *glyph)
{
	struct unicode_parts parts = split(glyph->code, false);
	struct glyph whole = { parts.codes[0] };
	bool found = parts.count > 0 && load_from_file(source, &whole);

	for (int i = 1; found && i < parts.count; i++) {
		struct glyph mark = { parts.codes[i] };

		found = load_from_file(source, &mark);
		glyph_overstrike(&whole, &mark);
		glyph_clear(&mark);
	}
	whole.code = glyph->code;
	if (!found)
		glyph_clear(&whole);
	*glyph = whole;
	return found;
}

static bool load_whole(const struct glyph_source *source, struct glyph *glyph)
{
	return load_from_file(source, glyph) ||
	       drawn_load_glyph(source->typeface, &source->line, glyph);
}

static struct glyph make_do(const struct glyph_source *source, uint32_t code)
{
	struct unicode_parts parts = split(code, true);
	struct glyph glyph = { parts.codes[0] };

	if (parts.count > 0 && load_whole(source, &glyph))
		glyph.state = GLYPH_LIKENESS;
	else
		glyph.advance = source->line.digit_width;
	glyph.code = code;
	glyph.is_awaited = true;
	return glyph;
}

struct glyph glyph_source_load(const struct glyph_source *source, uint32_t code)
{
	struct glyph glyph = { code };

	if (!load_whole(source, &glyph) && !load_overstruck(source, &glyph))
		return make_do(source, code);
	glyph.state = GLYPH_READY;
	return glyph;
}

int glyph_advance(const struct glyph *glyph, const struct line_metrics *line)
{
	if (character_combines(glyph->code))
		return 0;
	if (!glyph->is_awaited)
		return glyph->advance;
	if (utf8proc_category((utf8proc_int32_t)glyph->code) == UTF8PROC_CATEGORY_SO)
		return line_rows(line) + line->gap;
	return utf8proc_charwidth((utf8proc_int32_t)glyph->code) == 2 ? line_rows(line)
								      : glyph->advance;
}
