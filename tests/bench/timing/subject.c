#include "tests/bench/timing/subject.h"

#include <fcntl.h>
#include <ftw.h>
#include <signal.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>
#include <uv.h>

#include "daemon/base/file.h"
#include "daemon/base/memory.h"
#include "daemon/service/service.h"

#define TRUETYPE_FONT "/usr/share/fonts/truetype/dejavu/DejaVuSans.ttf"

pid_t fork_bound(void)
{
	pid_t pid = fork();

	require(pid >= 0, "another process");
	if (pid == 0)
		prctl(PR_SET_PDEATHSIG, SIGKILL);
	return pid;
}

bool child_runs(pid_t pid)
{
	return waitpid(pid, NULL, WNOHANG) == 0;
}

void kill_child(pid_t pid)
{
	kill(pid, SIGKILL);
	waitpid(pid, NULL, 0);
}

static json_t *describe_bus(int bus, unsigned hz)
{
	json_t *chips = json_array();

	for (int i = 0; i < PROBE_CHIPS_PER_BUS; i++)
		json_array_append_new(chips,
				      json_pack("{ss si si si}", "model", "ET61128", "address",
						PROBE_FIRST_ADDRESS + i, "x", i % 2 * CHIP_WIDTH,
						"y", bus * BUS_HEIGHT + i / 2 * CHIP_HEIGHT));
	return json_pack("{so si so}", "device", json_sprintf("bus%d", bus), "hz", (int)hz, "chips",
			 chips);
}

static void write_config(const char *path, const struct scenario *scenario, uint16_t port)
{
	json_t *buses = json_array(), *layers = json_object();

	for (unsigned bus = 0; bus < scenario->buses; bus++)
		json_array_append_new(buses, describe_bus((int)bus, scenario->hz));
	for (unsigned i = 0; i < scenario->layers; i++) {
		char name[16];

		snprintf(name, sizeof(name), "fill%u", i);
		json_object_set_new(layers, name, json_pack("{ss}", "fill", "#ff800080"));
	}

	json_t *config =
		json_pack("{so s{si} s{si si} so so}", "listen", json_sprintf("127.0.0.1:%u", port),
			  "settings", "gamma", 1, "canvas", "width", scenario->width, "height",
			  scenario->height, "buses", buses, "layers", layers);

	if (scenario->is_full)
		json_object_update_new(config, json_pack("{sb s{ss}}", "remote_setup", true,
							 "fonts", "sans", TRUETYPE_FONT));
	require(json_dump_file(config, path, 0) == 0, "a temporary file");
	json_decref(config);
}

static void serve_probed(const char *path, const struct subject *subject)
{
	const struct options options = { .simulate = true,
					 .config = path,
					 .state_dir = subject->folder };
	struct problem problem;
	struct setup setup;

	memory_tune_allocator();
	if (!setup_load(&setup, &options, &problem))
		return;
	probe_attach(subject->probe, setup.hardware, setup.config);
	service_run(&options, &setup, &problem);
}

static struct subject start(struct scenario scenario, struct probe *probe)
{
	struct subject subject = { .port = free_port(),
				   .probe = probe,
				   .may_store = scenario.is_full,
				   .folder = memory_copy_text("/tmp/ledmatrixd-bench-XXXXXX") };

	scenario.buses = scenario.buses ? scenario.buses : 1;
	scenario.hz = scenario.hz ? scenario.hz : 400000;
	scenario.width = scenario.width ? scenario.width : BUS_WIDTH;
	scenario.height = scenario.height ? scenario.height : BUS_HEIGHT * (int)scenario.buses;
	subject.pixels = BUS_PIXELS * (size_t)scenario.buses;
	require(mkdtemp(subject.folder), "a temporary folder");

	char *path = memory_format("%s/config.json", subject.folder);

	write_config(path, &scenario, subject.port);
	subject.spawned_ns = uv_hrtime();
	subject.pid = fork_bound();
	if (subject.pid == 0) {
		dup2(open("/dev/null", O_WRONLY), STDERR_FILENO);
		if (probe)
			serve_probed(path, &subject);
		else
			execl(DAEMON_PATH, DAEMON_PATH, "--simulate", "--config", path,
			      "--state-dir", subject.folder, NULL);
		_exit(1);
	}
	free(path);
	return subject;
}

struct subject subject_start_probed(struct scenario scenario)
{
	return start(scenario, probe_new());
}

struct subject subject_start_binary(struct scenario scenario)
{
	return start(scenario, NULL);
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place)
{
	return remove(path);
}

void subject_stop(struct subject *subject)
{
	char *path = memory_format("%s/config.json", subject->folder);

	kill_child(subject->pid);
	if (subject->probe)
		probe_free(subject->probe);
	if (subject->may_store)
		nftw(subject->folder, remove_entry, 1, FTW_DEPTH | FTW_PHYS);
	else
		require(unlink(path) == 0 && rmdir(subject->folder) == 0,
			"a daemon that stores nothing");
	free(path);
	free(subject->folder);
}

uint64_t subject_cpu_ns(const struct subject *subject)
{
	struct timespec used = { 0 };
	clockid_t clock;

	require(clock_getcpuclockid(subject->pid, &clock) == 0 && clock_gettime(clock, &used) == 0,
		"the daemon's CPU time");
	return (uint64_t)used.tv_sec * SECOND_NS + (uint64_t)used.tv_nsec;
}

double subject_resident_mb(const struct subject *subject)
{
	char *path = memory_format("/proc/%d/smaps_rollup", (int)subject->pid), *text;
	size_t length;

	require(file_read(path, 1 << 16, &text, &length) == 0 && strstr(text, "Rss:"),
		"the daemon's memory use");

	double kibibytes = strtod(strstr(text, "Rss:") + strlen("Rss:"), NULL);
	free(text);
	free(path);
	return kibibytes * 1024 / 1e6;
}

void subject_paint(const struct subject *subject, uint8_t *frame, uint32_t number)
{
	memset(frame, (uint8_t)number, subject->pixels);
	for (size_t chip = 0; chip < PROBE_CHIPS_PER_BUS; chip++) {
		uint8_t *first = frame + chip / 2 * CHIP_HEIGHT * BUS_WIDTH + chip % 2 * CHIP_WIDTH;

		for (unsigned i = 0; i < PROBE_NUMBER_BYTES; i++)
			first[i] = (uint8_t)(number >> 8 * i);
	}
}
