package spool

import (
	"bytes"
	"io"
	"os"
	"path/filepath"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/require"
)

func TestAFileReadsBackAsItWasWritten(t *testing.T) {
	folder := Open(t.TempDir())
	for _, size := range []int{0, 1, chunkBytes - 1, chunkBytes, chunkBytes + 1, 3*chunkBytes + 77} {
		content := make([]byte, size)
		for i := range content {
			content[i] = byte(i % 251)
		}
		file, err := folder.Write(t.Context(), iotest.DataErrReader(bytes.NewReader(content)))
		require.NoError(t, err)
		require.NoError(t, iotest.TestReader(file.Reader(), content), size)
		require.NoError(t, file.Close())
	}
}

func TestAFileIsEncryptedAndHasNoName(t *testing.T) {
	folder := Open(t.TempDir())
	file, err := folder.Write(t.Context(), bytes.NewReader(bytes.Repeat([]byte("a secret "), 100)))
	require.NoError(t, err)
	defer file.Close()

	onDisk, err := io.ReadAll(io.NewSectionReader(file.sealed, 0, chunkBytes))
	require.NoError(t, err)
	require.Greater(t, len(onDisk), 900)
	require.NotContains(t, string(onDisk), "secret")
	names, err := os.ReadDir(string(folder))
	require.NoError(t, err)
	require.Empty(t, names)
}

func TestASourceThatIsCutShortIsNoFile(t *testing.T) {
	_, err := Open(t.TempDir()).Write(t.Context(), io.MultiReader(bytes.NewReader([]byte("half")), iotest.ErrReader(io.ErrUnexpectedEOF)))
	require.ErrorIs(t, err, io.ErrUnexpectedEOF)
	require.NotErrorIs(t, err, ErrDisk)
}

func TestWhatACrashLeftIsDeleted(t *testing.T) {
	dataDir := t.TempDir()
	left := filepath.Join(string(Open(dataDir)), "teleops-upload-123")
	require.NoError(t, os.WriteFile(left, nil, 0o600))
	Open(dataDir)
	require.NoFileExists(t, left)
}
