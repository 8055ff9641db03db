#include "tests/unit/unit.h"

#include "daemon/base/memory.h"
#include "daemon/net/http/access.h"

static int set_up(void **state)
{
	struct access *access = memory_new(1, sizeof(*access));

	*access = (struct access){
		.tokens = { .full = "full-secret", .view = "view-secret" },
		.machine = "Sign.example.org",
		.hosts = json_pack("[ss]", "Wall.lan", "proxy.lan:8443"),
		.origins = json_pack("[sss]", "https://Home.example/", "http://tool.lan:3000",
				     "https://a; script-src *"),
	};
	*state = access;
	return 0;
}

static int tear_down(void **state)
{
	struct access *access = *state;

	json_decref((json_t *)access->hosts);
	json_decref((json_t *)access->origins);
	free(access);
	return 0;
}

static void assert_site(const struct access *access, const char *host, const char *origin,
			const char *remedy)
{
	struct problem problem;

	if (access_check_site(access, host, origin, &problem) != !remedy)
		fail_msg("Host %s, Origin %s was misjudged", host, origin ? origin : "none");
	if (remedy) {
		assert_int_equal(problem.kind, PROBLEM_FORBIDDEN);
		assert_contains(problem.detail, remedy);
	}
}

static void test_hosts(void **state)
{
	static const char *const known[] = {
		"127.0.0.1",
		"192.168.1.9:8420",
		"[::1]:8420",
		"[fe80::1%25eth0]",
		"LOCALHOST",
		"localhost.:1",
		"sign",
		"sign.local:80",
		"wall.lan:9",
		"proxy.lan",
		"sign.example.org",
	};
	static const char *const unknown[] = {
		"",
		"other.example",
		"localhost.example",
		"127.0.0.1.example",
		"signs",
		"sign.local.example",
		"a.wall.lan",
		"localhost:80@other",
		"[localhost]",
		"localhost/x",
		":80",
		".local",
	};

	for (size_t i = 0; i < ARRAY_LENGTH(known); i++)
		assert_site(*state, known[i], NULL, NULL);
	for (size_t i = 0; i < ARRAY_LENGTH(unknown); i++)
		assert_site(*state, unknown[i], NULL, "\"hosts\"");
}

static void test_origins(void **state)
{
	static const char *const welcome[] = {
		"http://sign:8420",         "https://SIGN:8420",    "https://home.example",
		"https://home.example:443", "http://tool.lan:3000",
	};
	static const char *const foreign[] = {
		"null",
		"",
		"http://sign",
		"http://sign:8421",
		"ftp://sign:8420",
		"http://localhost:8420",
		"http://home.example",
		"https://home.example.other",
		"http://tool.lan",
	};

	for (size_t i = 0; i < ARRAY_LENGTH(welcome); i++)
		assert_site(*state, "sign:8420", welcome[i], NULL);
	for (size_t i = 0; i < ARRAY_LENGTH(foreign); i++)
		assert_site(*state, "sign:8420", foreign[i], "\"origins\"");
	assert_site(*state, "wall.lan", "https://wall.lan", NULL);
	assert_site(*state, "wall.lan:80", "http://wall.lan", NULL);
}

static void test_tokens(void **state)
{
	static const char *const wrong[] = { NULL, "", "full-secre", "full-secrets",
					     "Full-secret" };
	struct access *access = *state;
	struct problem problem;
	bool read_only = true;

	assert_true(access_check_token(access, NULL, &read_only, &problem));
	assert_false(read_only);

	access->needs_token = true;
	assert_site(access, "other.example", "https://another.example", NULL);
	assert_true(access_check_token(access, "view-secret", &read_only, &problem));
	assert_true(read_only);
	assert_true(access_check_token(access, "full-secret", &read_only, &problem));
	assert_false(read_only);
	for (size_t i = 0; i < ARRAY_LENGTH(wrong); i++) {
		assert_false(access_check_token(access, wrong[i], &read_only, &problem));
		assert_int_equal(problem.kind, PROBLEM_UNAUTHORIZED);
		assert_null(strstr(problem.detail, "secre"));
	}
}

static void test_longest_token_is_compared_whole(void **state)
{
	struct access *access = *state;
	char given[ACCESS_TOKEN_SIZE + 1] = "";
	struct problem problem;
	bool read_only;

	access->needs_token = true;
	memset(access->tokens.full, 'x', ACCESS_TOKEN_SIZE - 1);
	memset(given, 'x', ACCESS_TOKEN_SIZE - 1);
	assert_true(access_check_token(access, given, &read_only, &problem));
	given[ACCESS_TOKEN_SIZE - 1] = 'x';
	assert_false(access_check_token(access, given, &read_only, &problem));
}

static void test_bearer(void **state)
{
	assert_string_equal(access_bearer_token("Bearer abc"), "abc");
	assert_string_equal(access_bearer_token("bearer   abc"), "abc");
	assert_null(access_bearer_token("Basic abc"));
	assert_null(access_bearer_token(NULL));
}

static void test_policy_takes_only_real_origins(void **state)
{
	char *policy = access_page_policy(*state);

	assert_string_equal(strstr(policy, "frame-ancestors"),
			    "frame-ancestors 'self' https://Home.example/ http://tool.lan:3000");
	free(policy);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test_setup_teardown(test_hosts, set_up, tear_down),
		cmocka_unit_test_setup_teardown(test_origins, set_up, tear_down),
		cmocka_unit_test_setup_teardown(test_tokens, set_up, tear_down),
		cmocka_unit_test_setup_teardown(test_longest_token_is_compared_whole, set_up,
						tear_down),
		cmocka_unit_test(test_bearer),
		cmocka_unit_test_setup_teardown(test_policy_takes_only_real_origins, set_up,
						tear_down),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
