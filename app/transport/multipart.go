package transport

import (
	"bytes"
	"errors"
	"io"
	"mime/multipart"
	"strconv"
	"strings"
	"time"

	"github.com/99designs/gqlgen/graphql"

	"github.com/teleops/teleops/app/api"
	"github.com/teleops/teleops/internal/fault"
)

const (
	maxUploadBytes = 32 << 20
	maxFiles       = 20
	// The largest upload fits in this at 0.5 Mbit/s.
	uploadTimeout = 10 * time.Minute
)

func errUploadTooLarge() error {
	return fault.OverLimit("uploadBytes", maxUploadBytes, "UPLOAD_TOO_LARGE", "the upload is larger than 32 MiB")
}

// readMultipart follows the GraphQL multipart request convention: a part "operations", a
// part "map" from each file's part to its places in the variables, and the files.
func readMultipart(body io.Reader, boundary string) (request api.Request, err error) {
	var places map[string][]string
	files := map[string][]byte{}
	parts := multipart.NewReader(body, boundary)
	for count, room := 0, int64(maxUploadBytes); err == nil; count++ {
		var part *multipart.Part
		if part, err = parts.NextPart(); err != nil {
			break
		}
		switch name := part.FormName(); {
		case count == maxFiles+2:
			err = fault.OverLimit("files", maxFiles, "TOO_MANY_FILES", "a request may have at most {maximum} files", maxFiles)
		case name == "operations":
			request, err = readJSONRequest(part)
		case name == "map":
			err = readJSON(part, "map", &places)
		default:
			files[name], err = io.ReadAll(io.LimitReader(part, room+1))
			if room -= int64(len(files[name])); room < 0 {
				err = errUploadTooLarge()
			}
		}
	}
	if err != io.EOF { //nolint:errorlint // A wrapped EOF is a body that was cut short.
		return request, err
	}
	if request.IsEmpty() || places == nil {
		return request, errors.New(`it needs the parts "operations" and "map"`)
	}
	return request, attachFiles(request.Variables, places, files)
}

func attachFiles(variables map[string]any, places map[string][]string, files map[string][]byte) error {
	for name, paths := range places {
		content, sent := files[name]
		if !sent {
			return fault.New(fault.InvalidInput, "UPLOAD_FILE_MISSING", "map names the file {name}, which was not sent", fault.Quoted(name))
		}
		for _, path := range paths {
			upload := graphql.Upload{File: bytes.NewReader(content), Size: int64(len(content))}
			if !put(map[string]any{"variables": variables}, strings.Split(path, "."), upload) {
				return fault.New(fault.InvalidInput, "UPLOAD_PATH_UNKNOWN", "map has the path {path}, which is not a place in the variables", fault.Quoted(path))
			}
		}
	}
	return nil
}

func put(container any, path []string, upload graphql.Upload) bool {
	last := len(path) == 1
	switch container := container.(type) {
	case map[string]any:
		if !last {
			return put(container[path[0]], path[1:], upload)
		}
		if container != nil && container[path[0]] == nil {
			container[path[0]] = upload
			return true
		}
	case []any:
		if i, err := strconv.Atoi(path[0]); err == nil && i >= 0 && i < len(container) {
			if !last {
				return put(container[i], path[1:], upload)
			}
			container[i] = upload
			return true
		}
	}
	return false
}
