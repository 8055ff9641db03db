/* Changes to the configuration that come over the network. */
#include <string.h>
#include <sys/stat.h>

#include "daemon/base/log.h"
#include "daemon/base/memory.h"
#include "daemon/config/source.h"
#include "daemon/net/api/describe.h"
#include "daemon/service/guard.h"
#include "daemon/service/handover.h"

/* A request on its way to the sign. */
struct proposal {
	struct service *service;
	enum configure_purpose purpose;
	json_t *keys;     /* those that it sets, or NULL for the file alone */
	json_t *warnings; /* of its own, beside the configuration's */
	struct handover next;
};

/* What a start would read now, which an edit with no reload has made another. */
static json_t *read_file_again(const struct service *service)
{
	const char *path = options_config_path(service->options);
	struct problem unheard;
	struct stat status;
	json_t *source = path && stat(path, &status) == 0 && S_ISREG(status.st_mode)
				 ? source_load(path, &unheard)
				 : NULL;

	return source ? source : json_incref(service->setup->file.source);
}

/* Gives the document. A value that the file gives anyway, now and later, needs no record. */
static json_t *record_keys(const struct proposal *proposal, json_t *overlay)
{
	const struct setup *running = proposal->service->setup;
	struct overlay_file file = { read_file_again(proposal->service), running->file.identity };
	json_t *document =
		json_deep_copy(store_get(proposal->service->show->store, OVERLAY_DOCUMENT));
	const char *key;
	json_t *value;

	json_object_foreach(proposal->keys, key, value) {
		bool is_own = json_equal_as_text(value, json_object_get(file.source, key)) &&
			      json_equal_as_text(value, json_object_get(running->file.source, key));

		document = overlay_record(document, &file, key, is_own ? NULL : value);
		if (is_own)
			json_object_del(overlay, key);
		else
			json_object_set(overlay, key, value);
	}
	json_decref(file.source);
	return document;
}

static bool check_paths(const struct proposal *proposal, const char *key, struct problem *problem)
{
	const struct setup *running = proposal->service->setup;
	json_t *source = overlay_apply(running->config->source, proposal->keys);
	bool valid = guard_check_paths(source, key, running->file.source, problem);

	json_decref(source);
	return valid;
}

static void warn(const struct proposal *proposal, json_t *warning)
{
	json_array_append_new(proposal->warnings, warning);
}

/* Leaves those of a backup's keys that are to change, and adds to @skipped those that may not. */
static void sift_restored_keys(struct proposal *proposal, json_t *skipped)
{
	const json_t *source = proposal->service->setup->config->source;
	json_t *keys = proposal->keys, *value;
	struct problem problem;
	const char *key;
	void *next;

	json_object_foreach_safe(keys, next, key, value) {
		if (!check_paths(proposal, key, &problem) && problem.kind == PROBLEM_FORBIDDEN) {
			warn(proposal,
			     json_sprintf("\"%s\" is not restored: %s", key, problem.detail));
			json_array_append_new(skipped, json_string(key));
			json_object_del(keys, key);
		}
	}
	/* The chips that stay might not fit the backup's canvas. */
	if (json_array_has_text(skipped, "buses") && json_object_del(keys, "canvas") == 0)
		json_array_append_new(skipped, json_string("canvas"));
	json_object_foreach_safe(keys, next, key, value) {
		if (json_equal_as_text(value, json_object_get(source, key)))
			json_object_del(keys, key);
	}
}

/* Makes proposal.next.setup, and *@document, which the caller releases either way. */
static bool work_out(struct proposal *proposal, json_t **document, struct problem *problem)
{
	const struct service *service = proposal->service;
	json_t *overlay = proposal->keys ? json_copy(service->setup->overlay) : json_object(),
	       *value;
	bool valid = true;
	const char *key;

	*document = proposal->keys ? record_keys(proposal, overlay) : NULL;
	json_object_foreach(proposal->keys, key, value)
		valid = valid && check_paths(proposal, key, problem);
	/* The client has every right that there is, so it is the request that is wrong. */
	if (!valid && problem->kind == PROBLEM_FORBIDDEN)
		problem->kind = PROBLEM_INVALID;
	valid = valid && setup_vary(&proposal->next.setup, service->options, service->setup,
				    overlay, problem);
	json_decref(overlay);
	return valid;
}

static void proposal_free(struct proposal *proposal)
{
	setup_clear(&proposal->next.setup);
	json_decref(proposal->warnings);
	json_decref(proposal->keys);
	free(proposal);
}

static void take_effect(void *context, bool committed)
{
	struct proposal *proposal = context;
	struct service *service = proposal->service;

	if (committed) {
		handover_commit(service, &proposal->next);
		show_reload(service->show, false);
		handover_announce(service);
		log_info("the configuration was changed over the network");
	} else {
		handover_abandon(service, &proposal->next);
	}
	proposal_free(proposal);
	service->is_handing_over = false;
	if (service->stopping)
		uv_stop(&service->loop);
}

static json_t *describe(const struct proposal *proposal)
{
	const struct setup *setup = &proposal->next.setup;
	json_t *reply = describe_configuration(setup->config);

	json_array_extend(json_object_get(reply, "warnings"), proposal->warnings);
	json_object_set_new(reply, "stored", setup_list_stored(setup));
	return reply;
}

/* Takes over @proposal. */
static json_t *propose(struct proposal *proposal, struct change *change, struct problem *problem)
{
	bool stages = proposal->purpose != CONFIGURE_CHECK;
	json_t *document;
	bool valid = work_out(proposal, &document, problem) &&
		     (!stages || handover_prepare(proposal->service, &proposal->next, problem));
	json_t *reply = valid ? describe(proposal) : NULL;

	if (valid && stages) {
		change_stage(change, OVERLAY_DOCUMENT, document);
		change_add_effect(change, take_effect, proposal);
		proposal->service->is_handing_over = true;
	} else {
		json_decref(document);
		proposal_free(proposal);
	}
	return reply;
}

/* Takes over @proposal. With nothing to change, the LEDs need not blink. */
static json_t *propose_restored(struct proposal *proposal, struct change *change,
				struct problem *problem)
{
	json_t *skipped = json_array();

	sift_restored_keys(proposal, skipped);

	json_t *changed = json_object_keys(proposal->keys);
	const json_t *mqtt = json_object_get(proposal->keys, "mqtt");

	if (json_object_get(mqtt, "username") && !json_object_get(mqtt, "password"))
		warn(proposal, json_string("a backup has no passwords, so give MQTT's again"));

	json_t *outcome = NULL, *reply = NULL;

	if (json_array_size(changed) > 0) {
		outcome = propose(proposal, change, problem);
	} else {
		outcome = json_pack("{sO}", "warnings", proposal->warnings);
		proposal_free(proposal);
	}
	if (outcome)
		reply = json_pack("{sO sO sO}", "config", changed, "skipped", skipped, "warnings",
				  json_object_get(outcome, "warnings"));
	json_decref(outcome);
	json_decref(skipped);
	json_decref(changed);
	return reply;
}

static json_t *configure(struct configurer *configurer, struct change *change,
			 const struct configure_request *request, struct problem *problem)
{
	struct service *service = CONTAINER_OF(configurer, struct service, configurer);

	if (service->stopping) {
		problem_describe(problem, PROBLEM_UNAVAILABLE, "the daemon is stopping");
		return NULL;
	}

	struct proposal *proposal = memory_new(1, sizeof(*proposal));

	*proposal = (struct proposal){ service, request->purpose, json_deep_copy(request->keys),
				       json_array() };

	bool loses_password =
		guard_inherit_password(json_object_get(proposal->keys, "mqtt"), service->setup);

	if (request->purpose == CONFIGURE_RESTORE)
		return propose_restored(proposal, change, problem);
	if (loses_password)
		warn(proposal,
		     json_string("MQTT's password is dropped, since it was given for another "
				 "broker or user"));
	return propose(proposal, change, problem);
}

static json_t *report(void *context)
{
	const struct setup *setup = ((struct service *)context)->setup;

	return json_pack("{sb so}", "remote", setup->config->remote_setup, "stored",
			 setup_list_stored(setup));
}

void remote_open(struct service *service)
{
	service->configurer.configure = configure;
	service->reporter = (struct sign_reporter){ "setup", report, service };
	sign_add_reporter(service->sign, &service->reporter);
	store_hold_apart(service->show->store, OVERLAY_DOCUMENT, overlay_check_document);
	remote_follow_file(service);
}

void remote_follow_file(struct service *service)
{
	struct store *store = service->show->store;

	store_put_later(store, OVERLAY_DOCUMENT,
			overlay_prune(store_get(store, OVERLAY_DOCUMENT), &service->setup->file),
			0);
}
