#include "daemon/show/backups.h"

#include "daemon/base/memory.h"
#include "daemon/config/overlay.h"

struct order {
	struct change_request turn;
	struct show *show;
	backup_opened_fn *done;
	void *context;
};

/* A key that the configuration lacks is null, so that a restore takes it away. */
static json_t *make_manifest(const struct config *config)
{
	json_t *source = config_public_source(config), *keys = json_object();

	for (size_t i = 0; i < OVERLAY_KEY_COUNT; i++) {
		json_t *value = json_object_get(source, overlay_keys[i]);

		json_object_set(keys, overlay_keys[i], value ? value : json_null());
	}
	json_decref(source);
	return json_pack("{ss sI so}", "version", LEDMATRIX_VERSION, "made",
			 (json_int_t)moment_now().unix_ms, "config", keys);
}

static void on_turn(struct change_request *turn, struct change *change)
{
	struct order *order = CONTAINER_OF(turn, struct order, turn);
	const struct show *show = order->show;

	backup_open(show->store,
		    json_pack("{so so}", BACKUP_MANIFEST, make_manifest(sign_config(show->sign)),
			      SETTINGS_DOCUMENT, stored_settings_export(show->settings)),
		    order->done, order->context);
	free(order);
	change_end(change);
}

void backups_make(struct show *show, backup_opened_fn *done, void *context)
{
	struct order *order = memory_new(1, sizeof(*order));

	*order = (struct order){ { on_turn }, show, done, context };
	change_request(show->store, &order->turn);
}

json_t *backups_config_of(const struct upload *upload)
{
	const json_t *config = json_object_get(upload_document(upload, BACKUP_MANIFEST), "config");
	json_t *keys = json_object();

	for (size_t i = 0; i < OVERLAY_KEY_COUNT; i++) {
		const json_t *value = json_object_get(config, overlay_keys[i]);

		if (value)
			json_object_set_new(keys, overlay_keys[i], json_deep_copy(value));
	}
	return keys;
}

/* Going over to another configuration has done it already. */
static void take_effect(void *context, bool committed)
{
	struct show *show = context;

	if (committed && show->awaits_backup)
		show_reopen(show);
	show->awaits_backup = false;
}

bool backups_restore(struct show *show, struct change *change, struct upload *upload,
		     struct problem *problem)
{
	if (show->is_closing)
		return problem_set(problem, PROBLEM_UNAVAILABLE, "the daemon is stopping");
	stored_layers_adopt(show->layers, upload_document(upload, LAYERS_DOCUMENT));
	upload_stage(upload, change);
	show->awaits_backup = true;
	change_add_effect(change, take_effect, show);
	return true;
}
