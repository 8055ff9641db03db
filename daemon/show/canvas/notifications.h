/* The queue of notifications. The first is on show, as the canvas's notification. */
#pragma once

#include "daemon/show/canvas/recipe.h"

/* One that waits is only a recipe: as a layer it would hold a bitmap and glyphs. */
struct notification {
	char id[LIMIT_NAME_LENGTH + 1];
	json_t *keys;
	const struct content_type *type;
	struct picture *picture; /* or NULL */
	int repeat;
	double seconds;
	bool wakes, is_urgent;
};

/* Start it zeroed. */
struct notifications {
	struct notification *queue[LIMIT_NOTIFICATIONS];
	size_t count;
	uint64_t started_ms; /* of the one on show */
	bool has_turned;     /* the one on show has gone since the last notifications_advance() */
};

/*
 * Reads the content and the options in @recipe, whose name is not used. NULL on a problem.
 * *@trial_layer gets a layer of it, which the caller frees.
 */
struct notification *notification_read(const struct recipe *recipe, const struct canvas *canvas,
				       struct moment now, struct layer **trial_layer,
				       struct problem *problem);
/* Takes NULL. */
void notification_free(struct notification *notification);

void notifications_clear(struct notifications *notifications, struct canvas *canvas);
/* Takes over @notification, also if the queue is full. */
bool notifications_add(struct notifications *notifications, struct canvas *canvas,
		       struct notification *notification, bool sign_is_on, struct problem *problem);
/* The place of @id in the queue, or the count if it is not there. */
size_t notifications_find(const struct notifications *notifications, const char *id);
void notifications_remove(struct notifications *notifications, struct canvas *canvas, size_t index);

/*
 * Before each frame: ends the one on show if it is over, and starts the next, whose time runs from
 * @fade_ms after @now. Says whether another one, or none, is on show than at the last call.
 */
bool notifications_advance(struct notifications *notifications, struct canvas *canvas,
			   struct moment now, unsigned fade_ms);
/* The moment.ms at which the one on show is over, or MOMENT_NEVER. */
uint64_t notifications_next_ms(const struct notifications *notifications,
			       const struct canvas *canvas);
/* Whether the one on show lights a sign that is dark. */
bool notifications_wake(const struct notifications *notifications);

json_t *notifications_describe_one(const struct notifications *notifications, size_t index);
json_t *notifications_describe(const struct notifications *notifications);
