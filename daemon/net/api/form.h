/* Forms, URL-encoded or multipart. They are unwrapped before a route sees its request. */
#pragma once

#include "daemon/net/api/call.h"

/*
 * If the body is a form and the route can use one, its fields join the query's keys, and its file,
 * if it has one, becomes the body. @bytes grows by the memory that the fields take.
 */
bool form_unwrap(struct api_call *call, size_t *bytes);
