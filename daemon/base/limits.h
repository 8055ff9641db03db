/* The limits that users are promised. docs/reference/limits.md lists them. */
#pragma once

enum {
	LIMIT_SIDE = 1024, /* of the canvas or a layer */
	LIMIT_PIXELS = 65536,
	LIMIT_BUSES = 32,
	LIMIT_CHIPS = 256,
	LIMIT_LAYERS = 32,
	LIMIT_SCENES = 256,
	LIMIT_CONNECTIONS = 128,
	LIMIT_BODY_BYTES = 16 << 20,
	LIMIT_MQTT_BYTES = 1 << 20, /* libmosquitto keeps two copies, outside the budget */
	LIMIT_JSON_BYTES = 256 << 10,
	LIMIT_JSON_DEPTH = 32,
	LIMIT_JSON_VALUES = 16384, /* each takes up to 250 bytes once parsed */
	LIMIT_QUERY_KEYS = 64,
	LIMIT_CONFIG_BYTES = 4 << 20,
	LIMIT_BACKUP_GIB = 8, /* above what every scene can hold together, packed or not */
	LIMIT_BACKUPS = 2,    /* that are being downloaded */
	LIMIT_NAME_LENGTH = 64,
	LIMIT_IMAGE_MEGAPIXELS = 16,
	LIMIT_JPEG_MEGAPIXELS = 50,
	LIMIT_IMAGE_FRAMES = 2000,
	LIMIT_ANIMATION_BYTES = 16 << 20, /* once scaled, of all layers together */
	LIMIT_ICONS = 256,                /* that are stored */
	LIMIT_ICON_SIDE = 32,
	LIMIT_ICON_BYTES = 1 << 20, /* of all of them together */
	LIMIT_TEXT_CHARACTERS = 4096,
	LIMIT_TITLE_CHARACTERS = 100,
	LIMIT_TRANSITION_MS = 60000,
	LIMIT_NOTIFICATIONS = 64,
	LIMIT_VALUES = 256,
	LIMIT_VALUE_CHARACTERS = 256,
	LIMIT_TEMPLATE_VALUES = 32,
};
