package transport

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"io"
	"mime"
	"net/http"
	"net/url"
	"os"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/teleops/teleops/internal/spool"

	"github.com/teleops/teleops/app/api"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/viewer"
)

const (
	maxBodyBytes = 1 << 20
	bodyTimeout  = 30 * time.Second
)

const (
	graphQLResponse = "application/graphql-response+json"
	plainJSON       = "application/json"
	eventStream     = "text/event-stream"
)

var offered = map[string]string{
	graphQLResponse: graphQLResponse, plainJSON: plainJSON, eventStream: eventStream,
	"application/*": plainJSON, "*/*": plainJSON,
}

// negotiate returns the media type that the client likes best, or "" if it accepts none.
func negotiate(accept []string) string {
	header := strings.Join(accept, ",")
	if strings.TrimSpace(header) == "" {
		return plainJSON
	}
	best, bestQuality := "", 0.0
	for option := range strings.SplitSeq(header, ",") {
		mediaType, parameters, _ := mime.ParseMediaType(option)
		quality, err := strconv.ParseFloat(parameters["q"], 64)
		if err != nil {
			quality = 1
		}
		if offered[mediaType] != "" && quality > bestQuality {
			best, bestQuality = offered[mediaType], quality
		}
	}
	return best
}

func (x *exchange) readRequest(ctx context.Context, authErr error) (api.Request, error) {
	if x.r.Method == http.MethodGet {
		return requestFromURL(x.r.URL.Query())
	}
	mediaType, parameters, _ := mime.ParseMediaType(x.r.Header.Get("Content-Type"))
	if charset := parameters["charset"]; charset != "" && !strings.EqualFold(charset, "utf-8") && !strings.EqualFold(charset, "utf8") {
		return api.Request{}, badRequest(http.StatusUnsupportedMediaType, fault.Because("HTTP_CHARSET_UNSUPPORTED", "the body must be UTF-8"))
	}
	switch mediaType {
	case plainJSON:
		return x.readBody(maxBodyBytes, bodyTimeout, readJSONRequest)
	case "multipart/form-data":
		// Nothing large is read for a stranger. A form on another site cannot set the header.
		if _, err := viewer.RequireAnyone(ctx); err != nil {
			return api.Request{}, cmp.Or(authErr, err)
		}
		return x.readUpload(ctx, parameters["boundary"])
	}
	return api.Request{}, badRequest(http.StatusUnsupportedMediaType, fault.Because("HTTP_CONTENT_TYPE_UNSUPPORTED", "Content-Type must be {type}, or multipart/form-data for an upload", plainJSON))
}

// readUpload returns when the files are on disk, and the request's turn to run has come.
func (x *exchange) readUpload(ctx context.Context, boundary string) (api.Request, error) {
	const most = maxUploadBytes + 2*maxBodyBytes
	if x.r.ContentLength > most {
		return api.Request{}, errUploadTooLarge()
	}
	x.upload = &upload{Uploads: x.uploads}
	if err := x.upload.reserve(ctx, x.r.ContentLength); err != nil {
		return api.Request{}, err
	}
	request, err := x.readBody(most, uploadTimeout, func(body io.Reader) (api.Request, error) {
		return x.upload.readMultipart(ctx, body, boundary)
	})
	if err != nil {
		return request, err
	}
	return request, x.upload.awaitTurn(ctx)
}

func (x *exchange) readBody(most int64, timeout time.Duration, read func(io.Reader) (api.Request, error)) (api.Request, error) {
	tooLarge := errBodyTooLarge()
	if most > maxBodyBytes {
		tooLarge = errUploadTooLarge()
	}
	if x.r.ContentLength > most {
		return api.Request{}, tooLarge
	}
	control := http.NewResponseController(x.w)
	_ = control.SetReadDeadline(time.Now().Add(timeout))
	body := http.MaxBytesReader(x.w, x.r.Body, most)
	request, err := read(body)
	if err == nil {
		_, err = io.Copy(io.Discard, body) // Until its end is read, a client that leaves goes unnoticed.
	}
	_, known := errors.AsType[*fault.Error](err)
	switch _, over := errors.AsType[*http.MaxBytesError](err); {
	case err == nil:
		_ = control.SetReadDeadline(time.Time{}) // When it passed, it would cancel a subscription.
		return request, nil
	case over:
		return request, tooLarge
	case known, errors.Is(err, spool.ErrDisk):
		return request, err
	case errors.Is(err, os.ErrDeadlineExceeded):
		return request, badRequest(http.StatusRequestTimeout, fault.Because("BODY_TOO_SLOW", "the body did not arrive within {timeout}", timeout))
	}
	return request, fault.New(fault.InvalidInput, "BODY_INCOMPLETE", "the body is malformed or incomplete: {problem}", err)
}

func errBodyTooLarge() error {
	return fault.OverLimit("bodyBytes", maxBodyBytes, "REQUEST_TOO_LARGE", "the request is larger than 1 MiB")
}

func readJSONRequest(body io.Reader) (request api.Request, err error) {
	if err := readJSON(body, "the request", &request); err != nil {
		return request, err
	}
	return request, requireQuery(request)
}

func requireQuery(request api.Request) error {
	if request.IsEmpty() {
		return fault.New(fault.InvalidInput, "QUERY_MISSING", "the request has no query. GraphiQL, at /graphiql, helps to write one")
	}
	return nil
}

func requestFromURL(parameters url.Values) (api.Request, error) {
	request := api.Request{Query: parameters.Get("query"), OperationName: parameters.Get("operationName")}
	for name, into := range map[string]*map[string]any{"variables": &request.Variables, "extensions": &request.Extensions} {
		if text := parameters.Get(name); text != "" {
			if err := readJSON(strings.NewReader(text), name, into); err != nil {
				return request, err
			}
		}
	}
	return request, requireQuery(request)
}

// readJSON keeps numbers as they were written, so that no decimal goes through a float.
func readJSON(source io.Reader, what string, into any) error {
	text, err := io.ReadAll(io.LimitReader(source, maxBodyBytes+1))
	switch {
	case err != nil:
		return err
	case len(text) > maxBodyBytes:
		return errBodyTooLarge()
	case !utf8.Valid(text): // The decoder would quietly replace the bytes.
		return fault.New(fault.InvalidInput, "JSON_NOT_UTF8", "{part} is not UTF-8", what)
	}
	decoder := json.NewDecoder(bytes.NewReader(bytes.TrimPrefix(text, []byte("\ufeff"))))
	decoder.UseNumber()
	err = decoder.Decode(into)
	if mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return fault.New(fault.InvalidInput, "JSON_TYPE_WRONG", "{part} must not be a JSON {found}", cmp.Or(mismatch.Field, what), mismatch.Value)
	}
	if err != nil {
		return fault.New(fault.InvalidInput, "JSON_INVALID", "{part} is not valid JSON: {problem}", what, err)
	}
	if _, err := decoder.Token(); !errors.Is(err, io.EOF) {
		return fault.New(fault.InvalidInput, "JSON_TRAILING_DATA", "{part} goes on after its JSON ends", what)
	}
	return nil
}
