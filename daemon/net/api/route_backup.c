/* /backup */
#include <errno.h>
#include <string.h>
#include <sys/mman.h>

#include "daemon/base/file.h"
#include "daemon/base/log.h"
#include "daemon/base/memory.h"
#include "daemon/net/api/configurer.h"
#include "daemon/net/api/data_url.h"
#include "daemon/net/api/routes.h"
#include "daemon/show/backups.h"
#include "daemon/show/storage/backup/archive.h"

#define BACKUP_TYPE "application/gzip"

enum {
	/* In base64, it has to fit the call that sends it back. */
	MAX_MESSAGE_BYTES = LIMIT_JSON_BYTES / 4 * 3 - 1024,
};

/* For a transport whose reply is one message. */
static void on_piece(void *context, const struct backup_piece *piece, const struct problem *problem)
{
	struct api_call *call = context;
	struct api_response *response = &call->response;
	size_t length = response->length + piece->length;

	if (problem) {
		call_conclude(call, problem);
		return;
	}
	if (length > MAX_MESSAGE_BYTES) {
		call_resume(call,
			    problem_set(&call->problem, PROBLEM_TOO_LARGE,
					"the backup is over the %d KiB that fit a message; get "
					"it over HTTP",
					MAX_MESSAGE_BYTES >> 10));
		return;
	}
	response->bytes = memory_resize(response->bytes, length, 1);
	memcpy(response->bytes + response->length, piece->bytes, piece->length);
	response->length = length;
	if (!piece->is_last) {
		backup_read(response->backup, on_piece, call);
		return;
	}
	backup_close(response->backup);
	response->backup = NULL;
	call_resume(call, true);
}

static void on_opened_to_stream(void *context, struct backup *backup, const struct problem *problem)
{
	struct api_call *call = context;

	call->response = (struct api_response){ 200, BACKUP_TYPE, .backup = backup };
	call_conclude(call, problem);
}

static void on_opened_to_gather(void *context, struct backup *backup, const struct problem *problem)
{
	struct api_call *call = context;

	call->response = (struct api_response){ 200, BACKUP_TYPE, .backup = backup };
	if (problem)
		call_conclude(call, problem);
	else
		backup_read(backup, on_piece, call);
}

bool backup_get(struct api_call *call)
{
	if (!call_defer_counted(call))
		return false;
	backups_make(call->show,
		     call->request.takes_stream ? on_opened_to_stream : on_opened_to_gather, call);
	return true;
}

static bool keep_in_file(struct api_call *call, const uint8_t *bytes, size_t length)
{
	if (length == 0)
		return problem_set(&call->problem, PROBLEM_INVALID,
				   "the body is empty; send the file that GET /backup gave");
	if (!archive_is_recognised(bytes, length))
		return problem_set(&call->problem, PROBLEM_INVALID,
				   "the backup: " ARCHIVE_IS_FOREIGN);
	if (!budget_claim(sign_budget(call->sign), call->share, call->share + length,
			  &call->problem))
		return false;
	call->share += length;
	call->file = memfd_create("backup", MFD_CLOEXEC);

	int error = call->file < 0 ? errno
				   : file_write_piece(call->file,
						      &(struct iovec){ (void *)bytes, length });

	return !error || problem_set(&call->problem, PROBLEM_UNAVAILABLE,
				     "the backup cannot be held: %s", strerror(error));
}

/* A websocket's call has it as the reply to GET had, or as a text of base64 or a data: URL. */
static bool keep_body(struct api_call *call)
{
	const struct api_request *request = &call->request;
	struct problem no_json;
	json_t *json = request->length == 0 || archive_is_recognised(request->body, request->length)
			       ? NULL
			       : json_parse_request(request->body, request->length, &no_json);
	const json_t *text = json_is_object(json) ? json_object_get(json, "base64") : json;
	uint8_t *bytes = memory_new(json_string_length(text) + 1, 1);
	char type[MEDIA_TYPE_SIZE];
	size_t length;
	bool is_spelt = json_is_string(text) &&
			data_url_decode((const uint8_t *)json_string_value(text),
					json_string_length(text), bytes, &length, type, &no_json);
	bool kept = is_spelt ? keep_in_file(call, bytes, length)
			     : keep_in_file(call, request->body, request->length);

	free(bytes);
	json_decref(json);
	return kept;
}

static void on_checked(void *context, struct upload *upload, const struct problem *problem)
{
	struct api_call *call = context;

	call->upload = upload;
	if (problem)
		call_conclude(call, problem);
	else
		call_retry(call);
}

/* Takes over @keys. */
static json_t *skip_config(json_t *keys, const char *why)
{
	json_t *skipped = json_object_keys(keys);

	json_decref(keys);
	return json_pack(
		"{s[] so s[o]}", "config", "skipped", skipped, "warnings",
		json_sprintf("the backup's name, timezone, mqtt, inputs, canvas and buses are "
			     "skipped, since %s",
			     why));
}

/* Gives the reply so far, or NULL on a problem. */
static json_t *restore_config(struct api_call *call, bool is_wanted)
{
	struct configurer *configurer = call->api->configurer;
	struct problem *problem = &call->problem;
	json_t *keys = backups_config_of(call->upload);

	if (!is_wanted)
		return skip_config(keys, "that was asked for");
	if (!sign_config(call->sign)->remote_setup)
		return skip_config(keys, "the configuration file lacks \"remote_setup\": true");

	json_t *reply = configurer->configure(
		configurer, call->change, &(struct configure_request){ CONFIGURE_RESTORE, keys },
		problem);

	if (!reply) {
		struct problem cause = *problem;

		problem_describe(
			problem, cause.kind,
			"the backup's configuration does not work here: %.400s; to restore "
			"the rest, use config=false",
			cause.detail);
	}
	json_decref(keys);
	return reply;
}

/* Until the commit, the reply holds the problems that the store had before, to tell the new ones.
 */
static bool answer_restored(struct api_call *call)
{
	json_t *reply = call->response.json, *warnings = json_object_get(reply, "warnings");
	json_t *problems = store_problems(call->show->store), *problem;
	json_t *scenes = scenes_names(call->show->scenes);
	size_t index, lost = upload_lost_pictures(call->upload);

	if (lost > 0)
		json_array_append_new(
			warnings,
			json_sprintf("%zu picture%s already damaged when the backup was made", lost,
				     lost == 1 ? " was" : "s were"));
	json_array_foreach(problems, index, problem) {
		if (!json_array_has_text(json_object_get(reply, "before"),
					 json_string_value(problem)))
			json_array_append(warnings, problem);
	}
	json_object_del(reply, "before");
	json_object_update_new(reply, json_pack("{si si}", "scenes", (int)json_array_size(scenes),
						"icons", (int)sign_icons(call->sign)->count));
	json_decref(scenes);
	json_decref(problems);
	log_info("a backup was restored");
	return true;
}

bool backup_put(struct api_call *call)
{
	bool wants_config = true;
	struct fields fields;

	fields_begin(&fields, NULL, "", &call->problem);
	fields.query = call->url.query;
	fields_bool(&fields, "config", &wants_config);
	if (!fields_end(&fields))
		return false;
	if (!call->upload) {
		if ((call->file < 0 && !keep_body(call)) || !call_defer_counted(call))
			return false;
		upload_check(call->show->store, call->file, on_checked, call);
		call->file = -1;
		return call_prepare(call);
	}

	json_t *reply = restore_config(call, wants_config);

	if (!reply)
		return false;
	json_object_set_new(reply, "before", store_problems(call->show->store));
	call_answer(call, reply);
	return backups_restore(call->show, call->change, call->upload, &call->problem) &&
	       call_commit_staged(call, answer_restored);
}
