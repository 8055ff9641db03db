/* /playlist and /schedule */
#include "daemon/net/api/routes.h"
#include "daemon/show/automation/automation.h"
#include "daemon/show/automation/schedule.h"

bool playlist_get(struct api_call *call)
{
	return call_answer(call, automation_describe_playlist(call->api->automation));
}

bool schedule_get(struct api_call *call)
{
	return call_answer(call, automation_describe_schedule(call->api->automation));
}

static void on_playlist_changed(void *context, const struct problem *problem)
{
	if (!problem)
		playlist_get(context);
	call_conclude(context, problem);
}

static void on_schedule_changed(void *context, const struct problem *problem)
{
	if (!problem)
		schedule_get(context);
	call_conclude(context, problem);
}

static bool change_playlist(struct api_call *call, bool partial)
{
	struct fields fields;

	return call_begin_fields(call, &fields) &&
	       playlist_change(automation_playlist(call->api->automation), &fields, partial,
			       on_playlist_changed, call) &&
	       call_defer(call);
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
	call_answer_nothing(call);
	playlist_clear(automation_playlist(call->api->automation), call_conclude, call);
	return call_defer(call);
}

bool schedule_put(struct api_call *call)
{
	struct fields fields;

	return call_begin_fields(call, &fields) &&
	       schedule_change(automation_schedule(call->api->automation), &fields,
			       on_schedule_changed, call) &&
	       call_defer(call);
}

bool schedule_delete(struct api_call *call)
{
	call_answer_nothing(call);
	schedule_clear(automation_schedule(call->api->automation), call_conclude, call);
	return call_defer(call);
}
