MODULE_big = other_extension
OBJS = other_extension.o late_expansion.o packed_scan.o
VPATH = $(dir $(firstword $(MAKEFILE_LIST)))
PG_CPPFLAGS = -I$(VPATH)../..
override with_llvm = no

PG_CONFIG ?= pg_config
PGXS := $(shell $(PG_CONFIG) --pgxs)
include $(PGXS)
