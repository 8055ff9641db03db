/* tests/e2e/openapi.test.js holds the document against real replies. */
#include <ctype.h>

#include "daemon/net/api/openapi.h"
#include "daemon/net/api/routes.h"
#include "tests/unit/unit.h"

static void test_operations_are_the_routes(void **state)
{
	json_t *document = openapi_document("."), *paths = json_object_get(document, "paths"),
	       *item;
	const struct route *route;
	const char *path;

	for (size_t i = 0; (route = routes_at(i)); i++) {
		char method[16] = "";

		for (size_t j = 0; route->method[j]; j++)
			method[j] = (char)tolower((unsigned char)route->method[j]);
		if (json_object_del(json_object_get(paths, route->path), method) != 0)
			fail_msg("%s %s is not in the document", route->method, route->path);
	}

	/* The transport answers this one. */
	assert_int_equal(json_object_del(json_object_get(paths, "/ws"), "get"), 0);
	json_object_foreach(paths, path, item) {
		json_object_del(item, "parameters");
		if (json_object_size(item) > 0)
			fail_msg("the router has no %s %s",
				 json_object_iter_key(json_object_iter(item)), path);
	}
	json_decref(document);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_operations_are_the_routes),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
