#include "daemon/service/tools/last_run.h"

#include <string.h>

#include "daemon/base/file.h"
#include "daemon/base/log.h"
#include "daemon/base/memory.h"
#include "daemon/config/source.h"
#include "daemon/show/storage/document.h"

#define DOCUMENT "last-run"

/* Only the keys that place the chips are copied, so the note holds no password. */
void last_run_record(const char *state_dir, const char *config_path, const struct config *config,
		     bool lit)
{
	json_t *document =
		json_pack("{so sb s{sO* sO*}}", "file", source_identify(config_path), "lit", lit,
			  "config", "canvas", json_object_get(config->source, "canvas"), "buses",
			  json_object_get(config->source, "buses"));
	struct problem problem;
	char *path = document_path(state_dir, DOCUMENT),
	     *text = document_to_text(document, &problem);
	int error = text ? file_replace(path, &(struct iovec){ text, strlen(text) }, 1) : 0;

	if (!text || error) {
		log_warning("cannot write %s: %s; --darken will go by the configuration file", path,
			    text ? strerror(error) : problem.detail);
		file_remove(path);
	}
	free(text);
	free(path);
	json_decref(document);
}

static bool ran_on(const json_t *document, const char *config_path)
{
	json_t *file = source_identify(config_path);
	bool same = json_equal(file, json_object_get(document, "file"));

	json_decref(file);
	return same;
}

static struct config *parse_config(const json_t *source, const char *path, struct problem *problem)
{
	char *text = json_to_text(source ? source : json_null());
	struct config *config = config_parse(text, strlen(text), path, problem);

	free(text);
	return config;
}

static struct config *read_note(const char *state_dir, bool only_if_lit, const char *config_path)
{
	char *path = document_path(state_dir, DOCUMENT);
	struct config *config = NULL;
	struct problem problem;
	json_t *document;
	bool usable = document_read(path, &document, &problem);

	if (document && (!only_if_lit || json_is_true(json_object_get(document, "lit"))) &&
	    (!config_path || ran_on(document, config_path)))
		usable = (config = parse_config(json_object_get(document, "config"), path,
						&problem));
	if (!usable)
		log_warning("%s is passed over: %s", path, problem.detail);
	json_decref(document);
	free(path);
	return config;
}

struct config *last_run_read(const char *state_dir)
{
	return read_note(state_dir, false, NULL);
}

struct config *last_run_read_if_lit(const char *state_dir, const char *config_path)
{
	return read_note(state_dir, true, config_path);
}
