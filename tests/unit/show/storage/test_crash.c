/* A change of several documents, or a restore, with a crash or an error at each step of it in turn.
 */
#include <errno.h>
#include <ftw.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "daemon/base/memory.h"
#include "daemon/show/storage/backup/backup.h"
#include "daemon/show/storage/backup/upload.h"
#include "daemon/show/storage/change.h"
#include "tests/unit/unit.h"

enum fault {
	FAULT_CRASH,
	FAULT_ONCE,
	FAULT_FOR_GOOD, /* as when the kernel makes the disk read-only */
};

enum {
	EXIT_CRASHED = 42,
	MOST_STEPS = 100,
};

/* The wrappers have no argument to carry this in. A step of 0 never comes. */
static struct {
	enum fault fault;
	int step, taken;
} disk;

static bool step_fails(void)
{
	disk.taken++;
	if (disk.step == 0 || disk.taken < disk.step ||
	    (disk.fault == FAULT_ONCE && disk.taken > disk.step))
		return false;
	if (disk.fault == FAULT_CRASH)
		_exit(EXIT_CRASHED);
	errno = EIO;
	return true;
}

int __wrap_fsync(int file);
int __wrap_rename(const char *from, const char *to);
int __real_rename(const char *from, const char *to);
int __wrap_unlink(const char *path);
int __real_unlink(const char *path);

int __wrap_fsync(int file)
{
	return step_fails() ? -1 : 0;
}

int __wrap_rename(const char *from, const char *to)
{
	return step_fails() ? -1 : __real_rename(from, to);
}

int __wrap_unlink(const char *path)
{
	return step_fails() ? -1 : __real_unlink(path);
}

struct rig {
	uv_loop_t loop;
	struct budget budget;
	struct folder *folder;
	struct store *store;
	bool took_effect, acknowledged;
	struct backup *backup;
	int backup_file;
	struct upload *upload;
};

static bool accept_any(const json_t *document, struct problem *problem)
{
	return true;
}

static void rig_open(struct rig *rig, const char *path)
{
	struct problem problem;

	*rig = (struct rig){ .folder = folder_open(path, &problem) };
	assert_non_null(rig->folder);
	uv_loop_init(&rig->loop);
	rig->store = store_open(&rig->loop, rig->folder, &rig->budget);
	store_hold(rig->store, "first", accept_any);
	store_hold(rig->store, "gone", accept_any);
	store_hold(rig->store, "later", accept_any);
	store_keep_folder(rig->store, "scenes", 1, accept_any);
	json_decref(store_read(rig->store, "scenes/new", accept_any));
	store_tidy(rig->store, "scenes");
}

static void rig_close(struct rig *rig)
{
	store_stop(rig->store);
	uv_run(&rig->loop, UV_RUN_DEFAULT);
	store_free(rig->store);
	folder_close(rig->folder);
	assert_int_equal(uv_loop_close(&rig->loop), 0);
}

static void note_effect(void *rig, bool committed)
{
	((struct rig *)rig)->took_effect = committed;
}

static void note_outcome(void *rig, const struct problem *problem)
{
	((struct rig *)rig)->acknowledged = !problem;
}

/* Each version has a picture of its own. */
static json_t *document_of(int version, struct change *change)
{
	struct picture *picture = picture_new(version, 1, 1);
	json_t *document =
		json_pack("{si s[{ss}]}", "version", version, "layers", "picture", picture->id);

	picture_set_add(change_pictures(change), picture);
	picture_unref(picture);
	return document;
}

static void commit(struct rig *rig, struct change *change)
{
	change_add_effect(change, note_effect, rig);
	change_commit(change, note_outcome, rig);
	uv_run(&rig->loop, UV_RUN_DEFAULT);
	change_end(change);
}

/* From version 1 to 2, one document is replaced, one removed and one added. */
static void commit_version(struct rig *rig, int version)
{
	struct change *change = change_try_begin(rig->store);

	change_stage(change, "first", document_of(version, change));
	change_stage(change, "gone", version == 1 ? document_of(1, change) : NULL);
	if (version == 2)
		change_stage(change, "scenes/new", document_of(2, change));
	commit(rig, change);
}

/* 0 for no document. */
static int version_of(struct rig *rig, const json_t *document)
{
	int version = (int)json_integer_value(json_object_get(document, "version"));
	struct picture_set pictures = { 0 };
	struct problem problem;

	assert_true(store_read_pictures(rig->store, document, &pictures, &problem));
	assert_int_equal(pictures.count ? pictures.pictures[0]->width : 0, version);
	picture_set_clear(&pictures);
	return version;
}

/* The version that a start finds, which must be the same in every document. */
static int version_at_start(const char *path)
{
	struct rig rig;

	rig_open(&rig, path);

	json_t *added = store_read(rig.store, "scenes/new", accept_any);
	json_t *names = store_list(rig.store, "scenes");
	int version = version_of(&rig, store_get(rig.store, "first"));

	assert_int_equal(version_of(&rig, store_get(rig.store, "gone")), version == 1 ? 1 : 0);
	assert_int_equal(version_of(&rig, added), version == 2 ? 2 : 0);
	assert_true(version == 1 || json_array_size(names) == 1);
	json_decref(names);
	json_decref(added);
	rig_close(&rig);
	return version;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place)
{
	assert_null(strstr(path, ".draft"));
	assert_null(strstr(path, "journal"));
	return remove(path);
}

/* Also checks that the last start has left nothing half done. */
static void remove_folder(char *path)
{
	assert_int_equal(nftw(path, remove_entry, 4, FTW_DEPTH | FTW_PHYS), 0);
	free(path);
}

static char *make_folder(void)
{
	const char *temporary = getenv("TMPDIR");
	char *path = memory_format("%s/ledmatrix-store-XXXXXX", temporary ? temporary : "/tmp");

	assert_non_null(mkdtemp(path));
	disk.step = 0;
	return path;
}

static void open_at_version_1(struct rig *rig, const char *path)
{
	rig_open(rig, path);
	commit_version(rig, 1);
	assert_true(rig->acknowledged);
}

static void arm(enum fault fault, int step)
{
	disk.fault = fault;
	disk.step = step;
	disk.taken = 0;
}

/* Takes the rig from version 1 to 2, with the fault at that step. */
typedef void upgrade_fn(struct rig *rig, enum fault fault, int step);

static void upgrade_by_change(struct rig *rig, enum fault fault, int step)
{
	arm(fault, step);
	commit_version(rig, 2);
}

static void on_piece(void *context, const struct backup_piece *piece, const struct problem *problem)
{
	struct rig *rig = context;

	assert_null(problem);
	assert_true(piece->is_last);
	assert_int_equal(write(rig->backup_file, piece->bytes, piece->length), piece->length);
	backup_close(rig->backup);
}

static void on_opened(void *context, struct backup *backup, const struct problem *problem)
{
	((struct rig *)context)->backup = backup;
	backup_read(backup, on_piece, context);
}

static int back_up_version_2(void)
{
	char *path = make_folder();
	struct rig rig;

	rig_open(&rig, path);
	commit_version(&rig, 2);
	rig.backup_file = memfd_create("backup", 0);
	backup_open(rig.store, json_pack("{s{s{}}}", BACKUP_MANIFEST, "config"), on_opened, &rig);
	rig_close(&rig);
	remove_folder(path);
	return rig.backup_file;
}

static void on_checked(void *context, struct upload *upload, const struct problem *problem)
{
	assert_null(problem);
	((struct rig *)context)->upload = upload;
}

static void upgrade_by_restore(struct rig *rig, enum fault fault, int step)
{
	struct change *change = change_try_begin(rig->store);

	upload_check(rig->store, back_up_version_2(), on_checked, rig);
	uv_run(&rig->loop, UV_RUN_DEFAULT);
	arm(fault, step);
	upload_stage(rig->upload, change);
	commit(rig, change);
	upload_free(rig->upload);
}

static upgrade_fn *const upgrades[] = { upgrade_by_change, upgrade_by_restore };

/* Says whether the change got as far as that step. */
static bool crash_at(const char *path, upgrade_fn *upgrade, int step)
{
	pid_t child = fork();
	struct rig rig;
	int status;

	if (child == 0) {
		open_at_version_1(&rig, path);
		upgrade(&rig, FAULT_CRASH, step);
		_exit(rig.acknowledged ? 0 : 1);
	}
	assert_int_equal(waitpid(child, &status, 0), child);
	assert_true(WIFEXITED(status));
	assert_true(WEXITSTATUS(status) == 0 || WEXITSTATUS(status) == EXIT_CRASHED);
	return WEXITSTATUS(status) == EXIT_CRASHED;
}

static void check_crashes(upgrade_fn *upgrade)
{
	int crashes_by_version[3] = { 0 };
	bool crashed = true;

	for (int step = 1; crashed; step++) {
		char *path = make_folder();

		assert_true(step < MOST_STEPS);
		crashed = crash_at(path, upgrade, step);

		int version = version_at_start(path);

		assert_true(version == 2 || (crashed && crashes_by_version[2] == 0));
		crashes_by_version[version] += crashed;
		remove_folder(path);
	}
	assert_true(crashes_by_version[1] > 3 && crashes_by_version[2] > 3);
}

static void a_crash_leaves_all_old_or_all_new(void **state)
{
	for (size_t i = 0; i < ARRAY_LENGTH(upgrades); i++)
		check_crashes(upgrades[i]);
}

static void check_errors(upgrade_fn *upgrade, enum fault fault)
{
	int refusals = 0;
	bool reached = true;

	for (int step = 1; reached; step++) {
		char *path = make_folder();
		struct rig rig;

		assert_true(step < MOST_STEPS);
		open_at_version_1(&rig, path);
		upgrade(&rig, fault, step);
		reached = disk.taken >= step;

		int version = rig.acknowledged ? 2 : 1;

		refusals += !rig.acknowledged;
		assert_int_equal(rig.took_effect, rig.acknowledged);
		assert_int_equal(version_of(&rig, store_get(rig.store, "first")), version);
		rig_close(&rig);

		/* First with the disk as it is, then with a sound one. */
		if (!reached)
			disk.step = 0;
		assert_int_equal(version_at_start(path), version);
		disk.step = 0;
		assert_int_equal(version_at_start(path), version);
		remove_folder(path);
	}
	assert_true(refusals > 3);
}

static void after_an_error_the_answer_is_what_a_start_finds(void **state)
{
	for (size_t i = 0; i < ARRAY_LENGTH(upgrades); i++) {
		check_errors(upgrades[i], FAULT_ONCE);
		check_errors(upgrades[i], FAULT_FOR_GOOD);
	}
}

static void a_change_takes_along_what_is_unwritten(void **state)
{
	char *path = make_folder();
	struct rig rig;

	rig_open(&rig, path);
	store_put_later(rig.store, "later", json_pack("{si}", "value", 7), 1000000);
	commit_version(&rig, 1);
	/* Closing would write it too. */
	arm(FAULT_FOR_GOOD, 1);
	rig_close(&rig);
	disk.step = 0;

	rig_open(&rig, path);
	assert_int_equal(
		json_integer_value(json_object_get(store_get(rig.store, "later"), "value")), 7);
	rig_close(&rig);
	remove_folder(path);
}

int main(void)
{
	/* The one that forks comes first, while this process has no threads. */
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_crash_leaves_all_old_or_all_new),
		cmocka_unit_test(after_an_error_the_answer_is_what_a_start_finds),
		cmocka_unit_test(a_change_takes_along_what_is_unwritten),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
