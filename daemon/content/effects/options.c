#include "daemon/content/effects/options.h"

#include "daemon/base/memory.h"
#include "daemon/content/effects/palette.h"

enum option_kind {
	KIND_NUMBER,
	KIND_WORD,
	KIND_COLOR,
};

struct option_spec {
	enum effect_option bit;
	const char *name, *title, *description;
	enum option_kind kind;
	size_t offset; /* in struct effect_options */
	double min, max;
	const char *const *words;
};

static const char *const directions[] = { "left", "right", "up", "down", NULL };
static const char *const rhythms[] = { "breathe", "heartbeat", "blink", NULL };

static const struct option_spec specs[] = {
	{ OPTION_SPEED, "speed", "Speed", "1 is the usual pace, and 0 holds the picture still.",
	  KIND_NUMBER, offsetof(struct effect_options, speed), 0, 10 },
	{ OPTION_PALETTE, "palette", "Palette", "The colours, from dark to light.", KIND_WORD,
	  offsetof(struct effect_options, palette), .words = palette_names },
	{ OPTION_COLOR, "color", "Colour", "The colour of the light.", KIND_COLOR,
	  offsetof(struct effect_options, color) },
	{ OPTION_SIZE, "size", "Size", "How large the shapes are; 1 suits the layer.", KIND_NUMBER,
	  offsetof(struct effect_options, size), 0.25, 4 },
	{ OPTION_DENSITY, "density", "Density", "How much happens at once.", KIND_NUMBER,
	  offsetof(struct effect_options, density), 0.05, 1 },
	{ OPTION_FLAMES, "flames", "Flames", "How far up the layer the flames reach.", KIND_NUMBER,
	  offsetof(struct effect_options, flames), 0.1, 1 },
	{ OPTION_DIRECTION, "direction", "Direction", "Which way it moves.", KIND_WORD,
	  offsetof(struct effect_options, direction), .words = directions },
	{ OPTION_RHYTHM, "rhythm", "Rhythm", "How the light rises and falls.", KIND_WORD,
	  offsetof(struct effect_options, rhythm), .words = rhythms },
};

void effect_options_read(struct effect_options *values, unsigned set, struct fields *fields)
{
	for (const struct option_spec *spec = specs; spec < specs + ARRAY_LENGTH(specs); spec++) {
		void *value = (char *)values + spec->offset;

		if (!(set & spec->bit))
			continue;
		if (spec->kind == KIND_NUMBER)
			fields_number(fields, spec->name, UNIT_FRACTION, spec->min, spec->max,
				      value);
		else if (spec->kind == KIND_WORD)
			fields_word(fields, spec->name, spec->words, value);
		else
			fields_color(fields, spec->name, value);
	}
}

static json_t *value_to_json(const struct option_spec *spec, const struct effect_options *values)
{
	const void *value = (const char *)values + spec->offset;

	if (spec->kind == KIND_NUMBER)
		return json_tidy_number(*(const double *)value);
	if (spec->kind == KIND_WORD)
		return json_string(spec->words[*(const int *)value]);
	return color_to_json(*(const struct color *)value);
}

void effect_options_describe(const struct effect_options *values, unsigned set, json_t *object)
{
	for (const struct option_spec *spec = specs; spec < specs + ARRAY_LENGTH(specs); spec++) {
		if (set & spec->bit)
			json_object_set_new(object, spec->name, value_to_json(spec, values));
	}
}

static json_t *kind_schema(const struct option_spec *spec)
{
	if (spec->kind == KIND_NUMBER)
		return json_pack("{ss so so}", "type", "number", "minimum",
				 json_tidy_number(spec->min), "maximum",
				 json_tidy_number(spec->max));
	if (spec->kind == KIND_COLOR)
		return json_pack("{ss ss}", "type", "string", "format", "color");

	json_t *choices = json_array();
	for (const char *const *word = spec->words; *word; word++)
		json_array_append_new(choices, json_string(*word));
	return json_pack("{ss so}", "type", "string", "enum", choices);
}

json_t *effect_options_schema(const struct effect_options *defaults, unsigned set)
{
	json_t *properties = json_object();

	for (const struct option_spec *spec = specs; spec < specs + ARRAY_LENGTH(specs); spec++) {
		if (!(set & spec->bit))
			continue;

		json_t *schema = json_pack("{ss ss}", "title", spec->title, "description",
					   spec->description);
		json_object_update_new(schema, kind_schema(spec));
		json_object_set_new(schema, "default", value_to_json(spec, defaults));
		json_object_set_new(properties, spec->name, schema);
	}
	return json_pack("{ss so sb}", "type", "object", "properties", properties,
			 "additionalProperties", false);
}
