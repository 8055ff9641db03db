/* A REST call as one JSON message, for transports that have no methods or paths of their own. */
#pragma once

#include "daemon/net/api/api.h"

/*
 * As api_submit(), for {"method": ..., "path": ..., "body": ...}. A message that is not of that
 * shape is answered like any bad request.
 */
struct api_call *message_submit(struct api *api, const json_t *message,
				const struct api_client *client, api_reply_fn *reply,
				void *context);
/* {"id": ..., "status": ..., "body": ...}. @id may be NULL. Clears @response. */
json_t *message_from_response(json_t *id, struct api_response *response);
