/*
 * Which vector code may run. It lives in NAME_x86.c, under #if CPU_X86, in
 * functions with a target attribute, beside a plain version in NAME.c.
 */
#ifndef BASE_CPU_H
#define BASE_CPU_H

#include <stdbool.h>

#if defined(__x86_64__) && !defined(CPU_PLAIN)
#define CPU_X86 1
#else
#define CPU_X86 0
#endif

enum cpu_feature {
	CPU_PCLMUL = 1, /* with SSE4.2, SSSE3 and POPCNT */
	CPU_AVX2 = 2,   /* with BMI2 and all of the above */
	CPU_VPCLMUL = 4 /* on 256 bits, with all of the above */
};

/* Marks a function that may run only where cpu_has the feature of that name. */
#define PCLMUL __attribute__((target("sse4.2,pclmul")))
#define AVX2 __attribute__((target("avx2,bmi,bmi2")))
#define VPCLMUL __attribute__((target("avx2,pclmul,vpclmulqdq")))

/* The first call is slow in a virtual machine: make it only for real work. */
bool cpu_has(enum cpu_feature);

#endif
