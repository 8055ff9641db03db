#include "daemon/content/text/text.h"

#include "daemon/base/memory.h"
#include "daemon/content/text/label.h"

static struct content *text_read(struct fields *fields, const struct content_context *context)
{
	struct label *label = memory_new(1, sizeof(*label));
	const char *text;

	/* Unlike a clock's format, a text may come as a number. */
	fields_wording(fields, text_content.name, &text);
	if (label_read(label, &text_content, fields, context) &&
	    label_check_length(label, fields) && label_prepare_text(label, label->source, fields))
		label_show(label, context->now.ms, 0);
	return &label->content;
}

const struct content_type text_content = {
	"text",
	text_read,
	label_draw,
	label_describe,
	label_free,
	.is_read = true,
	.follow = label_follow,
	.end_ms = label_end_ms,
	.list_missing = label_list_missing,
};
