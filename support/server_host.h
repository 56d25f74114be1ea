/*
 * server_host.h
 *	  The server's memory and interrupts, for the algorithms in sampler/.
 */
#ifndef SUPPORT_SERVER_HOST_H
#define SUPPORT_SERVER_HOST_H

#include "sampler/base/host.h"

extern SamplerHost server_host(MemoryContext context);

#endif
