#include "daemon/content/text/text.h"

#include "daemon/base/memory.h"
#include "daemon/content/text/label.h"

static struct content *text_read(struct fields *fields, const struct content_context *context)
{
	struct label *label = memory_new(1, sizeof(*label));

	if (!label_read(label, &text_content, fields, context) ||
	    !label_check_length(label, fields))
		return &label->content;

	size_t count = characters_count(label->source);
	struct characters characters = { memory_new(count + 1, sizeof(uint32_t)) };
	characters_decode(&characters, label->source);

	struct repertoire repertoire = { characters, characters, characters.count };
	if (label_prepare(label, &repertoire, fields))
		label_show(label, &characters, context->now.ms, 0);
	free(characters.codes);
	return &label->content;
}

const struct content_type text_content = {
	"text",
	text_read,
	label_draw,
	label_describe,
	label_free,
	.is_read = true,
	.end_ms = label_end_ms,
};
