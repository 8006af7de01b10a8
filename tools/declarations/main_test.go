package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestOnlyWhatGqlgenBindsIsPrinted(t *testing.T) {
	const source = "package p\n// A comment.\ntype Input struct { Note *string `json:\"note\"` }\nfunc (i *Input) Total() int { return 1 }\n"
	printed := func(old, replacement string) string {
		folder := t.TempDir()
		require.NoError(t, os.WriteFile(filepath.Join(folder, "p.go"), []byte(strings.Replace(source, old, replacement, 1)), 0o644))
		var out strings.Builder
		require.NoError(t, printPackage(&out, folder))
		return out.String()
	}
	before := printed("", "")
	require.Equal(t, before, printed("return 1", "return 2"))
	require.Equal(t, before, printed("A comment", "Another"))
	for old, replacement := range map[string]string{"*string": "string", "Note": "Remark", `"note"`: `"remark"`, "() int": "() int64", "*Input": "Input"} {
		require.NotEqual(t, before, printed(old, replacement), replacement)
	}
}
