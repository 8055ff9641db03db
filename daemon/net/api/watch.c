#include "daemon/net/api/watch.h"

#include <assert.h>

#include "daemon/base/memory.h"
#include "daemon/net/api/describe.h"

enum {
	BREATH_FRAME_MS = 25,
	REMINDER_MS = 250,
};

struct watch_hub {
	struct api *api;
	struct sign *sign;
	struct sign_observer observer;
	LIST_HEAD(, watcher) watchers;
	uint8_t *leds;
	enum watch_picture leds_hold; /* WATCH_NO_PICTURE once they are stale */
	uv_timer_t reminder;
	uv_timer_t breath; /* a simulated chip that breathes changes between frames */
};

static json_t *describe_subject(const struct api *api, enum sign_event event, size_t chip)
{
	switch (event) {
	case SIGN_SETTINGS:
		return settings_to_json(sign_settings(api->sign));
	case SIGN_LAYERS:
		return describe_layers(sign_canvas(api->sign));
	case SIGN_INTERRUPT:
		return json_pack("{ss}", "chip", sign_config(api->sign)->chips[chip].name);
	case SIGN_RELOADED:
		return describe_status(api);
	case SIGN_SCENES:
		return describe_scenes(api->show->scenes);
	case SIGN_PLAYLIST:
		return playlist_describe(api->show->playlist);
	case SIGN_SCHEDULE:
		return schedule_describe(api->show->schedule);
	case SIGN_NOTIFICATIONS:
		return notifications_describe(sign_notifications(api->sign));
	default:
		return describe_chip(api->sign, chip);
	}
}

static char *event_text(const struct api *api, enum sign_event event, size_t chip)
{
	static const char *const names[] = {
		[SIGN_SETTINGS] = "settings",
		[SIGN_LAYERS] = "layers",
		[SIGN_CHIP] = "chip",
		[SIGN_INTERRUPT] = "interrupt",
		[SIGN_SCENES] = "scenes",
		[SIGN_PLAYLIST] = "playlist",
		[SIGN_SCHEDULE] = "schedule",
		[SIGN_RELOADED] = "status",
		[SIGN_NOTIFICATIONS] = "notifications",
	};
	json_t *message = json_pack("{ss so}", "event", names[event], names[event],
				    describe_subject(api, event, chip));
	char *text = json_to_text(message);

	json_decref(message);
	return text;
}

static void announce_event(struct watch_hub *hub, enum sign_event event, size_t chip)
{
	struct watcher *watcher;
	char *text = NULL;

	LIST_FOREACH(watcher, &hub->watchers, link) {
		if (!watcher->events)
			continue;
		if (!text)
			text = event_text(hub->api, event, chip);
		watcher->event(watcher, text);
	}
	free(text);
}

static void announce_picture(struct watch_hub *hub, enum watch_picture picture)
{
	struct watcher *watcher;

	LIST_FOREACH(watcher, &hub->watchers, link) {
		if (watcher->picture == picture)
			watcher->picture_changed(watcher);
	}
}

static bool watches_leds(const struct watcher *watcher)
{
	return watcher->picture == WATCH_LEDS || watcher->picture == WATCH_UNDIMMED;
}

static bool is_breathing_watched(const struct watch_hub *hub)
{
	const struct watcher *watcher;
	bool watched = false;

	LIST_FOREACH(watcher, &hub->watchers, link)
		watched |= watches_leds(watcher);
	if (!watched || !sign_is_simulated(hub->sign) || !sign_settings(hub->sign)->on)
		return false;
	for (size_t i = 0; i < sign_config(hub->sign)->chip_count; i++) {
		if (sign_chip_notes(hub->sign, i)->breathing)
			return true;
	}
	return false;
}

static void on_breath(uv_timer_t *timer);

static void announce_leds(struct watch_hub *hub)
{
	hub->leds_hold = WATCH_NO_PICTURE;
	announce_picture(hub, WATCH_LEDS);
	announce_picture(hub, WATCH_UNDIMMED);
	if (is_breathing_watched(hub))
		uv_timer_start(&hub->breath, on_breath, BREATH_FRAME_MS, 0);
}

static void on_breath(uv_timer_t *timer)
{
	announce_leds(timer->data);
}

static void on_sign_event(struct sign_observer *observer, enum sign_event event, size_t chip)
{
	struct watch_hub *hub = CONTAINER_OF(observer, struct watch_hub, observer);

	if (event == SIGN_RELOADED) {
		hub->leds = memory_resize(hub->leds, canvas_bytes(sign_canvas(hub->sign)), 1);
		hub->leds_hold = WATCH_NO_PICTURE;
	}
	if (event == SIGN_RENDERED)
		announce_picture(hub, WATCH_FRAMES);
	else if (event == SIGN_SHOWN)
		announce_leds(hub);
	else if (event != SIGN_GLYPHS)
		announce_event(hub, event, chip);
}

struct watch_hub *watch_hub_new(struct api *api)
{
	struct sign *sign = api->sign;
	struct watch_hub *hub = memory_new(1, sizeof(*hub));

	hub->api = api;
	hub->sign = sign;
	hub->leds = memory_new(canvas_bytes(sign_canvas(sign)), 1);
	uv_timer_init(sign_loop(sign), &hub->breath);
	uv_unref((uv_handle_t *)&hub->breath);
	hub->breath.data = hub;
	uv_timer_init(sign_loop(sign), &hub->reminder);
	uv_unref((uv_handle_t *)&hub->reminder);
	hub->reminder.data = hub;
	hub->observer.notify = on_sign_event;
	sign_observe(sign, &hub->observer);
	return hub;
}

static void on_closed(uv_handle_t *timer)
{
	free(timer->data);
}

static void on_breath_closed(uv_handle_t *timer)
{
	struct watch_hub *hub = timer->data;

	uv_close((uv_handle_t *)&hub->reminder, on_closed);
}

void watch_hub_free(struct watch_hub *hub)
{
	assert(LIST_EMPTY(&hub->watchers));
	sign_unobserve(&hub->observer);
	free(hub->leds);
	uv_close((uv_handle_t *)&hub->breath, on_breath_closed);
}

void watch_hub_add(struct watch_hub *hub, struct watcher *watcher)
{
	LIST_INSERT_HEAD(&hub->watchers, watcher, link);
	if (watches_leds(watcher) && is_breathing_watched(hub))
		uv_timer_start(&hub->breath, on_breath, 0, 0);
}

void watch_hub_remove(struct watcher *watcher)
{
	LIST_REMOVE(watcher, link);
}

static void on_reminder(uv_timer_t *timer)
{
	struct watch_hub *hub = timer->data;
	struct watcher *watcher;

	LIST_FOREACH(watcher, &hub->watchers, link)
		watcher->remind(watcher);
}

void watch_hub_remind(struct watch_hub *hub)
{
	if (!uv_is_active((uv_handle_t *)&hub->reminder))
		uv_timer_start(&hub->reminder, on_reminder, REMINDER_MS, 0);
}

const uint8_t *watch_hub_picture(struct watch_hub *hub, enum watch_picture picture)
{
	if (picture == WATCH_FRAMES)
		return sign_canvas(hub->sign)->rgb;
	if (hub->leds_hold == picture)
		return hub->leds;
	if (picture == WATCH_UNDIMMED)
		output_read_undimmed(sign_output(hub->sign), hub->leds);
	else
		output_read_leds(sign_output(hub->sign), hub->leds);
	hub->leds_hold = picture;
	return hub->leds;
}

static void send_event(struct watch_hub *hub, struct watcher *watcher, enum sign_event event,
		       size_t chip)
{
	char *text = event_text(hub->api, event, chip);

	watcher->event(watcher, text);
	free(text);
}

void watch_hub_catch_up(struct watch_hub *hub, struct watcher *watcher)
{
	static const enum sign_event states[] = {
		SIGN_RELOADED, SIGN_SETTINGS, SIGN_LAYERS,        SIGN_SCENES,
		SIGN_PLAYLIST, SIGN_SCHEDULE, SIGN_NOTIFICATIONS,
	};

	for (size_t i = 0; i < ARRAY_LENGTH(states); i++)
		send_event(hub, watcher, states[i], 0);
	for (size_t i = 0; i < sign_config(hub->sign)->chip_count; i++)
		send_event(hub, watcher, SIGN_CHIP, i);
}
