/* Changes to the sign's layers and messages. */
#include <string.h>

#include "daemon/content/pixels.h"
#include "daemon/show/canvas/move.h"
#include "daemon/show/canvas/stack.h"
#include "daemon/show/sign/internal.h"

const struct canvas *sign_canvas(const struct sign *sign)
{
	return sign->canvas;
}

/* Whether anything but the pixels differs: a sender that PUTs frames should raise no events. */
static bool is_news(const struct layer *layer, const struct layer *replaced)
{
	if (!replaced || replaced->content->type != layer->content->type ||
	    replaced->feed.stream != layer->feed.stream || replaced->put_up != layer->put_up)
		return true;

	json_t *before = layer_recipe(replaced), *after = layer_recipe(layer);
	bool differs = !json_equal(before, after);

	json_decref(after);
	json_decref(before);
	return differs;
}

/* An update stays beneath the messages that covered the layer. A new z is a new placing. */
static void inherit_place(struct layer *layer, const struct layer *replaced)
{
	if (!replaced || replaced->put_up || layer->feed.stream ||
	    replaced->properties.z != layer->properties.z ||
	    (replaced->properties.ttl > 0) != (layer->properties.ttl > 0))
		return;
	layer->is_placed = replaced->is_placed;
	memcpy(layer->covered_by, replaced->covered_by, sizeof(layer->covered_by));
}

void sign_put_layer(struct sign *sign, struct layer *layer)
{
	struct layer *replaced = canvas_find_any(sign->canvas, layer->name);
	bool news = is_news(layer, replaced);

	inherit_place(layer, replaced);
	if (replaced && replaced->put_up)
		canvas_remove(sign->canvas, replaced);
	canvas_put(sign->canvas, layer);
	sign_touch_layer(sign, layer);
	sign_follow_lent_brightness(sign);
	if (news)
		sign_notify(sign, SIGN_LAYERS, 0);
}

void sign_put_up(struct sign *sign, struct layer *message)
{
	struct layer *namesake = canvas_find(sign->canvas, message->name);
	const struct layer *replaced = canvas_find_message(sign->canvas, message->name);

	/* The same message again carries on, which a fade from the last frame would blur. */
	if (is_news(message, replaced) ||
	    pixels_picture(message->content) != pixels_picture(replaced->content))
		sign_fade(sign, FADE_MESSAGE);
	if (namesake && namesake->is_placed)
		canvas_remove(sign->canvas, namesake);
	stack_put_up(sign->canvas, message, moment_now());
	sign_touch_layer(sign, message);
	sign_notify(sign, SIGN_LAYERS, 0);
}

void sign_remove_layer(struct sign *sign, struct layer *layer)
{
	sign_fade(sign, layer->put_up ? FADE_MESSAGE : FADE_CONTENT);
	canvas_remove(sign->canvas, layer);
	sign_follow_lent_brightness(sign);
	sign_notify(sign, SIGN_LAYERS, 0);
}

void sign_merge_layers(struct sign *sign, struct canvas *others, const struct layer_list *list)
{
	canvas_merge(sign->canvas, others, list);
	sign_invalidate(sign);
	sign_notify(sign, SIGN_LAYERS, 0);
}

void sign_release_layer(struct sign *sign, struct layer *layer)
{
	layer->feed.stream = NULL;
	sign_notify(sign, SIGN_LAYERS, 0);
}

void sign_touch_layer(struct sign *sign, struct layer *layer)
{
	layer_touch(layer, moment_now());
	sign->counters.received++;
	/* A stream's frames go on during a fade that was asked for something else. */
	sign_fade(sign, layer->feed.stream ? FADE_NONE : FADE_CONTENT);
}

const struct icons *sign_icons(const struct sign *sign)
{
	return &sign->icons;
}

void sign_set_icon(struct sign *sign, const char *name, struct picture *picture)
{
	icons_set(&sign->icons, name, picture);
	canvas_renew_icon(sign->canvas, name, moment_now());
	sign_invalidate(sign);
	sign_notify(sign, SIGN_LAYERS, 0);
}
