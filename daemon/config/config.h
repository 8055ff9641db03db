/* The configuration file, checked and with its defaults filled in. It never changes once read. */
#pragma once

#include "chips/board.h"
#include "chips/bus.h"
#include "daemon/config/endpoint.h"
#include "daemon/config/settings.h"

/* The bus on a Raspberry Pi's header. */
#define CONFIG_HEADER_BUS "/dev/i2c-1"

enum led_color {
	LED_RED, /* the first three are offsets into an RGB pixel */
	LED_GREEN,
	LED_BLUE,
	LED_MONO,
};

/* Where a fitted LED is. It is always on the canvas. */
struct led_place {
	uint16_t x, y;
	enum led_color color;
};

struct chip_config {
	char *name;
	size_t bus; /* index into config.buses */
	struct chip_wiring wiring;
	const struct board *board;          /* or NULL */
	const struct chip_package *package; /* NULL if it is not known */
	double max_current_ma;
	double supply_v, led_v; /* for the estimate of heat; led_v is 0 if it is not known */
	struct chip_tuning tuning;

	/* GPIO lines, as "NAME" or "CHIP:OFFSET"; NULL where there is none. */
	char *sdb, *irq, *select;
	char *addr[CHIP_MAX_ADDRESS_PINS]; /* in the order of chip_address.levels */

	int x, y, width, height; /* on the canvas, after turning */
	int rotate;
	bool flip_x, flip_y;
	struct led_place leds[CHIP_MAX_LEDS]; /* by LED index; see wiring.fitted */

	const json_t *source; /* its object in config.source */
};

struct bus_config {
	char *device;
	unsigned hz;
	struct bus_traits traits;
	size_t first_chip, chip_count; /* its chips' range in config.chips */
};

enum config_auth {
	CONFIG_AUTH_BY_ADDRESS, /* none on loopback, else token */
	CONFIG_AUTH_NONE,
	CONFIG_AUTH_TOKEN,
};

struct config {
	char *name;
	struct endpoint listen;
	enum config_auth auth;
	const json_t *hosts, *origins; /* lists of texts, or NULL */
	bool mdns;
	bool remote_setup; /* whether the network may scan, and change the keys of overlay.h */
	char *timezone;    /* as TZ takes it, or NULL for the system's */

	int width, height;
	struct settings settings;
	const json_t *layers;        /* by name, or NULL; the canvas checks what is in them */
	const json_t *fonts;         /* or NULL; the font loader checks what is in it */
	const json_t *inputs, *mqtt; /* objects or NULL; net/inputs and net/mqtt check them */

	struct bus_config *buses;
	size_t bus_count;
	struct chip_config *chips;
	size_t chip_count;
	struct led_place *mono_leds; /* those of all chips */
	size_t mono_led_count;
	bool is_mono;    /* it has chips, and none has an LED of a colour */
	bool is_one_bit; /* it has chips, and none has grey levels */

	json_t *warnings; /* a list of texts: what is allowed but looks like a mistake */
	json_t *source;   /* the file, with the keys that were set over it, as plain JSON */
};

/* NULL on a problem, which starts with the file and the line or key path. */
struct config *config_load(const char *path, struct problem *problem);
/* Like config_load(), for a file's bytes. @origin is the file's name in errors. */
struct config *config_parse(const void *bytes, size_t length, const char *origin,
			    struct problem *problem);
/* Takes over @source, and puts its values in their plain form. The problem starts with the key. */
struct config *config_from_source(json_t *source, struct problem *problem);
/* Takes NULL. */
void config_free(struct config *config);

/* A copy of config.source with no password in it, for whatever leaves the daemon. */
json_t *config_public_source(const struct config *config);
/* What to tell the owner of a sign that has no chips. */
const char *config_advise_first_chip(const struct config *config);

bool chip_config_has_color(const struct chip_config *chip);

/* The colour that an LED really has, given chip_settings_color_rotation(). */
static inline enum led_color led_place_color(const struct led_place *place, unsigned rotation)
{
	return place->color == LED_MONO ? LED_MONO : (place->color + rotation) % LED_MONO;
}
