# Targets that install what they need first. Each is a thin call of a script that says how to use it.

.PHONY: $(WORKFLOWS)
.NOTPARALLEL:

# Real data sets for the tests: a folder with a `load NAME` script.
ROADNET_DATA ?= $(wildcard ../shared/data)
override ROADNET_DATA := $(abspath $(ROADNET_DATA))
export PG_CONFIG ROADNET_DATA

packages:
	@scripts/packages build

test:
	@scripts/packages build test $(if $(ROADNET_DATA),data)
	@scripts/test $(SUITES)
