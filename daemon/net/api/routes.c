#include "daemon/net/api/routes.h"

#include <string.h>

#include "daemon/base/memory.h"
#include "daemon/base/strings.h"

enum {
	ROUTE_TAKES_LAYER = ROUTE_READS_QUERY | ROUTE_TAKES_CONTENT,
	ROUTE_SETS_UP = ROUTE_READS_QUERY | ROUTE_STORES | ROUTE_NEEDS_TRUST,
};

/* Where a path has no POST of its own, POST is its PUT, or else its PATCH. */
static const struct route routes[] = {
	{ "GET", "/status", status_get },
	{ "GET", "/metrics", metrics_get },
	{ "GET", "/openapi.json", openapi_get },
	{ "GET", "/config", config_get },
	{ "PATCH", "/config", config_patch, ROUTE_SETS_UP },
	{ "DELETE", "/config", config_delete, ROUTE_SETS_UP },
	{ "GET", "/buses", buses_get, ROUTE_IS_PRIVATE },
	{ "POST", "/scan", scan_post, ROUTE_SETS_UP },
	{ "GET", "/backup", backup_get, ROUTE_IS_PRIVATE },
	{ "PUT", "/backup", backup_put, ROUTE_SETS_UP | ROUTE_TAKES_CONTENT | ROUTE_TAKES_FILE },
	{ "GET", "/settings", settings_get },
	{ "PATCH", "/settings", settings_patch, ROUTE_READS_QUERY },
	{ "GET", "/show", show_get },
	{ "PUT", "/show", show_put, ROUTE_TAKES_LAYER | ROUTE_STORES },
	{ "POST", "/show", show_put, ROUTE_TAKES_LAYER | ROUTE_STORES },
	{ "PATCH", "/show", show_patch, ROUTE_TAKES_LAYER | ROUTE_STORES },
	{ "DELETE", "/show", show_delete, ROUTE_STORES },
	{ "GET", "/notifications", notifications_get },
	{ "POST", "/notifications", notifications_post, ROUTE_TAKES_LAYER },
	{ "DELETE", "/notifications", notifications_delete },
	{ "DELETE", "/notifications/{name}", notification_delete },
	{ "GET", "/values", values_get },
	{ "DELETE", "/values", values_delete },
	{ "GET", "/values/{name}", value_get },
	{ "PUT", "/values/{name}", value_put,
	  ROUTE_READS_QUERY | ROUTE_TAKES_VALUE | ROUTE_IS_A_FRAME | ROUTE_FILLS_TEXTS },
	{ "DELETE", "/values/{name}", value_delete },
	{ "GET", "/frame", frame_get, ROUTE_READS_QUERY },
	{ "PUT", "/frame", frame_put, ROUTE_TAKES_LAYER | ROUTE_STORES | ROUTE_IS_A_FRAME },
	{ "GET", "/layers", layers_get },
	{ "DELETE", "/layers", layers_delete, ROUTE_STORES },
	{ "GET", "/layers/{name}", layer_get },
	{ "PUT", "/layers/{name}", layer_put, ROUTE_TAKES_LAYER | ROUTE_STORES | ROUTE_IS_A_FRAME },
	{ "PATCH", "/layers/{name}", layer_patch,
	  ROUTE_TAKES_LAYER | ROUTE_STORES | ROUTE_IS_A_FRAME },
	{ "DELETE", "/layers/{name}", layer_delete, ROUTE_STORES },
	{ "GET", "/fonts", fonts_get },
	{ "GET", "/icons", icons_get },
	{ "GET", "/icons/{name}", icon_get },
	{ "PUT", "/icons/{name}", icon_put, ROUTE_TAKES_CONTENT | ROUTE_STORES },
	{ "DELETE", "/icons/{name}", icon_delete, ROUTE_STORES },
	{ "GET", "/effects", effects_get },
	{ "GET", "/scenes", scenes_get },
	{ "GET", "/scenes/{name}", scene_get },
	{ "PUT", "/scenes/{name}", scene_put, ROUTE_READS_QUERY | ROUTE_STORES },
	{ "PATCH", "/scenes/{name}", scene_patch, ROUTE_READS_QUERY | ROUTE_STORES },
	{ "DELETE", "/scenes/{name}", scene_delete, ROUTE_STORES },
	{ "GET", "/scenes/{name}/thumbnail", scene_thumbnail_get },
	{ "POST", "/scenes/{name}/show", scene_show_post, ROUTE_STORES },
	{ "GET", "/playlist", playlist_get },
	{ "PUT", "/playlist", playlist_put, ROUTE_READS_QUERY | ROUTE_STORES },
	{ "PATCH", "/playlist", playlist_patch, ROUTE_READS_QUERY | ROUTE_STORES },
	{ "DELETE", "/playlist", playlist_delete, ROUTE_STORES },
	{ "GET", "/schedule", schedule_get },
	{ "PUT", "/schedule", schedule_put, ROUTE_READS_QUERY | ROUTE_STORES },
	{ "DELETE", "/schedule", schedule_delete, ROUTE_STORES },
	{ "GET", "/boards", boards_get },
	{ "GET", "/models", models_get },
	{ "GET", "/chips", chips_get },
	{ "GET", "/chips/{name}", chip_get },
	{ "GET", "/chips/{name}/settings", chip_settings_get },
	{ "PATCH", "/chips/{name}/settings", chip_settings_patch, ROUTE_READS_QUERY },
	{ "GET", "/chips/{name}/registers", chip_registers_get },
	{ "POST", "/chips/{name}/identify", chip_identify_post },
	{ "POST", "/chips/{name}/reset", chip_reset_post },
	{ "POST", "/chips/{name}/test", chip_test_post },
	{ "GET", "/chips/{name}/breathing", breathing_get },
	{ "PUT", "/chips/{name}/breathing", breathing_put, ROUTE_READS_QUERY },
	{ "DELETE", "/chips/{name}/breathing", breathing_delete },
	{ "GET", "/simulator/chips/{name}", simulator_get },
	{ "PATCH", "/simulator/chips/{name}", simulator_patch, ROUTE_READS_QUERY },
	{ "POST", "/simulator/chips/{name}/reset", simulator_reset_post },
};

const struct route *routes_at(size_t index)
{
	return index < ARRAY_LENGTH(routes) ? &routes[index] : NULL;
}

static bool path_matches(const char *path, const struct url *url, const char **name)
{
	for (size_t i = 0; i < url->segment_count; i++) {
		if (*path++ != '/')
			return false;

		size_t length = strcspn(path, "/");
		const char *segment = url->segments[i];

		if (*path == '{')
			*name = segment;
		else if (strlen(segment) != length || strncmp(segment, path, length) != 0)
			return false;
		path += length;
	}
	return *path == '\0';
}

static bool fail_unknown_path(struct api_call *call, const char *path)
{
	const char *paths[ARRAY_LENGTH(routes)];

	for (size_t i = 0; i < ARRAY_LENGTH(routes); i++)
		paths[i] = routes[i].path;

	const char *nearest = string_nearest(path, paths, ARRAY_LENGTH(routes));
	if (nearest)
		return problem_set(&call->problem, PROBLEM_NOT_FOUND,
				   "there is no route %s; did you mean %s?", path, nearest);
	return problem_set(&call->problem, PROBLEM_NOT_FOUND,
			   "there is no route %s; start from /api/v1/status", path);
}

/* Sets call.route and call.name, if the path has @method. */
static bool try_method(struct api_call *call, const char *method)
{
	for (size_t i = 0; i < ARRAY_LENGTH(routes); i++) {
		const char *name = NULL;

		if (strcasecmp(routes[i].method, method) == 0 &&
		    path_matches(routes[i].path, &call->url, &name)) {
			call->route = &routes[i];
			call->name = name;
			return true;
		}
	}
	return false;
}

/* Many webhooks can only POST, so the query's "_method" may name another method. NULL on a problem.
 */
static const char *take_method(struct api_call *call)
{
	static const char *const methods[] = { "put", "patch", "delete", NULL };
	struct fields fields;
	int index;

	if (strcasecmp(call->request.method, "POST") != 0 ||
	    !json_object_get(call->url.query, "_method"))
		return call->request.method;
	fields_begin(&fields, NULL, "", &call->problem);
	fields.query = call->url.query;

	bool valid = fields_word(&fields, "_method", methods, &index);

	json_object_del(call->url.query, "_method");
	return valid ? methods[index] : NULL;
}

static void list_methods(const struct url *url, char *allow, size_t size)
{
	for (size_t i = 0; i < ARRAY_LENGTH(routes); i++) {
		const char *name;

		if (path_matches(routes[i].path, url, &name))
			string_append(allow, size, "%s%s", *allow ? ", " : "", routes[i].method);
	}
	if (!strstr(allow, "POST") && (strstr(allow, "PUT") || strstr(allow, "PATCH")))
		string_append(allow, size, ", POST");
}

bool routes_find(struct api_call *call, char *allow, size_t allow_size)
{
	const char *method = take_method(call);
	char path[160] = "";

	if (!method)
		return false;
	if (try_method(call, method))
		return true;
	call->is_stand_in = strcasecmp(method, "POST") == 0;
	if (call->is_stand_in && (try_method(call, "PUT") || try_method(call, "PATCH")))
		return true;

	list_methods(&call->url, allow, allow_size);
	for (size_t i = 0; i < call->url.segment_count; i++)
		string_append(path, sizeof(path), "/%s", call->url.segments[i]);
	if (!*allow)
		return fail_unknown_path(call, *path ? path : "/");
	return problem_set(&call->problem, PROBLEM_WRONG_METHOD, "%s does not take %.16s; use %s",
			   path, method, allow);
}
