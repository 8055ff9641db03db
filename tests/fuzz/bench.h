/*
 * A small simulated sign behind the API, made anew for each input so that a finding can be
 * repeated. Its buses take no time, its clock stands still unless told, and its state is in a
 * temporary folder.
 */
#pragma once

#include "daemon/net/api/api.h"
#include "daemon/show/show.h"
#include "tests/fuzz/fuzz.h"
#include "tests/fuzz/script.h"

struct bench {
	uv_loop_t loop;
	uv_timer_t patience;
	char *folder;
	struct hardware *hardware;
	struct sign *sign;
	struct folder *state_folder;
	struct show *show;
	struct api *api;
};

void bench_open(struct bench *bench);
/* After every call is answered or abandoned and every session closed. */
void bench_close(struct bench *bench);
/* Likewise. Checks that what was stored can all be read, and comes back the same. */
void bench_restart(struct bench *bench);

/* Waits for something to happen. Fails if nothing does. */
void bench_step(struct bench *bench);
/* Runs until no disk or decoder has work. */
void bench_settle(struct bench *bench);
/* Moves the clock on by the number that @script has next, in milliseconds, and draws a frame. */
void bench_pass_time(struct bench *bench, struct script *script);

/* The settings, layers, pixels, scenes, queue and values; NULL while a playlist may change them by
 * itself. */
json_t *bench_snapshot(struct bench *bench);
/* Takes over @snapshot, which may be NULL. */
void bench_check_unchanged(struct bench *bench, json_t *snapshot);
/* The body of a reply with @status, which is that of a refusal. */
void bench_check_refusal(const json_t *body, json_int_t status);
