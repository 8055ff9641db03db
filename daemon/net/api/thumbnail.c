#include "daemon/net/api/thumbnail.h"

#include "daemon/base/memory.h"
#include "daemon/output/levels.h"

enum {
	/* By then a scrolling text has come in, and an effect has got going. */
	AGE_MS = 1500,
	STEP_MS = 100,
};

struct thumbnail {
	struct api_call *call;
	STAILQ_ENTRY(thumbnail) link;

	/* These are in use while there is a scene. */
	struct canvas *scene;
	struct sign_observer observer;
	uv_idle_t turn;
	struct moment now;
	uint64_t end_ms;
	uint64_t awaited_load; /* the font loader's job after which the scene has its glyphs */
};

static void on_loaded(void *context, struct canvas *scene, const struct problem *problem);

static void load(struct thumbnail *thumbnail)
{
	const struct api_call *call = thumbnail->call;

	scenes_load(call->show->scenes, call->name, on_loaded, thumbnail);
}

static void put_scene_away(struct thumbnail *thumbnail)
{
	uv_idle_stop(&thumbnail->turn);
	sign_unobserve(&thumbnail->observer);
	canvas_free(thumbnail->scene);
	thumbnail->scene = NULL;
}

static void on_closed(uv_handle_t *turn)
{
	free(turn->data);
}

static void finish(struct thumbnail *thumbnail, const struct problem *problem)
{
	struct api *api = thumbnail->call->api;

	STAILQ_REMOVE_HEAD(&api->thumbnails, link);
	if (!STAILQ_EMPTY(&api->thumbnails))
		load(STAILQ_FIRST(&api->thumbnails));
	call_conclude(thumbnail->call, problem);
	uv_close((uv_handle_t *)&thumbnail->turn, on_closed);
}

static void on_turn(uv_idle_t *turn)
{
	struct thumbnail *thumbnail = turn->data;
	struct api_call *call = thumbnail->call;
	struct canvas *scene = thumbnail->scene;

	/* Nobody will see the picture of a client that has left. */
	if (canvas_render(scene, thumbnail->now) != MOMENT_NEVER &&
	    thumbnail->now.ms < thumbnail->end_ms && call->reply) {
		thumbnail->now.ms += STEP_MS;
		return;
	}
	levels_drop_color(scene->config, sign_settings(call->sign)->mono, scene->rgb);
	call_answer_png(call, memory_copy(scene->rgb, canvas_bytes(scene)), scene->width,
			scene->height, 1);
	put_scene_away(thumbnail);
	finish(thumbnail, NULL);
}

static void draw_once_lettered(struct thumbnail *thumbnail)
{
	if (sign_font_loader(thumbnail->call->sign)->finished >= thumbnail->awaited_load)
		uv_idle_start(&thumbnail->turn, on_turn);
}

/* After a reload, the scene's configuration is about to be freed. */
static void on_sign_event(struct sign_observer *observer, enum sign_event event, size_t chip)
{
	struct thumbnail *thumbnail = CONTAINER_OF(observer, struct thumbnail, observer);

	if (event == SIGN_GLYPHS) {
		draw_once_lettered(thumbnail);
	} else if (event == SIGN_RELOADED) {
		put_scene_away(thumbnail);
		load(thumbnail);
	}
}

static void on_loaded(void *context, struct canvas *scene, const struct problem *problem)
{
	struct thumbnail *thumbnail = context;
	struct sign *sign = thumbnail->call->sign;

	if (!scene) {
		finish(thumbnail, problem);
		return;
	}
	thumbnail->scene = scene;
	thumbnail->now = moment_now();
	thumbnail->end_ms = thumbnail->now.ms + AGE_MS;
	thumbnail->awaited_load = sign_font_loader(sign)->started;
	sign_observe(sign, &thumbnail->observer);
	draw_once_lettered(thumbnail);
}

void thumbnail_start(struct api_call *call)
{
	struct thumbnail *thumbnail = memory_new(1, sizeof(*thumbnail));
	bool is_first = STAILQ_EMPTY(&call->api->thumbnails);

	thumbnail->call = call;
	thumbnail->observer.notify = on_sign_event;
	uv_idle_init(sign_loop(call->sign), &thumbnail->turn);
	thumbnail->turn.data = thumbnail;
	STAILQ_INSERT_TAIL(&call->api->thumbnails, thumbnail, link);
	if (is_first)
		load(thumbnail);
}
