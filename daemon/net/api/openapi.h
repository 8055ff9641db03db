/* The API's description in OpenAPI 3.1. */
#pragma once

#include "daemon/base/json.h"

/*
 * @server is the way from the document's own URL to the API. Being relative, it also holds behind
 * a proxy that adds a prefix.
 */
json_t *openapi_document(const char *server);
