/* Users' text and numbers, made safe for each format that is written. */
#ifndef IO_ESCAPE_H
#define IO_ESCAPE_H

#include <glib.h>

/* A quoted JSON string. */
void qpf_append_json_text(GString *out, const char *text);

/* A JSON number, or null if it is not finite. */
void qpf_append_json_number(GString *out, double value);

/* `, "key": ` for the next member of an object; without the comma after the opening brace. */
void qpf_append_json_key(GString *out, const char *key);

void qpf_append_json_numbers(GString *out, const double *values, int count);
void qpf_append_json_texts(GString *out, const char *const *texts);

/* A CSV field that a spreadsheet reads as text, never as a formula. */
void qpf_append_csv_text(GString *out, const char *text);

/* A word that a POSIX shell reads back unchanged. */
void qpf_append_shell_word(GString *out, const char *word);

void qpf_append_html(GString *out, const char *text);
void qpf_append_latex(GString *out, const char *text);

#endif
