/*
 * The files in openapi/ leave out what is added here: whatever every operation has, and the
 * schemas that follow from the tables of chips and effects.
 */
#include "daemon/net/api/openapi.h"

#include <assert.h>
#include <string.h>

#include "daemon/base/embedded.h"
#include "daemon/base/memory.h"
#include "daemon/content/effects/effects.h"
#include "daemon/net/api/routes.h"

enum openapi_file {
	FILE_DOCUMENT,
	FILE_SCHEMAS,
};

extern const struct embedded_file openapi_files[];

static json_t *load(enum openapi_file index)
{
	const struct embedded_file *file = &openapi_files[index];
	json_t *json =
		json_loadb((const char *)file->bytes, file->length, JSON_REJECT_DUPLICATES, NULL);

	assert(json);
	return json;
}

static json_t *reference(const char *kind, const char *name)
{
	return json_pack("{s s+++}", "$ref", "#/components/", kind, "/", name);
}

/* Whatever takes keys in JSON takes them in a form too. */
static void add_forms(json_t *request_body)
{
	json_t *content = json_object_get(request_body, "content");
	json_t *schema = json_object_get(json_object_get(content, "application/json"), "schema");

	if (schema)
		json_object_update_new(content,
				       json_pack("{s{sO} s{}}", "application/x-www-form-urlencoded",
						 "schema", schema, "multipart/form-data"));
}

static void complete_operation(json_t *operation, const char *path)
{
	static const struct {
		const char *status, *name;
		bool needs_body;
	} problems[] = {
		{ "400", "Invalid" },        { "401", "Unauthorized" },      { "403", "Forbidden" },
		{ "413", "TooLarge", true }, { "415", "Unsupported", true },
	};

	for (size_t i = 0; i < ARRAY_LENGTH(problems); i++) {
		if (!problems[i].needs_body || json_object_get(operation, "requestBody"))
			json_object_set_new(json_object_get(operation, "responses"),
					    problems[i].status,
					    reference("responses", problems[i].name));
	}
	add_forms(json_object_get(operation, "requestBody"));
	json_object_set_new(operation, "tags",
			    json_pack("[s%]", path + 1, strcspn(path + 1, "/.")));
}

static void complete_path(json_t *item, const char *path)
{
	json_t *parameters = json_object_get(item, "parameters"), *operation;
	const char *method;

	json_object_foreach(item, method, operation) {
		if (operation != parameters)
			complete_operation(operation, path);
	}
	if (strcmp(path, "/ws") == 0)
		return;
	if (!parameters)
		json_object_set_new(item, "parameters", parameters = json_array());
	json_array_append_new(parameters, reference("parameters", "wait"));
	json_array_append_new(parameters, reference("parameters", "transition_ms"));
}

/* OpenAPI's tools refuse a keyword that JSON Schema lacks, unless it starts with "x-". */
static json_t *chip_schema(const struct chip_model *model)
{
	json_t *schema = chip_tuning_schema(model), *property;
	const char *name;

	json_object_foreach(json_object_get(schema, "properties"), name, property) {
		json_t *unit = json_object_get(property, "unit");

		if (unit)
			json_object_set(property, "x-unit", unit);
		json_object_del(property, "unit");
	}
	return schema;
}

static void add_chip_schemas(json_t *schemas)
{
	json_t *names = json_array(), *settings = json_array();
	const struct chip_model *model;

	for (size_t i = 0; (model = chip_model_at(i)); i++) {
		char *name = memory_format("%sSettings", model->name);

		json_object_set_new(schemas, name, chip_schema(model));
		json_array_append_new(settings, reference("schemas", name));
		json_array_append_new(names, json_string(model->name));
		free(name);
	}
	json_object_set_new(schemas, "Model",
			    json_pack("{ss so}", "type", "string", "enum", names));
	json_object_set_new(schemas, "ChipSettings", json_pack("{so}", "anyOf", settings));
}

/* Allows further keys, since an effect's options are only part of a layer. */
static json_t *effect_schema(const json_t *effect)
{
	json_t *properties =
		json_pack("{s{sO}}", "effect", "const", json_object_get(effect, "name"));
	json_t *option;
	const char *name;

	json_object_update(properties,
			   json_object_get(json_object_get(effect, "options"), "properties"));
	json_object_foreach(properties, name, option) {
		/* Only colours have a format. They may also be given as lists or numbers. */
		if (json_object_del(option, "format") == 0) {
			json_object_del(option, "type");
			json_object_update_new(option, reference("schemas", "Color"));
		}
	}
	return json_pack("{sO sO ss so}", "title", json_object_get(effect, "title"), "description",
			 json_object_get(effect, "description"), "type", "object", "properties",
			 properties);
}

static void add_effect_schema(json_t *schemas)
{
	json_t *effects = effects_describe();

	for (size_t i = 0; i < json_array_size(effects); i++)
		json_array_set_new(effects, i, effect_schema(json_array_get(effects, i)));
	json_object_set_new(schemas, "Effect", json_pack("{so}", "anyOf", effects));
}

json_t *openapi_document(const char *server)
{
	json_t *document = load(FILE_DOCUMENT), *schemas = load(FILE_SCHEMAS), *item;
	json_t *components = json_object_get(document, "components");
	const char *path, *name;

	json_object_set_new(json_object_get(document, "info"), "version",
			    json_string(LEDMATRIX_VERSION));
	json_object_set_new(document, "servers", json_pack("[{ss}]", "url", server));
	json_object_foreach(json_object_get(document, "paths"), path, item)
		complete_path(item, path);
	json_object_foreach(json_object_get(components, "requestBodies"), name, item)
		add_forms(item);
	add_chip_schemas(schemas);
	add_effect_schema(schemas);
	json_object_set_new(components, "schemas", schemas);
	return document;
}

static void write_document(const struct reply_work *work, struct api_response *response)
{
	json_t *document = openapi_document(work->server);

	response->bytes = (uint8_t *)json_to_text(document);
	response->length = strlen((const char *)response->bytes);
	json_decref(document);
}

bool openapi_get(struct api_call *call)
{
	call->work = (struct reply_work){
		write_document,
		/* Not ".", which resolves with a final slash that clients would double. */
		.server = call->request.is_alias ? "api/v1" : "../v1",
	};
	return call_answer_bytes(call, "application/json", NULL, 0);
}
