/* What each task does to a chip, on its bus's thread. */
#pragma once

#include "daemon/output/runner.h"

/* Runs @task and fills in its outcome. If the task disturbs the picture, that is shown again. */
void task_run(struct chip_task *task, struct runner *runner);
