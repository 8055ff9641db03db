/* /playlist and /schedule */
#include "daemon/net/api/body.h"
#include "daemon/net/api/routes.h"

bool playlist_get(struct api_call *call)
{
	return call_answer(call, playlist_describe(call->show->playlist));
}

/* A body that is only a list can only be that of @key. */
static bool begin_list_fields(struct api_call *call, const char *key, struct fields *fields)
{
	if (!body_read_keys(call))
		return false;
	if (json_is_array(call->body))
		call->body = json_pack("{so}", key, call->body);
	return call_begin_fields(call, fields);
}

static bool change_playlist(struct api_call *call, bool partial)
{
	struct fields fields;

	if (!begin_list_fields(call, "entries", &fields))
		return false;
	if ((partial || call->is_stand_in) && fields_has(&fields, "skip"))
		return call_defer_change(call, playlist_get) &&
		       playlist_skip(call->show->playlist, call->change, &fields, call_commit,
				     call);
	/* A POST that only starts or stops it is a PATCH. */
	partial |= call->is_stand_in && !fields_has(&fields, "entries") &&
		   fields_has(&fields, "running");
	return call_defer_change(call, playlist_get) &&
	       playlist_change(call->show->playlist, call->change, &fields, partial, call_commit,
			       call);
}

bool playlist_put(struct api_call *call)
{
	return change_playlist(call, false);
}

bool playlist_patch(struct api_call *call)
{
	return change_playlist(call, true);
}

bool playlist_delete(struct api_call *call)
{
	call_defer_change(call, NULL);
	playlist_clear(call->show->playlist, call->change, call_commit, call);
	return true;
}

bool schedule_get(struct api_call *call)
{
	return call_answer(call, schedule_describe(call->show->schedule));
}

bool schedule_put(struct api_call *call)
{
	struct fields fields;

	return begin_list_fields(call, "rules", &fields) && call_defer_change(call, schedule_get) &&
	       schedule_change(call->show->schedule, call->change, &fields, call_committed, call);
}

bool schedule_delete(struct api_call *call)
{
	call_defer_change(call, NULL);
	schedule_clear(call->show->schedule, call->change, call_committed, call);
	return true;
}
