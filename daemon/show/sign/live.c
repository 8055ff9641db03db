/* What the sign shows but never stores: notifications and live values. */
#include "daemon/show/sign/internal.h"

const struct notifications *sign_notifications(const struct sign *sign)
{
	return &sign->notifications;
}

static void announce_queue(struct sign *sign)
{
	sign_invalidate(sign);
	sign_notify(sign, SIGN_NOTIFICATIONS, 0);
}

bool sign_add_notification(struct sign *sign, struct notification *notification,
			   struct problem *problem)
{
	struct picture *picture = notification->picture;

	/* Raw pixels count nowhere else, and a whole queue of them is large. */
	if (picture && !picture->budget && !picture_claim(picture, &sign->budget, problem)) {
		notification_free(notification);
		return false;
	}
	if (!notifications_add(&sign->notifications, sign->canvas, notification,
			       sign->settings.on && sign->settings.brightness > 0, problem))
		return false;
	announce_queue(sign);
	return true;
}

void sign_remove_notification(struct sign *sign, size_t index)
{
	notifications_remove(&sign->notifications, sign->canvas, index);
	announce_queue(sign);
}

void sign_clear_notifications(struct sign *sign)
{
	notifications_clear(&sign->notifications, sign->canvas);
	announce_queue(sign);
}

const struct values *sign_values(const struct sign *sign)
{
	return &sign->values;
}

bool sign_set_value(struct sign *sign, const char *name, const struct reading *reading,
		    struct problem *problem)
{
	if (!values_set(&sign->values, name, reading, moment_now(), problem))
		return false;
	sign_fade(sign, FADE_CONTENT);
	return true;
}

void sign_remove_value(struct sign *sign, const char *name)
{
	values_remove(&sign->values, name);
	sign_fade(sign, FADE_CONTENT);
}

void sign_clear_values(struct sign *sign)
{
	values_clear(&sign->values);
	sign_fade(sign, FADE_CONTENT);
}
