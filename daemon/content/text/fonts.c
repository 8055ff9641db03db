#include "daemon/content/text/fonts.h"

#include <string.h>
#include <unistd.h>

#include "daemon/base/fields.h"
#include "daemon/base/memory.h"
#include "daemon/base/strings.h"
#include "daemon/content/drawn/emblem.h"
#include "daemon/content/text/face.h"
#include "daemon/content/text/glyphs.h"

static const struct font drawn_fonts[DRAWN_FONTS] = {
	{ .height = 5, .cap_height = 5, .pitch = 6 },
	{ .height = 7, .cap_height = 7, .pitch = 8 },
	{ .height = 8, .cap_height = 7, .pitch = 8 },
};

/* The misc-fixed fonts. They are measured beforehand, so that starting and listing open no file. */
static const struct built_in {
	int width, height, pitch;
	const char *suffix;
} built_ins[] = {
	{ 4, 6, 6, "" },   { 5, 7, 7, "" },   { 5, 8, 8, "" },    { 6, 9, 0, "" },
	{ 6, 10, 10, "" }, { 6, 12, 0, "" },  { 6, 13, 12, "" },  { 6, 13, 0, "B" },
	{ 7, 13, 0, "" },  { 7, 13, 0, "B" }, { 7, 14, 13, "" },  { 7, 14, 0, "B" },
	{ 8, 13, 0, "" },  { 8, 13, 0, "B" }, { 9, 15, 14, "" },  { 9, 15, 0, "B" },
	{ 9, 18, 0, "" },  { 9, 18, 0, "B" }, { 10, 20, 19, "" },
};

static void add_built_in(struct fonts *fonts, const struct built_in *known)
{
	char *name = memory_format("%dx%d%s", known->width, known->height, known->suffix);
	char *path = memory_format("%s/X11/misc/%s.pcf.gz", fonts->folder, name);

	if (access(path, R_OK) != 0) {
		free(name);
		free(path);
		return;
	}
	fonts->all[fonts->count++] = (struct font){
		.fonts = fonts,
		.name = name,
		.path = path,
		.built_in = true,
		.width = known->width,
		.height = known->height,
		.pitch = known->pitch,
	};
}

static void add_drawn(struct fonts *fonts)
{
	fonts->drawn = &fonts->all[fonts->count];
	for (size_t i = 0; i < DRAWN_FONTS; i++) {
		struct font *font = &fonts->all[fonts->count++];

		*font = drawn_fonts[i];
		font->fonts = fonts;
		font->name = memory_format("led%d", font->height);
		font->built_in = true;
	}
}

static bool add_configured(struct fonts *fonts, const char *name, const char *path,
			   struct problem *problem)
{
	struct face face;

	if (!string_check_name(name, "font", problem))
		return false;
	if (strcasecmp(name, "auto") == 0)
		return problem_set(problem, PROBLEM_INVALID,
				   "\"auto\" stands for the font that fits best; use another name");
	if (!face_open(&face, path, problem))
		return false;

	struct font *font = &fonts->all[fonts->count++];
	font->fonts = fonts;
	font->name = memory_copy_text(name);
	font->path = memory_copy_text(path);
	font->scalable = FT_IS_SCALABLE(face.ft);
	if (!font->scalable && FT_Select_Size(face.ft, 0) == 0) {
		font->height = face.ft->available_sizes[0].height;
		if (FT_IS_FIXED_WIDTH(face.ft))
			font->width = (int)(face.ft->size->metrics.max_advance / 64);
	}
	face_close(&face);
	return true;
}

static bool read_configured(struct fonts *fonts, const json_t *configured, const char *name,
			    struct problem *problem)
{
	struct fields fields;
	struct problem cause;
	const char *path;

	fields_begin(&fields, configured, "fonts", problem);
	if (fields_text(&fields, name, &path) && !add_configured(fonts, name, path, &cause))
		fields_fail(&fields, name, "%s", cause.detail);
	return !fields.failed;
}

struct fonts *fonts_new_in(const char *folder, const json_t *configured, struct problem *problem)
{
	struct fonts *fonts = memory_new(1, sizeof(*fonts));
	const char *name;
	json_t *path;

	fonts->references = 1;
	fonts->folder = memory_copy_text(folder);
	fonts->all =
		memory_new(json_object_size(configured) + ARRAY_LENGTH(built_ins) + DRAWN_FONTS,
			   sizeof(*fonts->all));
	json_object_foreach((json_t *)configured, name, path) {
		if (!read_configured(fonts, configured, name, problem)) {
			fonts_free(fonts);
			return NULL;
		}
	}
	for (size_t i = 0; i < ARRAY_LENGTH(built_ins); i++)
		add_built_in(fonts, &built_ins[i]);
	add_drawn(fonts);
	return fonts;
}

struct fonts *fonts_new(const json_t *configured, struct problem *problem)
{
	return fonts_new_in("/usr/share/fonts", configured, problem);
}

void fonts_free(struct fonts *fonts)
{
	if (!fonts || --fonts->references > 0)
		return;
	for (size_t i = 0; i < RECENT_GLYPH_SETS; i++)
		glyphs_unref(fonts->recent[i]);
	for (size_t i = 0; i < fonts->count; i++) {
		sheet_free(fonts->all[i].sheet);
		free(fonts->all[i].name);
		free(fonts->all[i].path);
	}
	sheet_free(fonts->emblems);
	free(fonts->folder);
	free(fonts->all);
	free(fonts);
}

void fonts_use_loader(struct fonts *fonts, struct font_loader *loader)
{
	fonts->loader = loader;
}

const struct sheet *font_sheet(struct font *font)
{
	if (!font->sheet)
		font->sheet = sheet_open(font->name, font->height);
	return font->sheet;
}

const struct sheet *fonts_emblems(struct fonts *fonts)
{
	if (!fonts->emblems)
		fonts->emblems = emblems_open();
	return fonts->emblems;
}

void fonts_read_sheets(struct fonts *fonts)
{
	for (size_t i = 0; i < DRAWN_FONTS; i++)
		font_sheet(&fonts->drawn[i]);
	fonts_emblems(fonts);
}

static struct font *named(struct fonts *fonts, const char *name)
{
	for (size_t i = 0; i < fonts->count; i++) {
		if (strcmp(fonts->all[i].name, name) == 0)
			return &fonts->all[i];
	}
	return NULL;
}

struct font *fonts_find(struct fonts *fonts, const char *name, struct problem *problem)
{
	struct font *font = named(fonts, name);
	char names[320] = "";

	if (font)
		return font;
	for (size_t i = 0; i < fonts->count; i++)
		string_append(names, sizeof(names), "%s%s",
			      string_list_separator(i + 1, fonts->count + 1), fonts->all[i].name);
	problem_describe(problem, PROBLEM_INVALID, "there is no font \"%.64s\"; use auto%s%s", name,
			 names,
			 fonts->drawn > fonts->all && fonts->drawn[-1].built_in
				 ? ""
				 : "; for 5x8 and its like, install xfonts-base and restart");
	return NULL;
}

static json_t *side_to_json(int pixels)
{
	return pixels ? json_integer(pixels) : json_null();
}

json_t *fonts_describe(struct fonts *fonts)
{
	json_t *list = json_array();

	for (const struct font *font = fonts->all; font < fonts->all + fonts->count; font++) {
		if (named(fonts, font->name) != font)
			continue; /* A configured font has the same name. */
		json_array_append_new(
			list, json_pack("{ss ss so so sb}", "name", font->name, "kind",
					font->scalable ? "scalable" : "bitmap", "width",
					side_to_json(font->width), "height",
					side_to_json(font->height), "built_in", font->built_in));
	}
	return list;
}
