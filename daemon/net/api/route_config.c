/* /config */
#include "daemon/base/memory.h"
#include "daemon/config/overlay.h"
#include "daemon/net/api/configurer.h"
#include "daemon/net/api/routes.h"

bool config_get(struct api_call *call)
{
	return call_answer(call, config_public_source(sign_config(call->sign)));
}

/* Keys that only the file has. They pass unchanged, so that what was fetched can be sent back. */
static void refuse_file_keys(struct fields *fields, const json_t *source, bool changes_others)
{
	static const char *const keys[] = { "listen",       "auth",     "hosts",  "origins",
					    "remote_setup", "settings", "layers", "fonts",
					    "mdns",         "$schema" };

	for (size_t i = 0; i < ARRAY_LENGTH(keys); i++) {
		if (!fields_has(fields, keys[i]))
			continue;

		const json_t *value = fields_value(fields, keys[i]);

		if (!changes_others || !json_equal_as_text(value, json_object_get(source, keys[i])))
			fields_fail(fields, keys[i],
				    "stays in the configuration file; only name, canvas, buses, "
				    "inputs, mqtt and timezone can be changed here");
	}
}

static bool is_answered(struct api_call *call)
{
	return true;
}

static bool configure(struct api_call *call, const json_t *keys, bool dry_run)
{
	struct configurer *configurer = call->api->configurer;
	const struct configure_request request = { dry_run ? CONFIGURE_CHECK : CONFIGURE_CHANGE,
						   keys };
	json_t *reply = configurer->configure(configurer, call->change, &request, &call->problem);

	return reply && call_answer(call, reply) &&
	       (dry_run || call_commit_staged(call, is_answered));
}

bool config_patch(struct api_call *call)
{
	struct fields fields;
	bool dry_run = false;

	if (!call_check_remote_setup(call) || !call_begin_fields(call, &fields))
		return false;

	json_t *keys = json_object();

	fields_bool(&fields, "dry_run", &dry_run);
	for (size_t i = 0; i < OVERLAY_KEY_COUNT; i++) {
		const json_t *value = fields_value(&fields, overlay_keys[i]);

		if (value)
			json_object_set_new(keys, overlay_keys[i], json_deep_copy(value));
	}
	refuse_file_keys(&fields, sign_config(call->sign)->source, json_object_size(keys) > 0);

	bool done = fields_end(&fields) &&
		    configure(call, keys, dry_run || json_object_size(keys) == 0);

	json_decref(keys);
	return done;
}

bool config_delete(struct api_call *call)
{
	struct fields fields;
	bool dry_run = false;

	if (!call_check_remote_setup(call) || !call_begin_fields(call, &fields))
		return false;
	fields_bool(&fields, "dry_run", &dry_run);
	return fields_end(&fields) && configure(call, NULL, dry_run);
}
