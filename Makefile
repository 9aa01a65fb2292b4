PYTHON ?= python3
TARGETS := demo dev lint test test-slow bench figures papers

.PHONY: $(TARGETS)

$(TARGETS):
	$(PYTHON) tools/make.py $@
