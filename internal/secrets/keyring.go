// Package secrets encrypts values at rest with AES-256-GCM, under keys that can be rotated.
package secrets

import (
	"bytes"
	"crypto/aes"
	"crypto/cipher"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

const (
	keyBytes = 32
	idBytes  = 4
)

// ErrUnknownKey is returned for a value that was sealed under a key that the keyring lacks.
var ErrUnknownKey = errors.New("this server lacks the encryption key that a stored value needs")

type key struct {
	id   []byte
	aead cipher.AEAD
}

// Keyring seals with its first key, and opens with any.
type Keyring struct{ keys []key }

// NewKey returns a random key, as text.
func NewKey() string {
	raw := make([]byte, keyBytes)
	_, _ = rand.Read(raw)
	return hex.EncodeToString(raw)
}

// New reads keys of 64 hexadecimal digits each.
func New(keys ...string) (*Keyring, error) {
	if len(keys) == 0 {
		return nil, errors.New("there is no encryption key")
	}
	ring := &Keyring{}
	for i, text := range keys {
		raw, err := hex.DecodeString(strings.TrimSpace(text))
		if err != nil || len(raw) != keyBytes {
			return nil, fmt.Errorf("encryption key %d must be 64 hexadecimal digits, as `openssl rand -hex 32` gives", i+1)
		}
		block, err := aes.NewCipher(raw)
		if err != nil {
			return nil, err
		}
		aead, err := cipher.NewGCMWithRandomNonce(block)
		if err != nil {
			return nil, err
		}
		id := sha256.Sum256(raw)
		ring.keys = append(ring.keys, key{id[:idBytes], aead})
	}
	return ring, nil
}

// FromFile reads a key from each line. If there is no file, it makes one with a new key.
func FromFile(path string) (*Keyring, error) {
	keys, err := ReadKeys(path)
	if errors.Is(err, fs.ErrNotExist) {
		keys, err = ProvideKeys(path, NewKey())
	}
	if err != nil {
		return nil, err
	}
	ring, err := New(keys...)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return ring, nil
}

// ReadKeys returns the lines of a file of keys.
func ReadKeys(path string) ([]string, error) {
	text, err := os.ReadFile(path)
	return strings.Fields(strings.TrimPrefix(string(text), "\ufeff")), err
}

// ProvideKeys writes the file unless there is one, and returns what it then holds.
func ProvideKeys(path string, keys ...string) ([]string, error) {
	if err := create(path, keys); err != nil {
		return nil, err
	}
	return ReadKeys(path)
}

// create links a finished file into place, so that of two first starts only one makes the key.
func create(path string, keys []string) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return err
	}
	draft, err := os.CreateTemp(filepath.Dir(path), ".keys-")
	if err != nil {
		return err
	}
	defer os.Remove(draft.Name())
	_, err = draft.WriteString(strings.Join(keys, "\n") + "\n")
	if err = errors.Join(err, draft.Sync(), draft.Close()); err == nil {
		err = os.Link(draft.Name(), path)
	}
	if errors.Is(err, fs.ErrExist) {
		return nil
	}
	return err
}

// IDs tells the keys apart without revealing them. The first is the one that seals.
func (r *Keyring) IDs() []string {
	ids := make([]string, len(r.keys))
	for i, k := range r.keys {
		ids[i] = hex.EncodeToString(k.id)
	}
	return ids
}

// Seal encrypts a value. It opens only for the same purpose, so it cannot be moved to another row.
func (r *Keyring) Seal(plain []byte, purpose string) []byte {
	k := r.keys[0]
	return k.aead.Seal(bytes.Clone(k.id), nil, plain, []byte(purpose))
}

// Open decrypts what Seal returned.
func (r *Keyring) Open(sealed []byte, purpose string) ([]byte, error) {
	for _, k := range r.keys {
		if rest, ok := bytes.CutPrefix(sealed, k.id); ok {
			return k.aead.Open(nil, nil, rest, []byte(purpose))
		}
	}
	return nil, ErrUnknownKey
}
