# Compiles the files of each folder of $(SOURCE_DIR) as one, in two thirds of the time, so their private names must differ.
# SEPARATE=1 compiles each alone, which is quicker after a small change.
# It takes SOURCES and the folder OBJECTS, and gives OBJS. The including file says how merged.cpp becomes merged.o.

# The kernels include themselves, and the importer links the others.
ALONE = $(if $(SEPARATE),$(SOURCES),$(filter $(SOURCE_DIR)/base/% $(SOURCE_DIR)/graph/weighing.cpp,$(SOURCES)))
folders_of = $(patsubst $(SOURCE_DIR)/%/,%,$(sort $(dir $(1))))
OBJS = $(patsubst %,$(OBJECTS)/%/merged.o,$(call folders_of,$(filter-out $(ALONE),$(SOURCES)))) \
	$(ALONE:$(SOURCE_DIR)/%.cpp=$(OBJECTS)/%.o)

# It is written again only if the folder has gained or lost a file.
.PRECIOUS: $(OBJECTS)/%/merged.cpp
$(OBJECTS)/%/merged.cpp: FORCE
	@mkdir -p $(@D)
	@printf '#include "%s"\n' $(patsubst $(SOURCE_DIR)/%,%,$(filter-out $(ALONE),$(sort $(wildcard $(SOURCE_DIR)/$*/*.cpp)))) > $@.new
	@cmp -s $@.new $@ && rm $@.new || mv $@.new $@

.PHONY: FORCE
