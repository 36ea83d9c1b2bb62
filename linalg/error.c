#include <qpfree/base.h>

GQuark qpf_error_quark(void)
{
    return g_quark_from_static_string("qpf-error-quark");
}
