/* One POST of a bundle to /v1/render, and what its reply means. */
#pragma once

#include "clients/vxthumb/arguments.h"
#include "clients/vxthumb/bundle.h"

#include <curl/curl.h>
#include <stdio.h>

/* Must not move between request_open and request_close. */
struct request {
    CURL *handle;
    curl_mime *form;
    struct curl_slist *headers;
    FILE *upload;
    FILE *download; /* writes to `reply` */
    char *reply;
    size_t reply_size;
    char error[CURL_ERROR_SIZE];
};

enum verdict {
    VERDICT_PICTURE,     /* `reply` holds it */
    VERDICT_BAD_MODEL,   /* others may fare better */
    VERDICT_BAD_RUN,     /* the token, the address or an option is wrong, for every model */
    VERDICT_BUSY,        /* come back later */
    VERDICT_UNREACHABLE, /* no connection was made */
    VERDICT_DROPPED,     /* the connection broke */
};

struct outcome {
    enum verdict verdict;
    char message[2048];  /* the reason, or a picture's warnings; untrusted */
    double wait_seconds; /* that a busy server asks for; 0 if it does not say */
};

/* Readies `handle` for a multi handle. False, with errno, if a file cannot be opened. Either way,
 * request_close follows. */
bool request_open(struct request *request, const struct arguments *arguments,
                  const struct bundle *bundle);

/* `result` is libcurl's, for the finished transfer. */
struct outcome request_outcome(struct request *request, CURLcode result);

void request_close(struct request *request);
