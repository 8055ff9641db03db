/* A 32x8 mono sign whose clock moves only when a test says so. JSON has ' for ". */
#pragma once

#include "daemon/show/sign/sign.h"
#include "tests/unit/unit.h"

enum {
	RIG_WIDTH = 32,
	RIG_HEIGHT = 8,
	RIG_PIXELS = RIG_WIDTH * RIG_HEIGHT,
};

struct rig {
	uv_loop_t loop;
	struct config *config;
	struct fonts *fonts;
	struct hardware *hardware;
	struct sign *sign;
	struct problem problem;
	char picture[RIG_PIXELS + RIG_HEIGHT];
};

int rig_set_up(void **state);
int rig_tear_down(void **state);
#define rig_test(test) cmocka_unit_test_setup_teardown(test, rig_set_up, rig_tear_down)

/* Renders what is due, moves the clock on by @ms, and renders again. */
void rig_wait(struct rig *rig, uint64_t ms);
uint64_t rig_now_ms(void);

/* The layer, which is not on the sign yet, or NULL with rig.problem set. */
struct layer *rig_try_build(struct rig *rig, const char *name, const char *json);
void rig_place(struct rig *rig, const char *name, const char *json);
void rig_put_up(struct rig *rig, const char *json);
bool rig_try_notify(struct rig *rig, const char *json);
void rig_notify(struct rig *rig, const char *json);
void rig_set_value(struct rig *rig, const char *name, const char *text, double ttl);
void rig_change_settings(struct rig *rig, const char *json);

/* These render first. The settings are those that the output got with the last frame. */
unsigned rig_grey(struct rig *rig, int x, int y);
struct settings rig_output_settings(struct rig *rig);
/* '#' for white, '.' for black and '+' for the rest, with '|' between rows. */
const char *rig_picture(struct rig *rig);
/* The same for a lone layer of @json that is @age_ms old. The caller frees it. */
char *rig_picture_of(struct rig *rig, const char *json, uint64_t age_ms);
void rig_assert_shows(struct rig *rig, const char *json, uint64_t age_ms);
