/* A text with live values in it. */
#include <string.h>

#include "daemon/base/memory.h"
#include "daemon/content/live/expansion.h"
#include "daemon/content/live/live.h"
#include "daemon/content/text/label.h"

/* Where one value stands in the line, in pixels. */
struct value_place {
	int left, right;
};

struct template
{
	struct label label;
	char *shown; /* the text, with the values in it */
	struct value_place places[LIMIT_TEMPLATE_VALUES];
	uint64_t changes_seen;
};

static int width_of(const struct layout *layout, const char *text, size_t start, size_t end)
{
	char *piece = memory_format("%.*s", (int)(end - start), text + start);
	struct characters characters = { 0 };

	characters_decode(&characters, piece);

	int width = layout_advance(layout, &characters);

	characters_free(&characters);
	free(piece);
	return width;
}

/*
 * Notes where the values stand now. Returns by how much those that have scrolled past have grown,
 * since what is in view must not move when they do.
 */
static int place_values(struct template *template, const struct expansion *expansion, uint64_t ms)
{
	const struct label *label = &template->label;
	bool is_anchored = template->shown && label->layout.line_count == 1;
	int position = motion_position(&label->motion, ms), right = 0, shift = 0;
	size_t end = 0;

	for (size_t i = 0; i < expansion->span_count; i++) {
		struct value_span span = expansion->spans[i];
		int left = right + width_of(&label->layout, expansion->text, end, span.start);

		right = left + width_of(&label->layout, expansion->text, span.start, span.end);
		if (is_anchored && template->places[i].left < position)
			shift = right - template->places[i].right;
		template->places[i] = (struct value_place){ left, right };
		end = span.end;
	}
	return shift;
}

static bool show_expansion(struct template *template, const struct expansion *expansion,
			   uint64_t ms, struct fields *fields)
{
	if (!label_prepare_text(&template->label, expansion->text, fields))
		return false;
	label_show(&template->label, ms, place_values(template, expansion, ms));
	return true;
}

/* Says whether the text is another now. After an error in @fields, the old one stays. */
static bool show_values(struct template *template, const struct values *values, uint64_t ms,
			struct fields *fields)
{
	struct expansion expansion;
	struct problem problem;

	if (!expansion_make(&expansion, template->label.source, values, &problem)) {
		fields_fail(fields, "template", "%s", problem.detail);
		return false;
	}
	if ((template->shown && strcmp(template->shown, expansion.text) == 0) ||
	    !show_expansion(template, &expansion, ms, fields)) {
		free(expansion.text);
		return false;
	}
	free(template->shown);
	template->shown = expansion.text;
	return true;
}

static struct content *template_read(struct fields *fields, const struct content_context *context)
{
	struct template *template = memory_new(1, sizeof(*template));
	struct label *label = &template->label;

	if (label_read(label, &template_content, fields, context) &&
	    label_check_length(label, fields))
		show_values(template, context->values, context->now.ms, fields);
	return &label->content;
}

static bool template_follow(struct content *content, const struct values *values, struct moment now)
{
	struct template *template = (struct template *)content;
	struct problem unheard;
	struct fields fields;
	bool has_new_glyphs = label_follow(content, values, now);

	if (!values_changed_since(values, &template->changes_seen))
		return has_new_glyphs;
	fields_begin(&fields, NULL, "", &unheard);
	return show_values(template, values, now.ms, &fields) || has_new_glyphs;
}

static void template_free(struct content *content)
{
	free(((struct template *)content)->shown);
	label_free(content);
}

const struct content_type template_content = {
	"template",
	template_read,
	label_draw,
	label_describe,
	template_free,
	.is_read = true,
	.follow = template_follow,
	.end_ms = label_end_ms,
	.list_missing = label_list_missing,
};
