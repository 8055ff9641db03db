#include "daemon/show/canvas/stack.h"

#include <string.h>
#include <sys/param.h>

#include "daemon/content/fill.h"

enum {
	LIGHT_LUMA = 160, /* two colours from here up cannot be told apart on mono LEDs */
};

static bool is_read(const struct layer *layer)
{
	return layer->content->type->is_read;
}

static bool lies_over(const struct layer *layer, const struct layer *message)
{
	return layer->is_placed && !layer->covered_by[layer_message_slot(message)] &&
	       layer->properties.z >= message->properties.z;
}

/* The slot of the lowest message that lies over @layer, or MESSAGE_SLOTS. */
static size_t slot_above(const struct canvas *canvas, const struct layer *layer)
{
	size_t slot = 0;

	if (layer->put_up)
		return layer_message_slot(layer) + 1;
	while (slot < MESSAGE_SLOTS &&
	       (!canvas->messages[slot] || lies_over(layer, canvas->messages[slot])))
		slot++;
	return slot;
}

struct layer_list stack_list(const struct canvas *canvas)
{
	struct layer_list list = { 0 };

	for (size_t slot = 0; slot <= MESSAGE_SLOTS; slot++) {
		for (size_t i = 0; i < canvas->layer_count; i++) {
			struct layer *layer = canvas->layers[i];

			if (slot_above(canvas, layer) == slot &&
			    !canvas_find_message(canvas, layer->name))
				layer_list_append(&list, layer);
		}
		if (slot < MESSAGE_SLOTS && canvas->messages[slot])
			layer_list_append(&list, canvas->messages[slot]);
	}
	return list;
}

static bool overlap(const struct canvas *canvas, const struct layer *a, const struct layer *b)
{
	struct area first = canvas_area_of(canvas, a), second = canvas_area_of(canvas, b);

	return MAX(first.left, second.left) < MIN(first.right, second.right) &&
	       MAX(first.top, second.top) < MIN(first.bottom, second.bottom);
}

static bool is_light(const struct layer *layer)
{
	struct color color = layer->content->color;

	return color_luma(color.r, color.g, color.b) * color.a / 255 >= LIGHT_LUMA;
}

/* Whether @message could not be read together with @other, however transparent the two are. */
static bool clashes(const struct canvas *canvas, const struct layer *message,
		    const struct layer *other)
{
	bool outshines =
		other->content->type == &fill_content && is_light(other) && is_light(message);

	return is_read(message) && (is_read(other) || outshines) && overlap(canvas, message, other);
}

const struct layer *stack_suppressor(const struct canvas *canvas, const struct layer *layer)
{
	for (size_t slot = slot_above(canvas, layer); slot < MESSAGE_SLOTS; slot++) {
		const struct layer *message = canvas->messages[slot];

		if (message && layer_is_visible(message) &&
		    (slot == MESSAGE_BEHIND || clashes(canvas, message, layer)))
			return message;
	}
	return NULL;
}

bool stack_shows(const struct canvas *canvas, const struct layer *layer)
{
	return layer_is_visible(layer) && !stack_suppressor(canvas, layer);
}

static bool is_opaque_at(const struct layer *layer, int x, int y)
{
	const struct layer_properties *properties = &layer->properties;

	x -= properties->x;
	y -= properties->y;
	if (x < 0 || y < 0 || x >= properties->width || y >= properties->height ||
	    properties->opacity < 1)
		return false;

	struct color pixel = *bitmap_at(&layer->bitmap, x, y);

	return pixel.a == 255 &&
	       (properties->blend == BLEND_NORMAL ||
		(properties->blend == BLEND_KEY && (pixel.r | pixel.g | pixel.b)));
}

/* The layers that are drawn after @layer, each with its bitmap as of @now. */
static struct layer_list list_above(const struct canvas *canvas, const struct layer *layer,
				    struct moment now)
{
	struct layer_list list = stack_list(canvas), above = { 0 };

	for (size_t i = layer_list_index(&list, layer->name) + 1; i < list.count; i++) {
		if (stack_shows(canvas, list.layers[i])) {
			layer_draw(list.layers[i], canvas->values, now);
			layer_list_append(&above, list.layers[i]);
		}
	}
	return above;
}

const struct layer *stack_hider(const struct canvas *canvas, const struct layer *layer,
				struct moment now)
{
	const struct layer *hider = stack_suppressor(canvas, layer);

	if (hider)
		return hider;

	struct layer_list above = list_above(canvas, layer, now);
	struct area area = canvas_area_of(canvas, layer);

	for (int y = area.top; y < area.bottom; y++) {
		for (int x = area.left; x < area.right; x++) {
			size_t count = above.count;

			while (count > 0 && !is_opaque_at(above.layers[count - 1], x, y))
				count--;
			if (count == 0)
				return NULL;
			hider = above.layers[count - 1];
		}
	}
	return hider;
}

static bool covers_half(const struct canvas *canvas, struct layer *layer,
			const struct layer *message, struct moment now)
{
	struct area area = canvas_area_of(canvas, message);
	int balance = 0;

	layer_draw(layer, canvas->values, now);
	for (int y = area.top; y < area.bottom; y++) {
		for (int x = area.left; x < area.right; x++)
			balance += is_opaque_at(layer, x, y) ? 1 : -1;
	}
	return balance >= 0;
}

/* One with a ttl will pass by itself, and one above the streams was put there to beat everything.
 */
static bool has_to_give_way(const struct canvas *canvas, struct layer *layer,
			    const struct layer *message, struct moment now)
{
	return layer_is_visible(layer) && layer->properties.ttl == 0 &&
	       layer->properties.z <= STREAM_Z &&
	       (clashes(canvas, message, layer) || covers_half(canvas, layer, message, now));
}

/* As with any layer, replacing a message by name does not make it newer than its equals. */
bool stack_would_cover(const struct canvas *canvas, const struct layer *message,
		       struct layer *layer, struct moment now)
{
	const struct layer *replaced = canvas_find_message(canvas, message->name);

	if (layer->feed.stream)
		return false;
	if (!layer->is_placed || layer->properties.z < message->properties.z)
		return true;
	if (layer->properties.z == message->properties.z &&
	    !(replaced && lies_over(layer, replaced)))
		return true;
	return has_to_give_way(canvas, layer, message, now);
}

bool stack_keeps_message(const struct layer *old, const struct layer *message)
{
	if (message->put_up == PUT_UP_ALONE || strcmp(old->name, message->name) == 0 ||
	    layer_message_slot(old) == layer_message_slot(message))
		return false;
	return !is_read(old) || !is_read(message);
}

void stack_put_up(struct canvas *canvas, struct layer *message, struct moment now)
{
	enum message_slot own = layer_message_slot(message);

	for (size_t i = 0; i < canvas->layer_count; i++)
		canvas->layers[i]->covered_by[own] =
			stack_would_cover(canvas, message, canvas->layers[i], now);
	for (size_t slot = 0; slot < MESSAGE_SLOTS; slot++) {
		struct layer *old = canvas->messages[slot];

		if (old && !stack_keeps_message(old, message))
			canvas_remove(canvas, old);
	}
	canvas_put(canvas, message);
}
