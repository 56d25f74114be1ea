MODULES = interloper
VPATH = $(dir $(firstword $(MAKEFILE_LIST)))
override with_llvm = no

PG_CONFIG ?= pg_config
PGXS := $(shell $(PG_CONFIG) --pgxs)
include $(PGXS)
