package registry

import (
	"bytes"
	"crypto/sha256"
	"embed"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/teleops/teleops/internal/fault"
)

const (
	manifestFormat = "apollo-persisted-query-manifest"
	manifestBytes  = 16 << 20
	mostOperations = 5000
)

// Operation is one entry of a manifest.
type Operation struct {
	Hash string `json:"id"`
	Name string `json:"name"`
	Kind string `json:"type"`
	Body string `json:"body"`
}

// Hash returns the id of a query's text.
func Hash(body string) string {
	sum := sha256.Sum256([]byte(body))
	return hex.EncodeToString(sum[:])
}

// Read reads a manifest in Apollo's format, and checks its ids.
func Read(source io.Reader) ([]Operation, error) {
	raw, err := io.ReadAll(io.LimitReader(source, manifestBytes+1))
	if err != nil {
		return nil, err
	}
	if len(raw) > manifestBytes {
		return nil, fault.OverLimit("manifestBytes", manifestBytes, "MANIFEST_TOO_LARGE", "the manifest is larger than 16 MiB")
	}
	// PowerShell writes what is redirected as UTF-16.
	text, _, err := transform.Bytes(unicode.BOMOverride(encoding.Nop.NewDecoder()), raw)
	if err != nil || !utf8.Valid(text) {
		return nil, fault.New(fault.InvalidInput, "MANIFEST_ENCODING_UNKNOWN", "the manifest is not UTF-8, or UTF-16 with a byte order mark")
	}
	var manifest struct {
		Format     string
		Version    int
		Operations []Operation
	}
	err = json.Unmarshal(text, &manifest)
	lineAt := func(offset int64) int { return 1 + bytes.Count(text[:offset], []byte("\n")) }
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return nil, fault.New(fault.InvalidInput, "MANIFEST_NOT_JSON", "the manifest is not valid JSON at line {line}: {problem}", lineAt(syntax.Offset), err)
	}
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok && wrong.Field != "" {
		return nil, fault.New(fault.InvalidInput, "MANIFEST_VALUE_WRONG", "the manifest's {field} cannot be the {found} that it is at line {line}", strings.ToLower(wrong.Field), wrong.Value, lineAt(wrong.Offset))
	}
	switch {
	case err != nil || manifest.Format != manifestFormat || manifest.Version != 1:
		return nil, fault.New(fault.InvalidInput, "MANIFEST_FORMAT_UNKNOWN", `a manifest is {"format": "{format}", "version": 1, "operations": [{"id": "…", "body": "…"}]}`, manifestFormat)
	case len(manifest.Operations) == 0:
		return nil, fault.New(fault.InvalidInput, "MANIFEST_EMPTY", "the manifest has no operations")
	case len(manifest.Operations) > mostOperations:
		return nil, fault.OverLimit("operations", mostOperations, "MANIFEST_TOO_MANY_OPERATIONS", "the manifest has more than {maximum} operations", mostOperations)
	}
	var faults fault.Fields
	for i := range manifest.Operations {
		o := &manifest.Operations[i]
		if o.Hash = strings.ToLower(o.Hash); o.Hash != Hash(o.Body) {
			faults.Add(o.place(i), "MANIFEST_HASH_MISMATCH", "has an id that is not the SHA-256 of its body, {hash}", Hash(o.Body))
		}
	}
	return manifest.Operations, faults.Err()
}

// Write writes a manifest that Read reads.
func Write(to io.Writer, operations []Operation) error {
	encoder := json.NewEncoder(to)
	encoder.SetIndent("", "  ")
	return encoder.Encode(map[string]any{"format": manifestFormat, "version": 1, "operations": operations})
}

func (o *Operation) place(index int) string {
	return fmt.Sprintf("operation %d (%s)", index+1, fault.Quote(o.Name))
}

//go:embed manifests/*.json
var manifests embed.FS

// BuiltIn returns the operations of the manifests that this program was built with.
func BuiltIn() (all []Operation, err error) {
	names, err := fs.Glob(manifests, "manifests/*.json")
	for _, name := range names {
		text, readErr := manifests.ReadFile(name)
		operations, formatErr := Read(bytes.NewReader(text))
		if err := errors.Join(readErr, formatErr); err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
		all = append(all, operations...)
	}
	return all, err
}
