# Tests, lint and benchmarks; included by the Makefile.

TEST_FLAGS = -Itests -DSOURCE_FOLDER='"$(CURDIR)"' -DBUILD_FOLDER='"$(abspath $(BUILD))"' \
             $(patsubst -I%,-isystem %,$(shell pkg-config --cflags criterion))
objects_of = $(patsubst %.c,$(BUILD)/%.o,$(wildcard $(1)))
SUPPORT := $(call objects_of,tests/support/*.c)
SUITES := $(call objects_of,tests/unit/*.c tests/system/*.c)
ORACLE := $(BUILD)/tests/support/oracle.o $(BUILD)/tests/support/bench_case.o

$(BUILD)/tests/%.o: CPPFLAGS += $(TEST_FLAGS)

$(BUILD)/suites: $(SUITES) $(SUPPORT) $(SINGLE)
	$(call step,LINK) $(LINK) -o $@ $^ $(LIBRARY_LINK) $(shell pkg-config --libs criterion)

# TESTS is a Criterion pattern, as in `make test TESTS='plugins/*'`. The cluster suite needs MPI=1.
TESTS ?= $(if $(filter 1,$(MPI)),*/*,!(cluster)/*)
test: all $(BUILD)/suites
	$(BUILD)/suites --filter '$(TESTS)'

# Debian's own Python, since it has the packages that tools/deps installs.
PYTHON ?= /usr/bin/python3
test-python: all
	@tools/deps python
	HERMAX=$(abspath $(BUILD))/hermax PYTHONPATH=$(CURDIR)/python $(PYTHON) -B -m pytest -q -p no:cacheprovider python/tests

# fields.xdmf in ParaView's own readers, which take 800 MB to install.
test-paraview: all
	@tools/deps paraview
	$(PYTHON) tests/viewers/paraview_readers.py $(BUILD)/hermax

# The same suites under AddressSanitizer and UBSan, less those marked slow.
SANITIZERS = -DSANITIZED -fsanitize=address,undefined -fno-sanitize-recover=all
sanitize:
	$(MAKE) test BUILD=$(BUILD)-sanitize CFLAGS='-O1 -g $(SANITIZERS)' MPI= TESTS='!(cluster)/!(slow_*)'

C_FILES = $(shell find core include materials plugins tests tools -name '*.[ch]' -not -path 'tests/compatibility/*/hermax/*')
PYTHON_FILES = $(shell find tests docs python tools/fits -name '*.py' -not -path '*/build/*')

lint: lint-layers lint-format lint-python lint-warnings lint-tidy

lint-layers:
	tools/layers

lint-format:
	$(call step,STYLE,C files) clang-format --dry-run --Werror $(C_FILES)

lint-python:
	flake8 --max-line-length 120 $(PYTHON_FILES)
	mypy --strict --ignore-missing-imports --cache-dir $(BUILD)/mypy $(filter-out python/tests/%,$(PYTHON_FILES))

lint-warnings:
	$(MAKE) all $(BUILD)-strict/suites $(BUILD)-strict/kernel-bench BUILD=$(BUILD)-strict MPI=1 CFLAGS='-O1 -Werror'

TIDIED = $(patsubst %.c,$(BUILD)/tidy/%.done,$(filter %.c,$(C_FILES)))
lint-tidy: $(TIDIED)

# The static analyzer follows each function's paths for so many steps. Its own default, 225000, takes 2 to 3 times as long.
ANALYZER_STEPS ?= 75000
TIDY_FLAGS = $(LANGUAGE) $(LIBRARY_FLAGS) $(MPI_FLAGS) $(TEST_FLAGS) -Xclang -analyzer-config -Xclang max-nodes=$(ANALYZER_STEPS)

$(BUILD)/tidy/%.done: %.c .clang-tidy $(filter %.h,$(C_FILES))
	@mkdir -p $(@D)
	$(call step,TIDY,$<) clang-tidy --quiet $< -- $(TIDY_FLAGS) 2>$@.log || { cat $@.log; exit 1; }
	@touch $@

# The oracle is the peer here, so it gets its best settings.
$(BUILD)/native-oracle.o: tests/support/oracle.c
	$(call step,CC,$<) $(CC) -std=gnu11 -Itests -O3 -march=native -c -o $@ $<

$(BUILD)/kernel-bench: $(call objects_of,tests/benchmarks/*.c) $(BUILD)/native-oracle.o $(lastword $(ORACLE)) $(SINGLE)
	$(call step,LINK) $(LINK) -o $@ $^ $(LIBRARY_LINK)

# PARTS picks some of: kernels adaptive overhead template threads growth edges samples race meep cluster.
bench: $(AFTER_DEPS)
	@tools/deps bench
	$(MAKE) all $(BUILD)/kernel-bench MPI=1
	tests/benchmarks/scaling $(BUILD) $(PARTS)

# What `accuracy` claims, against exact answers. PARTS picks kinds of scenario.
bench-accuracy: all
	@tools/deps python
	HERMAX=$(abspath $(BUILD))/hermax PYTHONPATH=$(CURDIR)/python $(PYTHON) -B tests/benchmarks/accuracy.py $(PARTS)

# Jobs of real size with nothing set but `accuracy`, against Meep or a one-way solver. PARTS picks jobs.
bench-jobs: all
	@tools/deps bench
	$(PYTHON) -B tests/benchmarks/job_race.py $(BUILD) $(PARTS)

# libFuzzer on each reader, for FUZZ_SECONDS.
FUZZ_SECONDS ?= 600
FUZZERS := $(patsubst tests/fuzz/%.c,%,$(wildcard tests/fuzz/*.c))

$(BUILD)/fuzz-%: $(BUILD)/tests/fuzz/%.o $(SINGLE)
	$(call step,LINK) $(LINK) -fsanitize=fuzzer -o $@ $^ $(LIBRARY_LINK)

fuzz:
	@tools/deps fuzz
	$(MAKE) $(FUZZERS:%=run-fuzz-%) BUILD=$(BUILD)-fuzz CC=clang CFLAGS='-O1 -g $(SANITIZERS) -fsanitize=fuzzer-no-link'

run-fuzz-%: $(BUILD)/fuzz-% $(LAWS)
	mkdir -p $(BUILD)/corpus-$* && cp $(FUZZ_SEEDS_$*) $(BUILD)/corpus-$*/
	$< -max_total_time=$(FUZZ_SECONDS) -timeout=20 -max_len=4096 -artifact_prefix=$(BUILD)/$*- $(BUILD)/corpus-$* 2>$(BUILD)/$*.log

FUZZ_SEEDS_scenario = configs/*.yaml configs/gallery/*.yaml configs/paper/pulse_2d.yaml
FUZZ_SEEDS_formula = tests/fuzz/formulas/*
FUZZ_SEEDS_index_file = materials/named/*.yaml

.PRECIOUS: $(BUILD)/fuzz-%
.PHONY: test test-python test-paraview sanitize lint lint-layers lint-format lint-python lint-warnings lint-tidy bench bench-accuracy bench-jobs fuzz
