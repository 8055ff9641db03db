/* Pictures and events for those who watch. Each is made once, and shared by all watchers. */
#pragma once

#include "daemon/net/api/call.h"

enum watch_picture {
	WATCH_NO_PICTURE,
	WATCH_FRAMES,
	WATCH_LEDS,
	WATCH_UNDIMMED,
};

struct watcher {
	enum watch_picture picture;
	bool events;
	/* None may add or remove a watcher. */
	void (*picture_changed)(struct watcher *watcher);
	void (*event)(struct watcher *watcher, const char *text);
	void (*remind)(struct watcher *watcher);
	LIST_ENTRY(watcher) link;
};

struct watch_hub;

struct watch_hub *watch_hub_new(struct api *api);
/* Once it has no watchers. The loop must run once more. */
void watch_hub_free(struct watch_hub *hub);
void watch_hub_add(struct watch_hub *hub, struct watcher *watcher);
void watch_hub_remove(struct watcher *watcher);
/* Reminds all watchers in a moment, for those that found the budget used up. */
void watch_hub_remind(struct watch_hub *hub);

/* The newest picture, as a canvas of RGB. */
const uint8_t *watch_hub_picture(struct watch_hub *hub, enum watch_picture picture);
/* Gives @watcher an event for everything as it is now, to make up for those that it missed. */
void watch_hub_catch_up(struct watch_hub *hub, struct watcher *watcher);
