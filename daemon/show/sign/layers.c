/* Changes to the sign's layers. */
#include "daemon/show/sign/internal.h"

const struct canvas *sign_canvas(const struct sign *sign)
{
	return sign->canvas;
}

/* Whether anything but the pixels differs: a sender that PUTs frames should raise no events. */
static bool is_news(const struct layer *layer, const struct layer *replaced)
{
	if (!replaced || replaced->content->type != layer->content->type ||
	    replaced->feed.stream != layer->feed.stream)
		return true;

	json_t *before = layer_recipe(replaced), *after = layer_recipe(layer);
	bool differs = !json_equal(before, after);

	json_decref(after);
	json_decref(before);
	return differs;
}

void sign_put_layer(struct sign *sign, struct layer *layer)
{
	bool news = is_news(layer, canvas_find(sign->canvas, layer->name));

	canvas_put(sign->canvas, layer);
	sign_touch_layer(sign, layer);
	if (news)
		sign_notify(sign, SIGN_LAYERS, 0);
}

void sign_remove_layer(struct sign *sign, struct layer *layer)
{
	canvas_remove(sign->canvas, layer);
	sign_invalidate(sign);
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
	sign_invalidate(sign);
}
