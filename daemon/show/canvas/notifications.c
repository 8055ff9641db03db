#include "daemon/show/canvas/notifications.h"

#include <string.h>

#include "daemon/base/log.h"
#include "daemon/base/memory.h"
#include "daemon/base/strings.h"
#include "daemon/content/pixels.h"
#include "daemon/show/canvas/move.h"

#define LAYER_NAME "notification"
#define LEAST_SECONDS 0.1

enum {
	DEFAULT_SECONDS = 5,
	MOST_SECONDS = 86400,
	MOST_REPEATS = 1000,
	MADE_UP_ID_LENGTH = 12,
};

/* A layer's keys that the queue's order and time stand in for. */
static const char *const overruled_keys[] = { "z", "ttl", "persist" };

static void read_id(struct notification *notification, struct fields *fields)
{
	struct problem problem;
	const char *id;

	if (!fields_name(fields, "id", &id))
		string_random_hex(notification->id, MADE_UP_ID_LENGTH);
	else if (string_check_name(id, "notification", &problem))
		snprintf(notification->id, sizeof(notification->id), "%s", id);
	else
		fields_fail(fields, "id", "%s", problem.detail);
}

static void read_options(void *options, struct fields *fields)
{
	struct notification *notification = options;

	read_id(notification, fields);
	fields_int(fields, "repeat", UNIT_NONE, 1, MOST_REPEATS, &notification->repeat);
	fields_number(fields, "seconds", UNIT_SECONDS, LEAST_SECONDS, MOST_SECONDS,
		      &notification->seconds);
	fields_bool(fields, "wake", &notification->wakes);
	fields_bool(fields, "urgent", &notification->is_urgent);
	/* This is only in answers. It is passed over, so that an answer can be sent back. */
	fields_value(fields, "showing");
	for (size_t i = 0; i < ARRAY_LENGTH(overruled_keys); i++) {
		if (fields_has(fields, overruled_keys[i]))
			fields_fail(fields, overruled_keys[i],
				    "a notification is above everything, and goes after its "
				    "\"seconds\" or \"repeat\"; leave this out");
	}
}

struct notification *notification_read(const struct recipe *recipe, const struct canvas *canvas,
				       struct moment now, struct layer **trial_layer,
				       struct problem *problem)
{
	struct notification notification = { .repeat = 1, .seconds = DEFAULT_SECONDS };
	json_t *defaults = json_pack("{si}", "pause", MESSAGE_PAUSE_SECONDS);
	struct recipe trial = *recipe;

	trial.name = LAYER_NAME;
	trial.defaults = defaults;
	trial.read_options = read_options;
	trial.options = &notification;

	struct layer *layer = *trial_layer = recipe_build(&trial, canvas, now, problem);

	json_decref(defaults);
	if (!layer)
		return NULL;
	notification.keys = canvas_portable_recipe(canvas, layer);
	for (size_t i = 0; i < ARRAY_LENGTH(overruled_keys); i++)
		json_object_del(notification.keys, overruled_keys[i]);
	notification.type = layer->content->type;
	if (pixels_picture(layer->content))
		notification.picture = picture_ref(pixels_picture(layer->content));
	return memory_copy(&notification, sizeof(notification));
}

void notification_free(struct notification *notification)
{
	if (!notification)
		return;
	picture_unref(notification->picture);
	json_decref(notification->keys);
	free(notification);
}

size_t notifications_find(const struct notifications *notifications, const char *id)
{
	size_t index = 0;

	while (index < notifications->count && strcmp(notifications->queue[index]->id, id) != 0)
		index++;
	return index;
}

static void end_show(struct notifications *notifications, struct canvas *canvas)
{
	notifications->has_turned |= canvas->notification != NULL;
	layer_free(canvas->notification);
	canvas->notification = NULL;
}

void notifications_remove(struct notifications *notifications, struct canvas *canvas, size_t index)
{
	if (index == 0)
		end_show(notifications, canvas);
	notification_free(notifications->queue[index]);
	for (notifications->count--; index < notifications->count; index++)
		notifications->queue[index] = notifications->queue[index + 1];
}

void notifications_clear(struct notifications *notifications, struct canvas *canvas)
{
	while (notifications->count > 0)
		notifications_remove(notifications, canvas, notifications->count - 1);
}

/* On a dark sign, one that wakes it does not wait for those that nobody can see. */
static size_t choose_place(const struct notifications *notifications,
			   const struct notification *notification, size_t latest, bool sign_is_on)
{
	size_t place = 0;

	if (notification->is_urgent)
		return 0;
	if (sign_is_on || !notification->wakes)
		return latest;
	while (place < latest && notifications->queue[place]->wakes)
		place++;
	return place;
}

bool notifications_add(struct notifications *notifications, struct canvas *canvas,
		       struct notification *notification, bool sign_is_on, struct problem *problem)
{
	size_t place = notifications_find(notifications, notification->id);

	if (place == LIMIT_NOTIFICATIONS) {
		notification_free(notification);
		return problem_set(problem, PROBLEM_CONFLICT,
				   "the queue is full: the limit is %d notifications; wait, or "
				   "delete some",
				   LIMIT_NOTIFICATIONS);
	}
	if (place < notifications->count)
		notifications_remove(notifications, canvas, place);
	place = choose_place(notifications, notification, place, sign_is_on);
	if (place == 0)
		end_show(notifications, canvas);
	for (size_t i = notifications->count++; i > place; i--)
		notifications->queue[i] = notifications->queue[i - 1];
	notifications->queue[place] = notification;
	return true;
}

/* It was built once when it came, so it only fails after a reload, or among very large texts. */
static void start_first(struct notifications *notifications, struct canvas *canvas,
			struct moment start)
{
	const struct notification *first = notifications->queue[0];
	struct recipe recipe = {
		.name = LAYER_NAME,
		.path = LAYER_NAME,
		.object = first->keys,
		.passes = first->repeat,
		.was_accepted = true,
		.picture = first->picture,
		.picture_type = first->type,
	};
	struct problem problem;

	canvas->notification = canvas_build_adapted(canvas, &recipe, start, &problem);
	notifications->started_ms = start.ms;
	notifications->has_turned = true;
	if (!canvas->notification) {
		log_warning("a notification is lost: %s", problem.detail);
		notifications_remove(notifications, canvas, 0);
	}
}

bool notifications_advance(struct notifications *notifications, struct canvas *canvas,
			   struct moment now, unsigned fade_ms)
{
	if (notifications_next_ms(notifications, canvas) <= now.ms)
		notifications_remove(notifications, canvas, 0);
	while (notifications->count > 0 && !canvas->notification)
		start_first(notifications, canvas,
			    (struct moment){ now.ms + fade_ms, now.unix_ms });

	bool has_turned = notifications->has_turned;

	notifications->has_turned = false;
	return has_turned;
}

uint64_t notifications_next_ms(const struct notifications *notifications,
			       const struct canvas *canvas)
{
	if (!canvas->notification)
		return MOMENT_NEVER;

	const struct content *content = canvas->notification->content;
	uint64_t end_ms = content->type->end_ms ? content->type->end_ms(content) : MOMENT_NEVER;

	if (end_ms != MOMENT_NEVER)
		return end_ms;
	return moment_after_ttl((struct moment){ notifications->started_ms },
				notifications->queue[0]->seconds);
}

bool notifications_wake(const struct notifications *notifications)
{
	return notifications->count > 0 && notifications->queue[0]->wakes;
}

json_t *notifications_describe_one(const struct notifications *notifications, size_t index)
{
	const struct notification *notification = notifications->queue[index];
	json_t *object =
		json_pack("{ss sb si so sb sb ss}", "id", notification->id, "showing", index == 0,
			  "repeat", notification->repeat, "seconds",
			  json_tidy_number(notification->seconds), "wake", notification->wakes,
			  "urgent", notification->is_urgent, "type", notification->type->name);

	json_object_update(object, notification->keys);
	return object;
}

json_t *notifications_describe(const struct notifications *notifications)
{
	json_t *list = json_array();

	for (size_t i = 0; i < notifications->count; i++)
		json_array_append_new(list, notifications_describe_one(notifications, i));
	return list;
}
