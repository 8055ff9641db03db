#include "daemon/content/effects/effects.h"

#include <string.h>

#include "daemon/base/memory.h"
#include "daemon/content/effects/effect.h"

enum {
	FRAME_MS = 20,
};

static const struct effect *const effects[] = {
	&plasma_effect, &fire_effect,   &rainbow_effect,   &rain_effect,  &sparkle_effect,
	&life_effect,   &ripple_effect, &starfield_effect, &pulse_effect, &wiring_effect,
};

struct animation {
	struct content content;
	const struct effect *effect;
	struct stage stage;
	uint64_t since_ms;    /* the moment from which it has run at this speed */
	double head_start_ms; /* the effect's own time at that moment */
	struct ramp ramp;
	uint8_t levels[];
};

static double own_time(const struct animation *animation, struct moment now)
{
	uint64_t passed = now.ms > animation->since_ms ? now.ms - animation->since_ms : 0;

	return animation->head_start_ms + (double)passed * animation->stage.options.speed;
}

static const struct effect *read_effect(struct fields *fields)
{
	const char *names[ARRAY_LENGTH(effects) + 1] = { NULL };
	int index;

	for (size_t i = 0; i < ARRAY_LENGTH(effects); i++)
		names[i] = effects[i]->name;
	if (fields_require(fields, "effect") && fields_word(fields, "effect", names, &index))
		return effects[index];
	fields_skip_rest(fields);
	return NULL;
}

static struct effect_options read_options(const struct effect *effect, struct fields *fields,
					  bool inherits)
{
	struct effect_options options = effect->defaults;
	const json_t *defaults = fields->defaults;

	if (!inherits)
		fields->defaults = NULL;
	effect_options_read(&options, effect->options, fields);
	fields->defaults = defaults;
	return options;
}

static void prepare_state(struct animation *animation, const struct animation *old)
{
	const struct effect *effect = animation->effect;
	struct stage *stage = &animation->stage;

	if (!effect->state_size)
		return;
	if (old && old->stage.width == stage->width && old->stage.height == stage->height) {
		stage->state = memory_copy(old->stage.state, effect->state_size(stage));
	} else {
		stage->state = memory_new(1, effect->state_size(stage));
		effect->start(stage);
	}
}

static struct content *animation_read(struct fields *fields, const struct content_context *context)
{
	const struct effect *effect = read_effect(fields);
	const struct animation *previous = (const struct animation *)context->previous;
	const struct animation *old = previous && previous->effect == effect ? previous : NULL;

	if (!effect)
		return NULL;

	size_t area = (size_t)context->width * (size_t)context->height;
	struct animation *animation = memory_new(1, sizeof(*animation) + area);

	animation->content.type = &effect_content;
	animation->content.shades_by_luma = !(effect->options & OPTION_COLOR);
	animation->effect = effect;
	animation->since_ms = context->now.ms;
	animation->head_start_ms = old ? own_time(old, context->now) : 0;
	animation->stage = (struct stage){
		.x = context->x,
		.y = context->y,
		.width = context->width,
		.height = context->height,
		.config = context->config,
		.options = read_options(effect, fields, old || !previous),
		.ms = (uint64_t)animation->head_start_ms,
	};
	if (effect->options & OPTION_COLOR)
		ramp_from_color(&animation->ramp, animation->stage.options.color);
	else
		ramp_from_palette(&animation->ramp, (enum palette)animation->stage.options.palette);
	prepare_state(animation, old);
	return &animation->content;
}

static void paint_levels(struct animation *animation, struct bitmap *bitmap)
{
	size_t area = bitmap_area(bitmap);

	memset(animation->levels, 0, area);
	animation->effect->shade(&animation->stage, animation->levels);
	for (size_t i = 0; i < area; i++)
		bitmap->pixels[i] = animation->ramp.colors[animation->levels[i]];
}

static uint64_t animation_draw(struct content *content, struct bitmap *bitmap, struct moment now)
{
	struct animation *animation = (struct animation *)content;

	animation->stage.ms = (uint64_t)own_time(animation, now);
	if (animation->effect->paint)
		animation->effect->paint(&animation->stage, bitmap);
	else
		paint_levels(animation, bitmap);

	/* Due times are multiples of FRAME_MS, so that several effects redraw in the same frame. */
	return animation->stage.options.speed > 0 ? (now.ms / FRAME_MS + 1) * FRAME_MS
						  : MOMENT_NEVER;
}

static void animation_describe(const struct content *content, json_t *object)
{
	const struct animation *animation = (const struct animation *)content;

	json_object_set_new(object, "effect", json_string(animation->effect->name));
	effect_options_describe(&animation->stage.options, animation->effect->options, object);
}

static void animation_free(struct content *content)
{
	free(((struct animation *)content)->stage.state);
	free(content);
}

const struct content_type effect_content = {
	"effect", animation_read, animation_draw, animation_describe, animation_free,
};

json_t *effects_describe(void)
{
	json_t *list = json_array();

	for (size_t i = 0; i < ARRAY_LENGTH(effects); i++) {
		const struct effect *effect = effects[i];

		json_array_append_new(
			list,
			json_pack("{ss ss ss so}", "name", effect->name, "title", effect->title,
				  "description", effect->description, "options",
				  effect_options_schema(&effect->defaults, effect->options)));
	}
	return list;
}
