/* /notifications */
#include "daemon/net/api/hidden.h"
#include "daemon/net/api/layer_request.h"
#include "daemon/net/api/routes.h"

bool notifications_get(struct api_call *call)
{
	return call_answer(call, notifications_describe(sign_notifications(call->sign)));
}

static void report_missing(struct api_call *call)
{
	layer_report_missing(call->trial_layer, call->response.json);
}

static bool queue_notification(struct api_call *call, struct recipe *recipe)
{
	const struct notifications *notifications = sign_notifications(call->sign);
	const struct canvas *canvas = sign_canvas(call->sign);

	font_errand_open(&call->errand, canvas->fonts);

	struct notification *notification =
		notification_read(recipe, canvas, moment_now(), &call->trial_layer, &call->problem);

	font_errand_close(canvas->fonts);
	if (!notification || !sign_add_notification(call->sign, notification, &call->problem))
		return false;

	json_t *reply = notifications_describe_one(
		notifications, notifications_find(notifications, notification->id));

	if (!notification->wakes)
		hidden_report_darkness(call->sign, reply);
	layer_report_missing(call->trial_layer, reply);
	call->amend = report_missing;
	return call_answer(call, reply);
}

bool notifications_post(struct api_call *call)
{
	return layer_request_read(call, NULL, false, queue_notification);
}

bool notifications_delete(struct api_call *call)
{
	sign_clear_notifications(call->sign);
	return call_answer_nothing(call);
}

bool notification_delete(struct api_call *call)
{
	const struct notifications *notifications = sign_notifications(call->sign);
	size_t index = notifications_find(notifications, call->name);

	if (index < notifications->count) {
		sign_remove_notification(call->sign, index);
		return call_answer_nothing(call);
	}

	json_t *ids = json_array();

	for (size_t i = 0; i < notifications->count; i++)
		json_array_append_new(ids, json_string(notifications->queue[i]->id));
	return call_fail_not_found(call, "notification", ids);
}
