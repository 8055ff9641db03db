/* What the files of the state share. */
#pragma once

#include "daemon/show/scenes/layer_records.h"
#include "daemon/show/scenes/scenes.h"

#define SCENE_FOLDER "scenes"

struct state {
	struct sign *sign;
	struct store *store;
	json_t *stored_names; /* the layers that the document "layers" has, as a set */
	json_t *scenes;       /* by name: what the list of scenes says of each */
	char current_scene[LIMIT_NAME_LENGTH + 1];
	/* Shown at the start in place of the configuration's layers; "" for none. */
	char base_scene[LIMIT_NAME_LENGTH + 1];
	unsigned picks; /* scenes shown to be remembered */
	unsigned writes_under_way;
	bool writes_overlapped;
};

/* A change to the layers, which is made once the document that shows its outcome is on disk. */
struct change {
	struct state *state;
	/* Makes the change if @written, and frees what it holds either way. */
	bool (*finish)(struct change *change, bool written, struct problem *problem);
	struct layer *layer;
	struct canvas *scene;
	bool remembers;
	unsigned picks; /* the state's, when it began */
	char name[LIMIT_NAME_LENGTH + 1];
	store_done_fn *done;
	void *context;

	json_t *stored_names;
	bool sets_base;
	char base_scene[LIMIT_NAME_LENGTH + 1];
};

struct change *change_new(struct state *state, store_done_fn *done, void *context);
/* Makes the change with no write, and frees it. */
void change_apply(struct change *change);
/* Stores @persistent as the layers, then makes the change and frees it. */
void change_store(struct change *change, const struct layer_list *persistent);
/* Stores the persistent layers as they are. */
void change_store_present(struct state *state);
/* Ends a change that cannot be made, and frees it. */
void change_refuse(struct change *change, const struct problem *problem);

/* At the start: fills state.scenes. */
void scenes_read_index(struct state *state);
/* At the start: as state_load_scene(), but at once. */
struct canvas *scenes_read(struct state *state, const char *name, struct problem *problem);
/* At the start: shows the scene's layers that do not persist by themselves. */
void scenes_restore(struct state *state, const char *name);
