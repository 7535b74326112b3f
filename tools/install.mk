# Installing and packing; included by the Makefile. The program finds its files relative to itself, so an
# installation can be moved.

TARGET = $(DESTDIR)$(PREFIX)
SHARED = $(TARGET)/share/hermax

# Each line is a folder under the prefix, and what goes into it.
define for_each_folder
	$(call $(1),bin,$(PROGRAMS),755)
	$(call $(1),lib/hermax/plugins,$(LAWS),755)
	$(call $(1),lib/pkgconfig,$(BUILD)/hermax.pc,644)
	$(call $(1),include/hermax,$(wildcard include/hermax/*.h),644)
	$(call $(1),share/man/man1,docs/hermax.1,644)
	$(call $(1),share/bash-completion/completions,tools/completion/hermax,644)
	$(call $(1),share/hermax/materials,$(wildcard materials/named/*.yaml),644)
	$(call $(1),share/hermax/template,$(addprefix plugins/template/,Makefile my_law.c my_law.yaml),644)
	$(call $(1),share/hermax/examples,$(wildcard configs/*.yaml),644)
	$(call $(1),share/hermax/examples/gallery,$(wildcard configs/gallery/*.yaml),644)
	$(call $(1),share/hermax/examples/paper,$(wildcard configs/paper/*.yaml),644)
	$(call $(1),share/hermax/examples/plugins,$(wildcard plugins/*.c),644)
	$(call $(1),share/doc/hermax,README.md LICENSE,644)
	$(call $(1),share/doc/hermax/docs,$(wildcard docs/*.md),644)
	$(call $(1),share/doc/hermax/docs/inner,$(wildcard docs/inner/*.md),644)
	$(call $(1),share/doc/hermax/docs/tutorial,$(wildcard docs/tutorial/*.md),644)
	$(call $(1),share/doc/hermax/docs/pictures,$(wildcard docs/pictures/*.png),644)
endef

put = install -d "$(TARGET)/$(1)" && install -m $(3) $(2) "$(TARGET)/$(1)"
take = rm -f $(foreach file,$(notdir $(2)),"$(TARGET)/$(1)/$(file)")

$(BUILD)/hermax.pc: core/cli/commands.h
	@mkdir -p $(@D)
	printf '%s\n' 'prefix=$${pcfiledir}/../..' 'plugindir=$${prefix}/lib/hermax/plugins' 'Name: hermax' \
	    'Description: Headers for the constitutive laws of hermax' 'Version: $(VERSION)' 'Cflags: -I$${prefix}/include' >$@

install: all $(BUILD)/hermax.pc
	$(call for_each_folder,put)

# Plugins that users have added stay, and so do the folders that hold them.
uninstall:
	$(call for_each_folder,take)
	rm -f "$(TARGET)/bin/hermax-mpi"
	-find "$(TARGET)/lib/hermax" "$(TARGET)/include/hermax" "$(SHARED)" "$(TARGET)/share/doc/hermax" -depth -type d -empty -delete

dist:
	tar -czf hermax-$(VERSION).tar.gz --transform 's,^,hermax-$(VERSION)/,' --owner=0 --group=0 --exclude='*.so' \
	    --exclude='*.out' --exclude=__pycache__ Makefile README.md LICENSE .ci .clang-format .clang-tidy .gitignore \
	    configs core docs include materials plugins python tests tools

.PHONY: install uninstall dist
