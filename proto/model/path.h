/* Names inside an archive or a multipart body. They are only ever compared, never opened. All
 * take terminated UTF-8, and change it in place to something no longer. */
#pragma once

/* Forward slashes only, and no drive, scheme, empty part, "." or "..": a name cannot climb above
 * the root. */
void vx_path_normalize(char *path);

/* Lower case, for ASCII and the common Latin, Greek and Cyrillic letters. */
void vx_path_fold_case(char *path);

/* Drops all that depends on a code page or on Unicode's normal form: characters past ASCII, and
 * the letters that combining accents stand on. */
void vx_path_keep_ascii(char *path);

/* The last part of a normalised path. */
const char *vx_path_base(const char *path);

/* What follows the last part's last dot; "" without one. */
const char *vx_path_extension(const char *path);
