// Package ids makes and reads the API's ids: TypeIDs such as task_01j9x….
package ids

import (
	"strings"

	"github.com/google/uuid"
	"go.jetify.com/typeid/base32"
)

// New returns an id that sorts after every earlier one from this process, so that rows
// made together keep their order.
func New(prefix string) string {
	return prefix + "_" + base32.Encode(uuid.Must(uuid.NewV7()))
}

// Prefix returns the part of an id that tells its entity, or "" if it has none.
func Prefix(id string) string {
	return id[:max(strings.LastIndexByte(id, '_'), 0)]
}

// Is reports whether the id has the prefix.
func Is(id, prefix string) bool { return Prefix(id) == prefix }
