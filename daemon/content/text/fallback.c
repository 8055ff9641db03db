#include "daemon/content/text/fallback.h"

#include <sys/param.h>
#include <utf8proc.h>

#include "daemon/base/memory.h"
#include "daemon/content/text/face_glyphs.h"

enum {
	LEAST_ROWS = 7,   /* below this, nothing that is shrunk can be made out */
	TATWEEL = 0x0640, /* the stroke by which Arabic letters join */
	FIRST_EMOJI = 0x203c,
};

struct source {
	const char *path;
	int rows;                /* that its glyphs take; 0 for colour pictures */
	int for_least, for_most; /* the rows of the lines for which it is tried */
};

/* The best comes first. Tall fonts are squeezed for a low line only if no low font will do. */
static const struct source sources[] = {
	{ "truetype/noto/NotoColorEmoji.ttf", 0, LEAST_ROWS, INT_MAX },
	{ "X11/misc/unifont.pcf.gz", 16, 12, INT_MAX },
	{ "X11/misc/9x15.pcf.gz", 15, 12, INT_MAX },
	{ "truetype/misaki/misaki_gothic.ttf", 8, LEAST_ROWS, INT_MAX },
	{ "X11/misc/5x8.pcf.gz", 8, LEAST_ROWS, 11 },
	{ "X11/misc/unifont.pcf.gz", 16, LEAST_ROWS, 11 },
	{ "X11/misc/9x15.pcf.gz", 15, LEAST_ROWS, 11 },
};

/* One font being read. */
struct reading {
	const struct source *source;
	const struct line_metrics *line;
	struct face face;
	struct glyph tatweel; /* once it has been wanted */
};

static bool is_arabic(uint32_t code)
{
	return utf8proc_get_property((utf8proc_int32_t)code)->bidi_class == UTF8PROC_BIDI_CLASS_AL;
}

/* The rows above and below the joining stroke are squeezed apart, so that it stays in one row. */
static void squeeze_arabic(struct reading *reading, struct glyph *glyph)
{
	const struct line_metrics *line = reading->line;
	int below = (line_rows(line) + 1) / 4, above = line_rows(line) - 1 - below;

	if (!reading->tatweel.code) {
		reading->tatweel.code = TATWEEL;
		face_load_glyph(&reading->face, &reading->tatweel);
	}

	int stroke = glyph->top - reading->tatweel.top;

	glyph_squeeze(glyph, MAX(stroke + 1, 0), glyph->height, below);
	glyph_squeeze(glyph, 0, MIN(stroke, glyph->height), above);
	glyph->top = line->above - above + MIN(stroke, above);
}

static bool load_fitted(struct reading *reading, struct glyph *glyph)
{
	int rows = line_rows(reading->line), font_rows = reading->source->rows;

	if (font_rows == 0)
		return face_load_picture(&reading->face, glyph, reading->line);
	/* A mark would land on the squeezed letter beneath it. */
	if ((font_rows > rows && character_combines(glyph->code)) ||
	    !face_load_glyph(&reading->face, glyph))
		return false;
	if (font_rows <= rows)
		glyph_enlarge(glyph, rows / font_rows);
	else if (is_arabic(glyph->code))
		squeeze_arabic(reading, glyph);
	else
		glyph_squeeze(glyph, 0, glyph->height, rows);
	glyph_seat(glyph, reading->line);
	return true;
}

/* Unifont has a numbered box for an unassigned code, and a private one means what a font likes. */
static bool is_wanted(const struct source *source, const struct glyph *glyph)
{
	utf8proc_category_t category = utf8proc_category((utf8proc_int32_t)glyph->code);

	if (source->rows == 0)
		return glyph->is_awaited && glyph->code >= FIRST_EMOJI &&
		       category != UTF8PROC_CATEGORY_CO;
	return glyph->state != GLYPH_READY && glyph->code <= 0xffff &&
	       category != UTF8PROC_CATEGORY_CN && category != UTF8PROC_CATEGORY_CO;
}

static bool open_source(struct reading *reading, const char *folder)
{
	char *path = memory_format("%s/%s", folder, reading->source->path);
	bool is_open = face_open_in_place(&reading->face, path);

	free(path);
	if (is_open && FT_Select_Size(reading->face.ft, 0) != 0)
		FT_Set_Pixel_Sizes(reading->face.ft, 0, (FT_UInt)reading->source->rows);
	return is_open;
}

/* The file is opened only if a glyph is wanted of it. */
static void read_source(struct reading *reading, const char *folder, struct glyph *glyph,
			const struct glyph *end, size_t *bytes_left)
{
	while (glyph < end && !is_wanted(reading->source, glyph))
		glyph++;
	if (glyph == end || !open_source(reading, folder))
		return;
	for (; glyph<end && * bytes_left> 0; glyph++) {
		struct glyph found = { glyph->code };

		if (!is_wanted(reading->source, glyph) || !load_fitted(reading, &found))
			continue;
		*bytes_left -= MIN(glyph_bytes(&found), *bytes_left);
		found.state = GLYPH_READY;
		found.source = (int)(reading->source - sources) + 1;
		glyph_clear(glyph);
		*glyph = found;
	}
	glyph_clear(&reading->tatweel);
	face_close(&reading->face);
}

void fallback_load(const char *folder, const struct line_metrics *line, struct glyph *glyphs,
		   size_t count, size_t most_bytes)
{
	for (const struct source *source = sources; source < sources + ARRAY_LENGTH(sources);
	     source++) {
		struct reading reading = { source, line };

		if (line_rows(line) >= source->for_least && line_rows(line) <= source->for_most)
			read_source(&reading, folder, glyphs, glyphs + count, &most_bytes);
	}
}
