package transport

import (
	"context"
	"errors"
	"io"
	"mime/multipart"
	"strconv"
	"strings"
	"time"

	"github.com/teleops/teleops/internal/spool"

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
func (u *upload) readMultipart(ctx context.Context, body io.Reader, boundary string) (request api.Request, err error) {
	var places map[string][]string
	files := map[string]*spool.File{}
	parts := multipart.NewReader(body, boundary)
	for count := 0; err == nil; count++ {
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
			files[name], err = u.spoolFile(ctx, part)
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

func (u *upload) spoolFile(ctx context.Context, part io.Reader) (*spool.File, error) {
	file, err := u.folder.Write(ctx, io.LimitReader(part, maxUploadBytes-u.bytes+1))
	if err != nil {
		return nil, err
	}
	u.files = append(u.files, file)
	u.bytes += file.Size()
	if u.bytes > maxUploadBytes {
		return nil, errUploadTooLarge()
	}
	return file, nil
}

func attachFiles(variables map[string]any, places map[string][]string, files map[string]*spool.File) error {
	for name, paths := range places {
		file, sent := files[name]
		if !sent {
			return fault.New(fault.InvalidInput, "UPLOAD_FILE_MISSING", "map names the file {name}, which was not sent", fault.Quoted(name))
		}
		for _, path := range paths {
			upload := graphql.Upload{File: file.Reader(), Size: file.Size()}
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
