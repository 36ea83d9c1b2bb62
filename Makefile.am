ACLOCAL_AMFLAGS = -I build-aux

public_includes = -I$(srcdir)/linalg/include -I$(srcdir)/core/include -I$(srcdir)/io/include \
	-I$(srcdir)/drivers/include
AM_CPPFLAGS = -D_GNU_SOURCE -I$(srcdir) $(public_includes) $(SYSTEM_CFLAGS)

# Without contraction, iterates do not depend on whether the processor has fused multiply-add.
AM_CFLAGS = -std=c11 -pthread -fvisibility=hidden -fno-semantic-interposition -ffp-contract=off \
	-fno-math-errno -Wall -Wextra -Wstrict-prototypes -Wmissing-prototypes -Wshadow

include sources.am

pkginclude_HEADERS = $(public_headers)
pkgconfigdir = $(libdir)/pkgconfig
pkgconfig_DATA = qpfree.pc

# Strategies and problems see the public headers only, as a plugin does.
noinst_LTLIBRARIES = libbuiltin.la libwhole.la
libbuiltin_la_SOURCES = $(builtin_sources)
libbuiltin_la_CPPFLAGS = $(public_includes) $(SYSTEM_CFLAGS)

# The program and the tests link this, to reach what libqpfree does not export.
libwhole_la_SOURCES = $(library_sources)
libwhole_la_LIBADD = libbuiltin.la $(GMODULE_LIBS) $(GLIB_LIBS) $(BLAS_LIBS) $(HDF5_LIBS) -lhdf5_hl \
	-lcholmod -lamplsolver -ldl -lm

lib_LTLIBRARIES = libqpfree.la
libqpfree_la_SOURCES =
libqpfree_la_LIBADD = libwhole.la
libqpfree_la_LDFLAGS = -version-info 0:0:0 -no-undefined

bin_PROGRAMS = qpfree
qpfree_SOURCES = $(program_sources)
qpfree_LDADD = libwhole.la
qpfree_LDFLAGS = -export-dynamic

EXTRA_PROGRAMS = benchmark
benchmark_SOURCES = experiments/benchmark/main.c experiments/benchmark/measure.c \
	experiments/benchmark/measure.h experiments/benchmark/peers.h
benchmark_LDADD = libwhole.la $(IPOPT_LIBS) $(NLOPT_LIBS)
if HAVE_IPOPT
benchmark_SOURCES += experiments/benchmark/ipopt.c
endif
if HAVE_NLOPT
benchmark_SOURCES += experiments/benchmark/slsqp.c
endif
CLEANFILES = benchmark

include tests/tests.am
