#include "daemon/service/tools/darken.h"

#include "daemon/output/output.h"

/* An output darkens its chips when it is freed, whatever it knows of them. */
bool darken_chips(const struct config *config, struct hardware *hardware, struct problem *problem)
{
	uv_loop_t loop;
	int error = uv_loop_init(&loop);

	if (error)
		return problem_set(problem, PROBLEM_UNAVAILABLE, "cannot start the event loop: %s",
				   uv_strerror(error));

	struct output *output =
		output_new(&loop, config, hardware, (struct output_listener){ 0 }, problem);
	bool reached = output && output_has_a_bus(output, problem);

	output_free(output);
	uv_run(&loop, UV_RUN_DEFAULT);
	uv_loop_close(&loop);
	return reached;
}
