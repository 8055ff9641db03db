/* Reading the configuration's file again. */
#include "daemon/base/log.h"
#include "daemon/base/memory.h"
#include "daemon/service/handover.h"

static bool reload(struct service *service)
{
	const json_t *document = store_get(service->show->store, OVERLAY_DOCUMENT);
	struct handover next = { 0 };
	struct problem problem;
	bool prepared =
		setup_reload(&next.setup, service->options, service->setup, document, &problem) &&
		handover_prepare(service, &next, &problem);

	if (prepared) {
		handover_commit(service, &next);
		show_reload(service->show, true);
		remote_follow_file(service);
		handover_announce(service);
		log_info("reloaded");
	} else {
		log_error("not reloaded: %s", problem.detail);
		supervisor_note_refusal(service->supervisor, &problem);
	}
	setup_clear(&next.setup);
	return prepared;
}

static void on_turn(struct change_request *request, struct change *change)
{
	struct service *service = CONTAINER_OF(request, struct service, reload);
	bool reloaded = !service->stopping && reload(service);

	while (service->asker_count > 0)
		signals_answer(service->askers[--service->asker_count], reloaded);
	change_end(change);
}

/* A reload takes its turn among the changes, since one under way has layers in the old fonts. */
void service_reload(struct service *service, pid_t asker)
{
	if (asker) {
		service->askers =
			memory_resize(service->askers, service->asker_count + 1, sizeof(asker));
		service->askers[service->asker_count++] = asker;
	}
	service->reload.begin = on_turn;
	change_request(service->show->store, &service->reload);
}
