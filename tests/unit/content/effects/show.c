#include "tests/unit/content/effects/show.h"

#include "daemon/base/memory.h"

struct show show_new(int width, int height, const struct config *config)
{
	return (struct show){ .context = { .width = width, .height = height, .config = config },
			      .bitmap = bitmap_new(width, height) };
}

void show_free(struct show *show)
{
	content_free(show->content);
	bitmap_free(&show->bitmap);
}

static bool replace(struct show *show, const char *text, const json_t *defaults)
{
	json_t *object = quoted_json(text);
	struct fields fields;

	fields_begin(&fields, object, "", &show->problem);
	fields.defaults = defaults;
	show->context.previous = show->content;

	struct content *content = effect_content.read(&fields, &show->context);
	bool accepted = fields_end(&fields);

	json_decref(object);
	content_free(accepted ? show->content : content);
	if (accepted)
		show->content = content;
	return accepted;
}

bool show_put(struct show *show, const char *format, ...)
{
	char text[256];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(text, sizeof(text), format, arguments);
	va_end(arguments);
	return replace(show, text, NULL);
}

bool show_patch(struct show *show, const char *text)
{
	json_t *kept = json_object();

	effect_content.describe(show->content, kept);

	bool accepted = replace(show, text, kept);
	json_decref(kept);
	return accepted;
}

uint64_t show_draw(struct show *show, uint64_t ms)
{
	show->context.now.ms = ms;
	return effect_content.draw(show->content, &show->bitmap, show->context.now);
}

bool show_equals(const struct show *show, const struct show *other)
{
	return memcmp(show->bitmap.pixels, other->bitmap.pixels,
		      bitmap_area(&show->bitmap) * sizeof(struct color)) == 0;
}
