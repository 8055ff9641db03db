/* /playlist and /schedule */
#include "daemon/net/api/routes.h"

bool playlist_get(struct api_call *call)
{
	return call_answer(call, playlist_describe(call->show->playlist));
}

static bool change_playlist(struct api_call *call, bool partial)
{
	struct fields fields;

	return call_begin_fields(call, &fields) && call_defer_change(call, playlist_get) &&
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

	return call_begin_fields(call, &fields) && call_defer_change(call, schedule_get) &&
	       schedule_change(call->show->schedule, call->change, &fields, call_committed, call);
}

bool schedule_delete(struct api_call *call)
{
	call_defer_change(call, NULL);
	schedule_clear(call->show->schedule, call->change, call_committed, call);
	return true;
}
