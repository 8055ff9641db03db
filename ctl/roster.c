#include "ctl/roster.h"

#include <string.h>

#include "ctl/input.h"
#include "daemon/base/strings.h"

/* Makes "time: ..." of "rules[3].time: ...". */
static json_t *drop_index(const char *detail)
{
	const char *end = detail + strcspn(detail, "] ");

	return *end == ']' ? json_string(end + 1 + strspn(end + 1, ".: ")) : NULL;
}

static int send_document(struct command *command, const struct roster *roster,
			 struct request request, json_t *document)
{
	/* The body outranks the query, and --no-running has to outrank a file's own key. */
	json_object_set(document, "running", json_object_get(command->pairs, "running"));
	json_object_del(command->pairs, "running");

	char *body = json_to_text(document);

	request.path = roster->path;
	request.content_type = "application/json";
	request.body = body;
	request.length = strlen(body);

	int status = command_run(command, (struct rest_call){ request, .print = roster->print });
	free(body);
	return status;
}

int roster_store(struct command *command, const struct roster *roster, const char *method,
		 json_t *list)
{
	json_t *document = json_pack("{sO}", roster->list_key, list);
	int status = send_document(command, roster,
				   (struct request){ method, .reword = drop_index }, document);

	json_decref(document);
	return status;
}

/* The caller releases *@list. */
static int fetch_list(const struct command *command, const struct roster *roster, json_t **list)
{
	json_t *answer = NULL;
	int status = command_fetch(command, roster->path, &answer);

	*list = json_incref(json_object_get(answer, roster->list_key));
	json_decref(answer);
	if (status == EX_OK && !json_is_array(*list))
		return fail(EX_PROTOCOL, "%s does not answer as ledmatrixd does: it has no %s",
			    command->remote.peer.address.url, roster->list_key);
	return status;
}

int roster_append(struct command *command, const struct roster *roster, json_t *items)
{
	json_t *list;
	int status = fetch_list(command, roster, &list);

	json_array_extend(list, items);
	if (status == EX_OK)
		status = roster_store(command, roster, roster->method, list);
	json_decref(list);
	return status;
}

static int print_list(struct command *command, const struct roster *roster)
{
	if (command->word_count > 0)
		return command_fail_usage(command, "list");
	return command_run(command,
			   (struct rest_call){ { "GET", roster->path }, .print = roster->print });
}

/* What follows "@key=" in @word, or NULL. */
static const char *after_key(const char *word, const char *key)
{
	char name[KEY_NAME_SIZE];
	const char *value = key_split(word, name);

	return value && strcmp(name, key) == 0 ? value : NULL;
}

/* The time "07:00" may be given as "7:00". */
static bool is_named(const json_t *item, const char *key, const char *name)
{
	const char *own = text_at(item, key);

	return strcmp(own, name) == 0 ||
	       (*own == '0' && strchr(own, ':') && strcmp(own + 1, name) == 0);
}

/* Finds the one item that @word gives the number or the name of. */
static int find_item(const struct roster *roster, const json_t *list, const char *word,
		     size_t *found)
{
	const char *number = after_key(word, roster->item);
	char matches[128] = "";
	size_t index, count = 0;
	const json_t *item;

	json_array_foreach(list, index, item) {
		char own[24];

		snprintf(own, sizeof(own), "%zu", index + 1);
		if (strcmp(own, number ? number : word) != 0 &&
		    !is_named(item, roster->name_key, word))
			continue;
		string_append(matches, sizeof(matches), "%s%s=%s", count++ ? " or " : "",
			      roster->item, own);
		*found = index;
	}
	if (count > 1)
		return fail(EX_USAGE, "\"%.80s\" fits several %s; say which: %s", word,
			    roster->list_key, matches);
	if (count == 0)
		return fail(EX_DATAERR,
			    "there is no %s \"%.80s\"; give its number or %s as `ledmatrixctl %s` "
			    "lists it",
			    roster->item, word, roster->name_key, roster->path + 1);
	return EX_OK;
}

static int mark_item(const struct roster *roster, const json_t *list, const char *word,
		     json_t *remaining)
{
	size_t index = 0;
	int status = find_item(roster, list, word, &index);

	if (status == EX_OK)
		json_array_set_new(remaining, index, json_null());
	return status;
}

static int remove_items(struct command *command, const struct roster *roster)
{
	json_t *list;

	if (command->word_count == 0)
		return command_fail_usage(command, roster->remove_usage);

	int status = fetch_list(command, roster, &list);
	json_t *remaining = json_copy(list);

	/* All are found first, so that each number is the one that was listed. */
	for (size_t i = 0; status == EX_OK && i < command->word_count; i++)
		status = mark_item(roster, list, command->words[i], remaining);
	for (size_t i = json_array_size(remaining); i-- > 0;) {
		if (json_is_null(json_array_get(remaining, i)))
			json_array_remove(remaining, i);
	}
	if (status == EX_OK)
		status = roster_store(command, roster, roster->method, remaining);
	json_decref(remaining);
	json_decref(list);
	return status;
}

/* The daemon refuses a key such as scene=NAME here, so that cannot remove all by mistake. */
static int remove_all(struct command *command, const struct roster *roster)
{
	return command_run(command, (struct rest_call){ { "DELETE", roster->path } });
}

static int send_file(struct command *command, const struct roster *roster,
		     const struct buffer *file)
{
	const char *path = command->words[0];
	struct problem problem;
	json_t *document = json_parse_request(file->bytes, file->length, &problem);

	if (!document)
		return fail(EX_DATAERR, "%s: %s", strcmp(path, "-") == 0 ? "standard input" : path,
			    problem.detail);
	if (json_is_array(document))
		document = json_pack("{so}", roster->list_key, document);

	int status = send_document(command, roster, (struct request){ "PUT" }, document);
	json_decref(document);
	return status;
}

int roster_load(struct command *command, const struct roster *roster)
{
	struct buffer file = { 0 };

	if (command->word_count != 1)
		return command_fail_usage(command, "load FILE");

	int status = input_read(command->words[0], &file);
	if (status == EX_OK)
		status = send_file(command, roster, &file);
	free(file.bytes);
	return status;
}

int roster_run(struct command *command, const struct roster *roster, const struct verb *verbs)
{
	if (command->word_count == 0 || command_take_word(command, "list ls show get status"))
		return print_list(command, roster);
	if (command_take_word(command, "load import") || roster_is_given_file(command))
		return roster_load(command, roster);
	if (command_take_word(command, "remove rm"))
		return remove_items(command, roster);
	if (command_take_word(command, "delete clear"))
		return command->word_count ? remove_items(command, roster)
					   : remove_all(command, roster);
	for (const struct verb *verb = verbs; verb->names; verb++) {
		if (command_take_word(command, verb->names))
			return verb->run(command);
	}
	return command_fail_verb(command, roster->suggested_verbs);
}

bool roster_is_given_file(const struct command *command)
{
	const char *word = command->words[0];

	return command->word_count == 1 &&
	       (strcmp(word, "-") == 0 || strchr(word, '/') || string_ends_with(word, ".json"));
}

bool roster_has_scene(const json_t *scenes, const char *name)
{
	const json_t *scene;
	size_t index;

	json_array_foreach(scenes, index, scene) {
		if (strcmp(text_at(scene, "name"), name) == 0)
			return true;
	}
	return false;
}
