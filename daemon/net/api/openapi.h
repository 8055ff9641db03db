/* The API's description in OpenAPI 3.1. */
#pragma once

#include "daemon/base/json.h"

/*
 * @server is the API's URL relative to the document's own, so that it is also right behind a proxy
 * that adds a prefix. The caller releases the result.
 */
json_t *openapi_document(const char *server);
