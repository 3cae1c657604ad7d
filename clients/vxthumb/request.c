#include "clients/vxthumb/request.h"

#include "clients/vxthumb/plan.h"

#include <cjson/cJSON.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

#define CONNECT_SECONDS 5L
#define SILENT_SECONDS 600L
#define LARGEST_REPLY (1L << 30)

static size_t receive(char *bytes, size_t size, size_t count, void *download)
{
    return ftell(download) > LARGEST_REPLY ? 0 : fwrite(bytes, size, count, download);
}

/* libcurl starts again when a connection that it has kept turns out to be closed. */
static int rewind_upload(void *upload, curl_off_t offset, int origin)
{
    return fseeko(upload, offset, origin) == 0 ? CURL_SEEKFUNC_OK : CURL_SEEKFUNC_FAIL;
}

static void add_header(struct request *request, const char *name, const char *value)
{
    char *line = text_format("%s%s", name, value);
    request->headers = checked(curl_slist_append(request->headers, line));
    free(line);
}

static bool attach_file(struct request *request, const char *path)
{
    struct stat status;
    request->upload = fopen(path, "re");
    if (!request->upload || fstat(fileno(request->upload), &status) != 0)
        return false;
    add_header(request, "Content-Type: ", "application/octet-stream");
    curl_easy_setopt(request->handle, CURLOPT_POST, 1L);
    curl_easy_setopt(request->handle, CURLOPT_POSTFIELDSIZE_LARGE, (curl_off_t)status.st_size);
    curl_easy_setopt(request->handle, CURLOPT_READDATA, request->upload);
    curl_easy_setopt(request->handle, CURLOPT_SEEKFUNCTION, rewind_upload);
    curl_easy_setopt(request->handle, CURLOPT_SEEKDATA, request->upload);
    return true;
}

static bool attach_form(struct request *request, const struct bundle *bundle)
{
    request->form = checked(curl_mime_init(request->handle));
    for (size_t i = 0; i < bundle->names.count; i++) {
        curl_mimepart *part = checked(curl_mime_addpart(request->form));
        if (curl_mime_name(part, "file") || curl_mime_filedata(part, bundle->paths.items[i]) ||
            curl_mime_filename(part, bundle->names.items[i]))
            return false;
    }
    curl_easy_setopt(request->handle, CURLOPT_MIMEPOST, request->form);
    return true;
}

static void set_url(CURL *handle, const struct arguments *arguments)
{
    size_t length = strlen(arguments->server);
    while (length && arguments->server[length - 1] == '/')
        length--;
    char *url = text_format("%.*s/v1/render%s", (int)length, arguments->server, arguments->query);
    curl_easy_setopt(handle, CURLOPT_URL, url);
    curl_easy_setopt(handle, CURLOPT_PROTOCOLS_STR, "http,https");
    free(url);
}

bool request_open(struct request *request, const struct arguments *arguments,
                  const struct bundle *bundle)
{
    CURL *handle = checked(curl_easy_init());
    *request = (struct request){.handle = handle};
    request->download = checked(open_memstream(&request->reply, &request->reply_size));
    /* A form carries the file's name, which is all that tells some rarer formats. */
    const char *model = bundle->paths.items[0];
    bool is_plain = bundle->paths.count == 1 && plan_takes(model);
    if (!(is_plain ? attach_file(request, model) : attach_form(request, bundle)))
        return false;
    if (*arguments->token)
        add_header(request, "Authorization: Bearer ", arguments->token);
    set_url(handle, arguments);
    curl_easy_setopt(handle, CURLOPT_HTTPHEADER, request->headers);
    curl_easy_setopt(handle, CURLOPT_USERAGENT, "vxthumb/" VX_VERSION);
    curl_easy_setopt(handle, CURLOPT_WRITEFUNCTION, receive);
    curl_easy_setopt(handle, CURLOPT_WRITEDATA, request->download);
    curl_easy_setopt(handle, CURLOPT_ERRORBUFFER, request->error);
    curl_easy_setopt(handle, CURLOPT_CONNECTTIMEOUT, CONNECT_SECONDS);
    curl_easy_setopt(handle, CURLOPT_LOW_SPEED_LIMIT, 1L);
    curl_easy_setopt(handle, CURLOPT_LOW_SPEED_TIME, SILENT_SECONDS);
    return true;
}

/* "" if the reply has none. It lasts until the next call. */
static const char *header_value(const struct request *request, const char *name)
{
    struct curl_header *header;
    return curl_easy_header(request->handle, name, 0, CURLH_HEADER, -1, &header) ? ""
                                                                                 : header->value;
}

static const char *member_text(const cJSON *problem, const char *key)
{
    const char *text = cJSON_GetStringValue(cJSON_GetObjectItemCaseSensitive(problem, key));
    return text ? text : "";
}

static enum verdict judge_refusal(const struct request *request, long status, const cJSON *problem)
{
    const char *code = member_text(problem, "code");
    if (status == 503 || status == 429 || (status == 413 && *header_value(request, "Retry-After")))
        return VERDICT_BUSY;
    bool wrong_address =
        status < 400 || status == 405 || (status == 404 && strcmp(code, "asset_not_found") != 0);
    bool wrong_query = strcmp(code, "unknown_option") == 0 ||
                       (strcmp(code, "bad_value") == 0 && !*member_text(problem, "pointer") &&
                        !cJSON_HasObjectItem(problem, "line"));
    return status == 401 || wrong_address || wrong_query ? VERDICT_BAD_RUN : VERDICT_BAD_MODEL;
}

static void read_refusal(const struct request *request, long status, struct outcome *out)
{
    cJSON *problem = cJSON_ParseWithLength(request->reply, request->reply_size);
    const char *detail = member_text(problem, "detail");
    const cJSON *line = cJSON_GetObjectItemCaseSensitive(problem, "line");
    char place[32] = "";
    if (cJSON_IsNumber(line) && !strstr(detail, "line "))
        snprintf(place, sizeof place, "line %d: ", line->valueint);
    if (*detail)
        snprintf(out->message, sizeof out->message, "%s%.1900s (%ld %.60s)", place, detail, status,
                 member_text(problem, "code"));
    else
        snprintf(out->message, sizeof out->message,
                 "the reply has status %ld, and is neither a picture nor an error of vertexd's",
                 status);
    curl_off_t seconds = 0;
    curl_easy_getinfo(request->handle, CURLINFO_RETRY_AFTER, &seconds);
    out->wait_seconds = (double)seconds;
    out->verdict = judge_refusal(request, status, problem);
    cJSON_Delete(problem);
}

struct outcome request_outcome(struct request *request, CURLcode result)
{
    struct outcome out = {VERDICT_PICTURE, "", 0};
    long status = 0, sent = 0;
    curl_easy_getinfo(request->handle, CURLINFO_RESPONSE_CODE, &status);
    curl_easy_getinfo(request->handle, CURLINFO_REQUEST_SIZE, &sent);
    if (fflush(request->download) != 0)
        result = CURLE_OUT_OF_MEMORY;
    /* A refusal stands even if the rest of the upload then failed. */
    if (result != CURLE_OK && status < 400) {
        out.verdict =
            sent && result != CURLE_COULDNT_CONNECT ? VERDICT_DROPPED : VERDICT_UNREACHABLE;
        snprintf(out.message, sizeof out.message, "%s",
                 *request->error ? request->error : curl_easy_strerror(result));
    } else if (status != 200 || !request->reply_size ||
               strncasecmp(header_value(request, "Content-Type"), "text/", 5) == 0) {
        read_refusal(request, status, &out);
    } else {
        snprintf(out.message, sizeof out.message, "%s", header_value(request, "Vertexd-Warning"));
    }
    return out;
}

void request_close(struct request *request)
{
    curl_easy_cleanup(request->handle);
    curl_mime_free(request->form);
    curl_slist_free_all(request->headers);
    if (request->upload)
        fclose(request->upload);
    if (request->download)
        fclose(request->download);
    free(request->reply);
    *request = (struct request){0};
}
