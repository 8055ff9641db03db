#include "ctl/keys.h"

#include <ctype.h>
#include <string.h>

#include "daemon/base/memory.h"

static const struct key keys[] = {
	{ KEYS_CLOCK, "format", "FORMAT", "the same as the FORMAT of clock" },
	{ KEYS_CLOCK, "face", "FACE", "plain, date, week or date_and_week" },
	{ KEYS_CLOCK, "locale", "NAME", "the language of days and months, such as de" },

	{ KEYS_NOTIFICATION, "seconds", "TIME", "how long a still text shows (default: 5)" },
	{ KEYS_NOTIFICATION, "repeat", "N", "passes of a text that scrolls (default: 1)" },
	{ KEYS_NOTIFICATION, "urgent", NULL, "show it at once, ahead of those that wait" },
	{ KEYS_NOTIFICATION, "wake", NULL, "show it even if the sign is off" },
	{ KEYS_NOTIFICATION, "id", "NAME", "replace the notification of this name" },

	{ KEYS_TEXT, "color", "COLOR", "such as red or ff8000 (default: white)" },
	{ KEYS_TEXT, "background", "COLOR", "fills the area behind the text" },
	{ KEYS_TEXT, "icon", "NAME", "stands at the left; `ledmatrixctl icons` lists them" },
	{ KEYS_TEXT, "font", "NAME", "`ledmatrixctl fonts` lists them" },
	{ KEYS_TEXT, "size", "PIXELS", "the font's height" },
	{ KEYS_TEXT, "align", "SIDE", "left, center or right" },
	{ KEYS_TEXT, "scroll", "WHEN", "auto, always or never" },
	{ KEYS_TEXT, "speed", "N", "of the scrolling, in pixels a second" },
	{ KEYS_TEXT, "pause", "TIME", "how long a scrolling text rests at its start" },

	{ KEYS_STREAM, "fps", "N", "frames a second (default: as they come)" },
	{ KEYS_STREAM, "keep", NULL, "whether the last frame stays" },

	{ KEYS_IMAGE, "fit", "HOW", "contain, cover, stretch or none" },
	{ KEYS_IMAGE, "format", "FORMAT", "for raw pixels: gray, rgb or rgba" },

	{ KEYS_EFFECT, "speed", "N", "0 to 10 (default: 1)" },
	{ KEYS_EFFECT, "palette", "NAME",
	  "sunset, fire, ocean, forest, aurora, neon, gold, white" },
	{ KEYS_EFFECT, "color", "COLOR", "such as red or ff8000" },
	{ KEYS_EFFECT, "size", "N", "of the shapes: 0.25 to 4" },
	{ KEYS_EFFECT, "density", "N", "how much happens at once: 0.05 to 1" },
	{ KEYS_EFFECT, "flames", "N", "how far up they reach: 0.1 to 1" },
	{ KEYS_EFFECT, "direction", "WAY", "left, right, up or down" },
	{ KEYS_EFFECT, "rhythm", "NAME", "breathe, heartbeat or blink" },

	{ KEYS_AREA, "x", "N", "the left edge" },
	{ KEYS_AREA, "y", "N", "the top edge" },
	{ KEYS_AREA, "width", "N", "in pixels (default: the sign's)" },
	{ KEYS_AREA, "height", "N", "in pixels (default: the sign's)" },
	{ KEYS_AREA, "opacity", "N", "0 to 1" },
	{ KEYS_AREA, "blend", "MODE", "normal, add, multiply or key" },
	{ KEYS_AREA, "visible", NULL, "false hides it" },

	{ KEYS_LAYER, "layer", "NAME", "place it as this layer, beside the others" },
	{ KEYS_LAYER, "z", "N", "place it as a layer; higher is on top" },
	{ KEYS_LAYER, "ttl", "TIME", "it goes after this long, such as 30s or 5m" },
	{ KEYS_PERSIST, "persist", NULL, "whether it is back after a restart" },

	{ KEYS_SETTINGS, "on", NULL, "false makes the sign dark" },
	{ KEYS_SETTINGS, "brightness", "PERCENT", "0 to 100, or a step such as +10 or -10" },
	{ KEYS_SETTINGS, "gamma", "N", "1 to 3" },
	{ KEYS_SETTINGS, "power_limit_ma", "N",
	  "dim to stay under this current; null for no limit" },
	{ KEYS_SETTINGS, "transition_ms", "TIME",
	  "how long fades take; with other keys, this one" },
	{ KEYS_SETTINGS, "mono", "HOW", "what mono LEDs take of a colour: luma or brightest" },
	{ KEYS_SETTINGS, "keep_lit", NULL, "never round a dim pixel to dark" },
	{ KEYS_SETTINGS, "exact", NULL, "never put off a small change when a bus is behind" },

	{ KEYS_SUBJECT, "chip", "NAME", "this chip's settings, and not the sign's" },
	{ KEYS_SUBJECT, "layer", "NAME", "this layer's keys, and not the sign's" },

	{ KEYS_VALUE, "ttl", "TIME", "the value goes after this long, such as 10m" },

	{ KEYS_CLEAR, "layer", "NAME", "the same as LAYER" },

	{ KEYS_SCENE, "title", "TEXT", "for save: what people call it" },
	{ KEYS_SCENE, "brightness", "PERCENT", "for save: the sign takes it with the scene" },

	{ KEYS_PLAYLIST, "seconds", "TIME", "for each scene that has no TIME (default: 10)" },
	{ KEYS_PLAYLIST, "running", NULL, "for set, add and load: whether it plays" },

	{ KEYS_RULE, "time", "HH:MM", "such as 7:00, 22:30 or 7pm" },
	{ KEYS_RULE, "days", "DAYS", "such as mon,wed or mon-fri or weekends (default: all)" },
	{ KEYS_RULE, "scene", "NAME", "show this scene" },
	{ KEYS_RULE, "playlist", NULL, "start or stop the playlist" },
	{ KEYS_RULE, "brightness", "PERCENT", "0 to 100" },
	{ KEYS_RULE, "on", NULL, "turn the sign on or off" },

	{ KEYS_RESTORE, "config", NULL, "false keeps this sign's chips, name, inputs and MQTT" },

	{ KEYS_FADE, "transition_ms", "TIME", "fade for this long, such as 500 or 2s" },
	{ KEYS_WAIT, "wait", NULL, "false exits before the chips show it" },
};

_Static_assert(ARRAY_LENGTH(keys) <= KEYS_MAX, "raise KEYS_MAX");

const struct key *key_next(unsigned groups, const struct key *previous)
{
	for (const struct key *key = previous ? previous + 1 : keys;
	     key < keys + ARRAY_LENGTH(keys); key++) {
		if (key->group & groups)
			return key;
	}
	return NULL;
}

const struct key *key_find(unsigned groups, const char *name)
{
	const struct key *key = key_next(groups, NULL);

	while (key && strcmp(key->name, name) != 0)
		key = key_next(groups, key);
	return key;
}

bool key_spell(const char *word, size_t length, char name[KEY_NAME_SIZE])
{
	if (length == 0 || length >= KEY_NAME_SIZE || !isalpha((unsigned char)*word))
		return false;
	for (size_t i = 0; i < length; i++) {
		if (!isalnum((unsigned char)word[i]) && word[i] != '_' && word[i] != '-')
			return false;
		name[i] = (char)(word[i] == '-' ? '_' : tolower((unsigned char)word[i]));
	}
	name[length] = '\0';
	return true;
}

const char *key_split(const char *word, char name[KEY_NAME_SIZE])
{
	const char *equals = strchr(word, '=');

	return equals && key_spell(word, (size_t)(equals - word), name) ? equals + 1 : NULL;
}
