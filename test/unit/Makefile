# The algorithms on an in-memory store, and a fuzzer for the chunk readers.
#   make check                  the tests under AddressSanitizer and UBSan, then a short seeded run of the fuzzer
#   make tests OBJS=files CXX=g++ SANITIZERS=
#                               the tests alone, on the objects that the extension's build made with that compiler
#   make fuzz FUZZ_RUNS=-1      fuzz until interrupted
#   make tests CXX=aarch64-linux-gnu-g++ SANITIZERS= RUNNER="qemu-aarch64 -L /usr/aarch64-linux-gnu"
#                               the tests alone, for another processor; CPPFLAGS and LDFLAGS find its libraries
ROOT = ../..
FUZZ_RUNS = 6000

# One compiler builds the library once for both, and libFuzzer comes with clang.
CXX = clang++-19
SANITIZERS = -fsanitize=address,undefined -fno-sanitize-recover=all
ifneq ($(findstring clang,$(CXX)),)
CLANG_FLAGS = -fpch-instantiate-templates
COVERAGE = $(if $(SANITIZERS),-fsanitize-coverage=inline-8bit-counters -fsanitize-coverage=pc-table)
endif

# Each choice of compiler and sanitizers has objects of its own.
OUT = $(ROOT)/build/unit$(if $(filter command,$(origin CXX)),-$(notdir $(lastword $(CXX))))$(if $(SANITIZERS),,-plain)
FLAGS = -std=c++20 -O1 -g1 -fwrapv -D_GLIBCXX_ASSERTIONS -Wno-deprecated-declarations $(CLANG_FLAGS) $(SANITIZERS) \
	-I$(ROOT)/src $(CPPFLAGS)
LIBS = -lgtest -lmetis -pthread

SOURCE_DIR = $(ROOT)/src
SOURCES := $(filter-out $(ROOT)/src/pg/% $(ROOT)/src/api/%,$(wildcard $(ROOT)/src/*/*.cpp $(ROOT)/src/*/*/*.cpp))
OBJECTS = $(OUT)/src
include $(ROOT)/scripts/merged.mk
# The library comes first, so that the linker keeps its optimized copies of inline functions.
SHARED = $(OBJS) $(OUT)/fixtures.o
TEST_OBJECTS = $(patsubst %.cpp,$(OUT)/%.o,$(wildcard *_test.cpp))

check: tests fuzz

tests: $(OUT)/tests
	$(RUNNER) $< --gtest_brief=1

fuzz: $(OUT)/fuzz_chunks
	$< -seed=1 -runs=$(FUZZ_RUNS) -max_len=48 -len_control=0 -timeout=20 -verbosity=0 -print_funcs=0 -artifact_prefix=$(OUT)/

$(OUT)/tests: $(SHARED) $(TEST_OBJECTS)
	@$(CXX) $(SANITIZERS) $(LDFLAGS) $^ -lgtest_main $(LIBS) -o $@

$(OUT)/fuzz_chunks: $(SHARED) $(OUT)/fuzz_chunks.o
	@$(CXX) $(SANITIZERS) $(LDFLAGS) -fsanitize=fuzzer $^ $(LIBS) -o $@

# The common headers are compiled once for the library, and once with GoogleTest and the fixtures for the tests.
$(OUT)/library.h.gch: $(ROOT)/src/base/precompiled.h
	@mkdir -p $(@D)
	@cp $< $(basename $@)
	@$(CXX) $(FLAGS) -x c++-header $(basename $@) -o $@

$(OUT)/tests.h.gch: $(ROOT)/src/base/precompiled.h
	@mkdir -p $(@D)
	@(cat $< && printf '#include <%s>\n' gtest/gtest.h random fixtures.h) > $(basename $@)
	@$(CXX) $(FLAGS) -O0 -I. -MMD -MP -x c++-header $(basename $@) -o $@

$(OUT)/src/%.o: $(ROOT)/src/%.cpp | $(OUT)/library.h.gch
	@mkdir -p $(@D)
	@$(CXX) $(FLAGS) $(COVERAGE) -include $(OUT)/library.h -MMD -MP -c $< -o $@

$(OBJECTS)/%/merged.o: $(OBJECTS)/%/merged.cpp | $(OUT)/library.h.gch
	@$(CXX) $(FLAGS) $(COVERAGE) -include $(OUT)/library.h -MMD -MP -c $< -o $@

$(OUT)/%.o: %.cpp $(OUT)/tests.h.gch
	@$(CXX) $(FLAGS) -O0 -I. -include $(OUT)/tests.h -MMD -MP -c $< -o $@

.PHONY: check tests fuzz
-include $(filter $(OUT)/%,$(SHARED:.o=.d)) $(TEST_OBJECTS:.o=.d) $(OUT)/fuzz_chunks.d $(OUT)/tests.h.d
