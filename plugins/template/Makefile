# A plugin needs only a C compiler and the headers of hermax, and links nothing.
HERMAX_INCLUDE ?= ../../include
CFLAGS ?= -O2 -Wall

my_law.so: my_law.c
	$(CC) $(CFLAGS) -std=c11 -I$(HERMAX_INCLUDE) -fPIC -shared -o $@ $<

clean:
	rm -f my_law.so

.PHONY: clean
