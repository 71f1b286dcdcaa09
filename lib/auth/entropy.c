#include "auth/entropy.h"

#include <unistd.h>

#include "base/program.h"

void
entropy_fill(void *bytes, size_t length)
{
	if (getentropy(bytes, length) == -1)
		die_system("cannot get random bytes");
}
