#include "daemon/content/text/text.h"

#include "daemon/base/limits.h"
#include "daemon/base/memory.h"
#include "daemon/content/text/label.h"

static struct content *text_read(struct fields *fields, const struct content_context *context)
{
	struct label *label = memory_new(1, sizeof(*label));

	if (!label_read(label, &text_content, fields, context))
		return &label->content;

	size_t count = characters_count(label->source);
	if (count > LIMIT_TEXT_CHARACTERS) {
		fields_fail(fields, "text", "has %zu characters, and the limit is %d", count,
			    LIMIT_TEXT_CHARACTERS);
		return &label->content;
	}

	struct characters characters = { memory_new(count + 1, sizeof(uint32_t)) };
	characters_decode(&characters, label->source);

	struct repertoire repertoire = { characters, characters, characters.count };
	if (label_prepare(label, &repertoire, fields, context))
		label_show(label, &characters, context->now.ms);
	free(characters.codes);
	return &label->content;
}

const struct content_type text_content = {
	"text", text_read, label_draw, label_describe, label_free,
};
