/*
 * The document has a set of records for the sign and one for each chip. A record, under the name of
 * its setting, has the "value", and as "configured" what the file said of it, if anything.
 * In a backup it has "restored" instead, until the sign has taken it.
 */
#include "daemon/show/stored_settings.h"

#include <math.h>
#include <string.h>
#include <sys/stat.h>

#include "daemon/base/log.h"
#include "daemon/base/memory.h"

enum {
	STAMP_SIZE = 32,
};

struct stored_settings {
	struct sign *sign;
	struct store *store;
	struct sign_observer observer;

	json_t *document; /* a working copy of the store's */
	json_t *seen;     /* by scope: the values as they were last looked at */

	const char *config_path;
	char opened_stamp[STAMP_SIZE], edited_stamp[STAMP_SIZE];
	struct config *edited; /* the file as of edited_stamp, if it made sense */
};

/* A scope is the index of a chip or, one past the last, the sign as a whole. */
static size_t whole_sign(const struct stored_settings *stored)
{
	return sign_config(stored->sign)->chip_count;
}

/* NULL for the whole sign. */
static const struct chip_config *chip_of(const struct stored_settings *stored, size_t scope)
{
	return scope == whole_sign(stored) ? NULL : &sign_config(stored->sign)->chips[scope];
}

static json_t *present_values(const struct stored_settings *stored, size_t scope)
{
	const struct chip_config *chip = chip_of(stored, scope);
	struct settings settings = sign_own_settings(stored->sign);

	return chip ? chip_tuning_to_json(sign_tuning(stored->sign, scope), chip->wiring.model)
		    : settings_to_json(&settings);
}

static bool is_as_configured(const struct stored_settings *stored, size_t scope, const char *key,
			     const json_t *value)
{
	const struct chip_config *chip = chip_of(stored, scope);
	json_t *values = chip ? chip_tuning_to_json(&chip->tuning, chip->wiring.model)
			      : settings_to_json(&sign_config(stored->sign)->settings);
	bool same = json_equal(json_object_get(values, key), value);

	json_decref(values);
	return same;
}

/* The entry of @chip, which may be another configuration's, or for NULL the whole. NULL if none. */
static const json_t *source_of(const struct config *config, const struct chip_config *chip)
{
	for (size_t i = 0; chip && i < config->chip_count; i++) {
		if (strcmp(config->chips[i].name, chip->name) == 0)
			return config->chips[i].source;
	}
	return chip ? NULL : config->source;
}

/* What the file of @config says of @key, or NULL. */
static const json_t *file_says(const struct config *config, const struct chip_config *chip,
			       const char *key)
{
	return json_object_get(json_object_get(source_of(config, chip), "settings"), key);
}

/* The file's ctime, or "" if there is no file that could be read again. */
static void read_stamp(const char *path, char stamp[STAMP_SIZE])
{
	struct stat status;

	*stamp = '\0';
	if (path && stat(path, &status) == 0 && S_ISREG(status.st_mode))
		snprintf(stamp, STAMP_SIZE, "%lld.%09ld", (long long)status.st_ctim.tv_sec,
			 (long)status.st_ctim.tv_nsec);
}

/* Whether the file has been edited since the daemon read it. If so, stored.edited follows it. */
static bool follow_file(struct stored_settings *stored)
{
	char stamp[STAMP_SIZE];
	struct problem problem;

	read_stamp(stored->config_path, stamp);
	if (!*stamp || strcmp(stamp, stored->opened_stamp) == 0)
		return false;
	if (strcmp(stamp, stored->edited_stamp) != 0) {
		config_free(stored->edited);
		stored->edited = config_load(stored->config_path, &problem);
		memcpy(stored->edited_stamp, stamp, STAMP_SIZE);
	}
	return true;
}

static json_t *records_of(const struct stored_settings *stored, const struct chip_config *chip)
{
	return chip ? json_object_get(json_object_get(stored->document, "chips"), chip->name)
		    : json_object_get(stored->document, "settings");
}

/* Takes over @record; NULL removes it. */
static void set_record(struct stored_settings *stored, const struct chip_config *chip,
		       const char *key, json_t *record)
{
	json_t *chips = json_object_get(stored->document, "chips");

	if (!records_of(stored, chip))
		json_object_set_new(chips, chip->name, json_object());
	if (record)
		json_object_set_new(records_of(stored, chip), key, record);
	else
		json_object_del(records_of(stored, chip), key);
	if (chip && json_object_size(records_of(stored, chip)) == 0)
		json_object_del(chips, chip->name);
}

/*
 * A value that the configuration gives anyway needs no record. But once the file has been edited,
 * the next start may give another, so every change is recorded.
 */
static void record_value(struct stored_settings *stored, size_t scope, const char *key,
			 const json_t *value)
{
	const struct chip_config *chip = chip_of(stored, scope);
	bool edited = follow_file(stored);
	/* A chip that the file lacks was set over the network, and no edit speaks of it. */
	const struct config *file = edited && stored->edited && source_of(stored->edited, chip)
					    ? stored->edited
					    : sign_config(stored->sign);
	json_t *record = NULL;

	if (edited || !is_as_configured(stored, scope, key, value))
		record = json_pack("{so so* ss*}", "value", json_deep_copy(value), "configured",
				   json_deep_copy(file_says(file, chip, key)), "file_ctime",
				   edited ? stored->edited_stamp : NULL);
	set_record(stored, chip, key, record);
}

static void store_document(struct stored_settings *stored, unsigned delay_ms)
{
	bool is_empty = json_object_size(json_object_get(stored->document, "settings")) == 0 &&
			json_object_size(json_object_get(stored->document, "chips")) == 0;

	store_put_later(stored->store, SETTINGS_DOCUMENT,
			is_empty ? NULL : json_deep_copy(stored->document), delay_ms);
}

static void on_sign_event(struct sign_observer *observer, enum sign_event event, size_t chip)
{
	struct stored_settings *stored = CONTAINER_OF(observer, struct stored_settings, observer);

	if (event != SIGN_SETTINGS && event != SIGN_CHIP)
		return;

	size_t scope = event == SIGN_CHIP ? chip : whole_sign(stored);
	json_t *values = present_values(stored, scope), *value;
	const char *key;

	json_object_foreach(values, key, value) {
		if (json_equal(value, json_object_get(json_array_get(stored->seen, scope), key)))
			continue;
		record_value(stored, scope, key, value);
		store_document(stored, STORE_DELAY_MS);
	}
	json_array_set_new(stored->seen, scope, values);
}

static bool apply_value(struct stored_settings *stored, size_t scope, const char *key,
			json_t *value, struct problem *problem)
{
	const struct chip_config *chip = chip_of(stored, scope);
	struct settings settings = *sign_settings(stored->sign);
	struct chip_tuning tuning = { 0 };
	json_t *object = json_pack("{sO}", key, value);
	struct fields fields;

	fields_begin(&fields, object, "", problem);
	if (chip) {
		tuning = *sign_tuning(stored->sign, scope);
		chip_tuning_read(&tuning, chip, &fields);
	} else {
		settings_read(&settings, &fields);
	}

	bool valid = fields_end(&fields);
	if (valid && chip)
		sign_set_tuning(stored->sign, scope, &tuning);
	else if (valid)
		sign_set_settings(stored->sign, &settings);
	json_decref(object);
	return valid;
}

static bool is_restored(const json_t *record)
{
	return json_is_true(json_object_get(record, "restored"));
}

/* A record with a stamp was made after an edit, and can only be judged by reading the file. */
static bool file_came_later(const struct stored_settings *stored, const json_t *record,
			    const json_t *says, bool file_was_read)
{
	const char *stamp = json_string_value(json_object_get(record, "file_ctime"));
	const json_t *said = json_object_get(record, "configured");

	if (is_restored(record) ||
	    (stamp && (!file_was_read || strcmp(stamp, stored->opened_stamp) == 0)))
		return false;
	/* A number loses its last digits on the way through the disk. */
	if (json_is_number(said) && json_is_number(says))
		return fabs(json_number_value(said) - json_number_value(says)) > 1e-7;
	return (said || says) && !json_equal(said, says);
}

static void restore_scope(struct stored_settings *stored, size_t scope, bool file_was_read)
{
	const struct chip_config *chip = chip_of(stored, scope);
	json_t *records = json_copy(records_of(stored, chip)), *record;
	struct problem problem;
	const char *key;

	json_object_foreach(records, key, record) {
		json_t *value = json_object_get(record, "value");

		set_record(stored, chip, key, NULL);
		if (file_came_later(stored, record, file_says(sign_config(stored->sign), chip, key),
				    file_was_read))
			continue;
		if (!apply_value(stored, scope, key, value, &problem))
			log_warning("a stored setting of %s is dropped: %s",
				    chip ? chip->name : "the sign", problem.detail);
		else if (file_was_read || is_restored(record))
			record_value(stored, scope, key, value);
		else /* A new record would seem later than an edit that is still to be read. */
			set_record(stored, chip, key, json_incref(record));
	}
	json_decref(records);
	json_array_append_new(stored->seen, present_values(stored, scope));
}

static bool are_records(json_t *records)
{
	bool valid = json_is_object(records);
	const char *key;
	json_t *record;

	json_object_foreach(records, key, record)
		valid &= json_object_get(record, "value") != NULL;
	return valid;
}

static bool check_document(const json_t *document, struct problem *problem)
{
	json_t *chips = json_object_get(document, "chips"), *records;
	bool valid = json_is_object(chips) && are_records(json_object_get(document, "settings"));
	const char *name;

	json_object_foreach(chips, name, records)
		valid &= are_records(records);
	return valid ||
	       problem_set(problem, PROBLEM_STORAGE,
			   "\"settings\" and each of \"chips\" must give every key a \"value\"");
}

/* Those of a chip that is not here yet must give way to the entry that brings it. */
static void end_precedence(struct stored_settings *stored)
{
	const char *name, *key;
	json_t *records, *record;

	json_object_foreach(json_object_get(stored->document, "chips"), name, records) {
		json_object_foreach(records, key, record)
			json_object_del(record, "restored");
	}
}

static void copy_document(struct stored_settings *stored)
{
	const json_t *document = store_get(stored->store, SETTINGS_DOCUMENT);

	json_decref(stored->document);
	stored->document =
		document ? json_deep_copy(document) : json_pack("{s{} s{}}", "settings", "chips");
}

static void restore_and_observe(struct stored_settings *stored, bool file_was_read)
{
	if (file_was_read)
		read_stamp(stored->config_path, stored->opened_stamp);
	json_array_clear(stored->seen);
	for (size_t scope = 0; scope <= whole_sign(stored); scope++)
		restore_scope(stored, scope, file_was_read);
	end_precedence(stored);
	sign_observe(stored->sign, &stored->observer);
	/* Records that an edit of the file overruled must not return if the edit is undone. */
	store_document(stored, 0);
}

struct stored_settings *stored_settings_open(struct sign *sign, struct store *store,
					     const char *config_path)
{
	struct stored_settings *stored = memory_new(1, sizeof(*stored));

	stored->sign = sign;
	stored->store = store;
	stored->config_path = config_path;
	store_hold(store, SETTINGS_DOCUMENT, check_document);
	copy_document(stored);
	stored->seen = json_array();
	stored->observer.notify = on_sign_event;
	restore_and_observe(stored, true);
	return stored;
}

void stored_settings_reload(struct stored_settings *stored, bool file_was_read)
{
	sign_unobserve(&stored->observer);
	restore_and_observe(stored, file_was_read);
}

void stored_settings_reopen(struct stored_settings *stored)
{
	const struct config *config = sign_config(stored->sign);

	sign_unobserve(&stored->observer);
	copy_document(stored);
	sign_reset_settings(stored->sign);
	for (size_t i = 0; i < config->chip_count; i++)
		sign_set_tuning(stored->sign, i, &config->chips[i].tuning);
	restore_and_observe(stored, false);
}

static json_t *export_record(const json_t *value)
{
	return json_pack("{so sb}", "value", json_deep_copy(value), "restored", true);
}

/*
 * It has all of the sign's settings, since another file may have other ones, and the picture should
 * be the same. But it takes no power limit away, unless someone has done that here.
 */
json_t *stored_settings_export(const struct stored_settings *stored)
{
	json_t *chips = json_deep_copy(json_object_get(stored->document, "chips"));
	json_t *values = present_values(stored, whole_sign(stored)), *settings = json_object();
	json_t *records, *value;
	const char *name, *key;

	json_object_foreach(values, key, value) {
		if (!json_is_null(value) || json_object_get(records_of(stored, NULL), key))
			json_object_set_new(settings, key, export_record(value));
	}
	json_decref(values);
	json_object_foreach(chips, name, records) {
		json_object_foreach(records, key, value)
			json_object_set_new(records, key,
					    export_record(json_object_get(value, "value")));
	}
	return json_pack("{so so}", "settings", settings, "chips", chips);
}

void stored_settings_free(struct stored_settings *stored)
{
	sign_unobserve(&stored->observer);
	config_free(stored->edited);
	json_decref(stored->seen);
	json_decref(stored->document);
	free(stored);
}
