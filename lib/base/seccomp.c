#include "base/seccomp.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/audit.h>
#include <linux/filter.h>
#include <linux/if_tun.h>
#include <linux/seccomp.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/ioctl.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "base/confine.h"

/* All little-endian, with 64-bit time and no socketcall. */
#if defined(__x86_64__) && defined(__LP64__)
#define ARCHITECTURE AUDIT_ARCH_X86_64
#elif defined(__aarch64__) && defined(__AARCH64EL__)
#define ARCHITECTURE AUDIT_ARCH_AARCH64
#elif defined(__riscv) && defined(__LP64__)
#define ARCHITECTURE AUDIT_ARCH_RISCV64
#endif

#ifdef ARCHITECTURE

enum { SET_WORDS = 16 }; /* of 32 bits: no call here is above 511 */

static const uint16_t basic[] = {
    SYS_read,
    SYS_write,
    SYS_readv,
    SYS_writev,
    SYS_ppoll,
    SYS_pread64,
    SYS_pwrite64,
    SYS_lseek,
    SYS_close,
    SYS_dup3,
    SYS_fstat,
    SYS_newfstatat,
    SYS_fsync,
    SYS_fdatasync,
    SYS_ftruncate,
    SYS_fallocate,
    SYS_flock,
    SYS_sendto,
    SYS_recvfrom,
    SYS_sendmsg,
    SYS_recvmsg,
    SYS_shutdown,
    SYS_getsockopt,
    SYS_setsockopt,
    SYS_brk,
    SYS_mmap,
    SYS_munmap,
    SYS_mremap,
    SYS_mprotect,
    SYS_madvise,
    SYS_futex,
    SYS_clock_gettime,
    SYS_clock_nanosleep,
    SYS_nanosleep,
    SYS_getrandom,
    SYS_getpid,
    SYS_gettid,
    SYS_geteuid,
    SYS_rt_sigaction,
    SYS_rt_sigprocmask,
    SYS_rt_sigreturn,
    SYS_sigaltstack,
    SYS_restart_syscall,
    SYS_wait4,
    SYS_exit,
    SYS_exit_group,
#ifdef SYS_poll
    SYS_poll,
    SYS_dup2,
#endif
};

static const uint16_t files[] = {
    SYS_openat,
    SYS_getdents64,
    SYS_mkdirat,
    SYS_unlinkat,
    SYS_linkat,
    SYS_renameat2,
    SYS_faccessat,
    SYS_fchown,
#ifdef SYS_faccessat2
    SYS_faccessat2,
#endif
#ifdef SYS_renameat
    SYS_renameat,
#endif
#ifdef SYS_open
    SYS_open,
    SYS_stat,
    SYS_lstat,
    SYS_access,
    SYS_mkdir,
    SYS_rmdir,
    SYS_unlink,
    SYS_link,
    SYS_rename,
#endif
};

static const uint16_t network[] = {SYS_socket, SYS_connect, SYS_bind,
    SYS_getsockname};

/* Not TIOCSTI, which would type into the user's shell. */
static const uint32_t harmless_requests[] = {TCGETS, TCSETS, TCSETSW, TCSETSF,
    TIOCGWINSZ, FIONREAD, TIOCOUTQ, TUNSETCARRIER};

/* With these, a descriptor would send any signal to any process. */
static const uint32_t signalling_commands[] = {F_SETOWN, F_SETOWN_EX, F_SETSIG};

struct filter {
	unsigned short length;
	struct sock_filter code[256];
};

static void
add(struct filter *filter, uint16_t code, uint32_t k, size_t if_true,
    size_t if_false)
{
	filter->code[filter->length++] =
	    (struct sock_filter){code, (uint8_t)if_true, (uint8_t)if_false, k};
}

static void
compute(struct filter *filter, uint16_t code, uint32_t k)
{
	add(filter, code, k, 0, 0);
}

static void
load(struct filter *filter, uint32_t offset)
{
	compute(filter, BPF_LD | BPF_W | BPF_ABS, offset);
}

static void
load_call(struct filter *filter)
{
	load(filter, offsetof(struct seccomp_data, nr));
}

static void
skip(struct filter *filter, uint32_t value, size_t if_equal, size_t if_not)
{
	add(filter, BPF_JMP | BPF_JEQ | BPF_K, value, if_equal, if_not);
}

static void
answer(struct filter *filter, uint32_t action)
{
	add(filter, BPF_RET | BPF_K, action, 0, 0);
}

static void
mark(uint32_t set[SET_WORDS], const uint16_t *calls, size_t count)
{
	for (size_t i = 0; i < count; i++)
		set[calls[i] / 32] |= UINT32_C(1) << calls[i] % 32;
}

/*
 * Tests one bit of the set. A comparison for each call would be plainer, but
 * the kernel tries such a filter on every call number as it installs it, and
 * that takes a quarter of a short conversation's time.
 */
static void
allow_set(struct filter *filter, const uint32_t set[SET_WORDS])
{
	enum { STEPS_A_WORD = 3 };
	size_t words_left = 0;

	for (size_t i = 0; i < SET_WORDS; i++)
		words_left += set[i] != 0;
	load_call(filter);
	compute(filter, BPF_ALU | BPF_AND | BPF_K, 31);
	compute(filter, BPF_MISC | BPF_TAX, 0);
	compute(filter, BPF_LD | BPF_IMM, 1);
	compute(filter, BPF_ALU | BPF_LSH | BPF_X, 0);
	compute(filter, BPF_MISC | BPF_TAX, 0); /* X = 1 << call % 32 */
	load_call(filter);
	compute(filter, BPF_ALU | BPF_RSH | BPF_K, 5); /* A = call / 32 */
	for (uint32_t i = 0; i < SET_WORDS; i++) {
		if (set[i] == 0)
			continue;
		const size_t to_allow = STEPS_A_WORD * --words_left;

		skip(filter, i, 0, STEPS_A_WORD - 1 + (words_left == 0));
		compute(filter, BPF_MISC | BPF_TXA, 0);
		add(filter, BPF_JMP | BPF_JSET | BPF_K, set[i], to_allow,
		    to_allow + 1);
	}
	answer(filter, SECCOMP_RET_ALLOW);
}

enum sense { ONLY_WITH, EXCEPT_WITH };

/* Judges a call by whether one of its arguments has one of the values. */
static void
allow(struct filter *filter, uint16_t call, enum sense sense, uint32_t argument,
    const uint32_t *values, size_t count)
{
	const uint32_t yes = SECCOMP_RET_ALLOW, no = SECCOMP_RET_ERRNO | EPERM;

	skip(filter, call, 0, count + 3);
	load(filter,
	    (uint32_t)offsetof(struct seccomp_data, args) + 8 * argument);
	for (size_t i = 0; i < count; i++)
		skip(filter, values[i], count - i, 0);
	answer(filter, sense == ONLY_WITH ? no : yes);
	answer(filter, sense == ONLY_WITH ? yes : no);
}

bool
seccomp_allow_only(unsigned calls)
{
	const uint32_t self = (uint32_t)getpid();
	uint32_t set[SET_WORDS] = {0};
	struct filter filter = {0};

	mark(set, basic, COUNT_OF(basic));
	if (calls & CALLS_FILES)
		mark(set, files, COUNT_OF(files));
	if (calls & CALLS_NETWORK)
		mark(set, network, COUNT_OF(network));
	if (calls & CALLS_IOCTL)
		mark(set, &(uint16_t){SYS_ioctl}, 1);

	load(&filter, offsetof(struct seccomp_data, arch));
	skip(&filter, ARCHITECTURE, 1, 0);
	answer(&filter, SECCOMP_RET_KILL_PROCESS);
	allow_set(&filter, set);
	load_call(&filter);
	allow(&filter, SYS_fcntl, EXCEPT_WITH, 1, signalling_commands,
	    COUNT_OF(signalling_commands));
	allow(&filter, SYS_ioctl, ONLY_WITH, 1, harmless_requests,
	    COUNT_OF(harmless_requests));
	allow(&filter, SYS_tkill, ONLY_WITH, 0, &self, 1);
	allow(&filter, SYS_tgkill, ONLY_WITH, 0, &self, 1);
	answer(&filter, SECCOMP_RET_ERRNO | EPERM);

	const struct sock_fprog program = {filter.length, filter.code};
	return syscall(SYS_seccomp, SECCOMP_SET_MODE_FILTER, 0, &program) ==
	    0 ||
	    errno == ENOSYS || errno == EINVAL;
}

#else

bool
seccomp_allow_only(unsigned calls)
{
	(void)calls;
	return true;
}

#endif
