# The algorithms on an in-memory store, under AddressSanitizer and UBSan, and a fuzzer for the chunk readers.
#   make check                  the tests, then a short seeded run of the fuzzer
#   make fuzz FUZZ_RUNS=-1      fuzz until interrupted
ROOT = ../..
OUT = $(ROOT)/build/unit
FUZZ_RUNS = 6000

# One compiler builds the library once for both, and libFuzzer comes with clang.
CLANG ?= clang++-19
SANITIZERS = -fsanitize=address,undefined -fno-sanitize-recover=all
FLAGS = -std=c++20 -O1 -gline-tables-only -fwrapv -D_GLIBCXX_ASSERTIONS -Wno-deprecated-declarations $(SANITIZERS) -I$(ROOT)/src
LIBS = -lmetis -pthread

LIBRARY := $(filter-out $(ROOT)/src/pg/% $(ROOT)/src/api/%,$(wildcard $(ROOT)/src/*/*.cpp $(ROOT)/src/*/*/*.cpp))
SHARED = $(LIBRARY:$(ROOT)/src/%.cpp=$(OUT)/src/%.o) $(OUT)/fixtures.o
TESTS = $(patsubst %.cpp,$(OUT)/%.o,$(wildcard *_test.cpp))

check: $(OUT)/tests fuzz
	$(OUT)/tests --gtest_brief=1

fuzz: $(OUT)/fuzz_chunks
	$< -seed=1 -runs=$(FUZZ_RUNS) -max_len=48 -len_control=0 -timeout=20 -verbosity=0 -print_funcs=0 -artifact_prefix=$(OUT)/

$(OUT)/tests: $(SHARED) $(TESTS)
	@$(CLANG) $(SANITIZERS) $^ -lgtest -lgtest_main $(LIBS) -o $@

$(OUT)/fuzz_chunks: $(SHARED) $(OUT)/fuzz_chunks.o
	@$(CLANG) $(SANITIZERS) -fsanitize=fuzzer $^ -lgtest $(LIBS) -o $@

$(OUT)/src/%.o: $(ROOT)/src/%.cpp
	@mkdir -p $(@D)
	@$(CLANG) $(FLAGS) -fsanitize-coverage=inline-8bit-counters,pc-table -MMD -MP -c $< -o $@

$(OUT)/%.o: %.cpp
	@mkdir -p $(@D)
	@$(CLANG) $(FLAGS) -O0 -MMD -MP -c $< -o $@

.PHONY: check fuzz
-include $(SHARED:.o=.d) $(TESTS:.o=.d) $(OUT)/fuzz_chunks.d
