# The sampler's tests; they need cmocka and GSL, but not PostgreSQL.
#
#   make check [CC=...] [CFLAGS=...] [LDFLAGS=...] [BUILD=directory]
#
# Each test_NAME.c is one program, which "make check-NAME" runs alone.

BUILD ?= build
CFLAGS ?= -O2 -g -Wall -Wextra
ROOT = ../..

REQUIRED_FLAGS = -std=c11 -ffp-contract=off -I$(ROOT) -DSAMPLER_COUNT_VARIATES
LIBRARIES = -lcmocka -lgsl -lgslcblas -lm

TESTS = $(sort $(patsubst test_%.c,%,$(wildcard test_*.c)))
PROGRAMS = $(TESTS:%=$(BUILD)/test_%)
PARTS = .. ../base ../variates
HEADERS = $(wildcard $(PARTS:=/*.h) *.h)
SHARED = $(patsubst ../%.c,$(BUILD)/sampler/%.o,$(wildcard $(PARTS:=/*.c))) \
	$(patsubst %.c,$(BUILD)/%.o,$(filter-out test_%,$(wildcard *.c)))

all: $(PROGRAMS)

check: $(PROGRAMS)
	@status=0; for program in $(abspath $^); do \
		$$program || status=1; \
	done; exit $$status

check-%: $(BUILD)/test_%
	$(abspath $<)

$(PROGRAMS): %: %.o $(SHARED)
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LIBRARIES)

$(BUILD)/sampler/%.o: ../%.c $(HEADERS)
	@mkdir -p $(@D)
	$(CC) $(CPPFLAGS) $(CFLAGS) $(REQUIRED_FLAGS) -c -o $@ $<

$(BUILD)/%.o: %.c $(HEADERS)
	@mkdir -p $(@D)
	$(CC) $(CPPFLAGS) $(CFLAGS) $(REQUIRED_FLAGS) -c -o $@ $<

clean:
	rm -f $(PROGRAMS) $(PROGRAMS:=.o) $(SHARED)

.PHONY: all check clean
