// Package password hashes passwords with argon2id.
package password

import (
	"context"
	"crypto/rand"
	"crypto/subtle"
	"encoding/base64"
	"errors"
	"fmt"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/teleops/teleops/internal/cpu"
	"github.com/teleops/teleops/internal/fair"

	"golang.org/x/crypto/argon2"
	"golang.org/x/text/unicode/norm"

	"github.com/teleops/teleops/internal/fault"
)

// cost is stored with each hash, so that raising it leaves the old ones readable.
type cost struct {
	memoryKiB, passes uint32
	lanes             uint8
}

// OWASP's recommended minimum.
var current = cost{memoryKiB: 19 * 1024, passes: 2, lanes: 1}

// CheapenForTests makes new hashes quick to compute, since tests sign in thousands of times. Outside a test it does nothing.
func CheapenForTests() (restore func()) {
	usual := current
	if testing.Testing() {
		current = cost{memoryKiB: 64, passes: 1, lanes: 1}
	}
	return func() { current = usual }
}

const (
	costFormat = "m=%d,t=%d,p=%d"
	prefix     = "$argon2id$v=19$"
	saltBytes  = 16
	keyBytes   = 32
)

// mostWaiting bounds the hashes that one caller, which before a sign-in is a network address, has under way. A longer wait would outlast the request.
var mostWaiting = 100 * runtime.GOMAXPROCS(0)

var waiting fair.Headcount

func (c cost) derive(ctx context.Context, password string, salt []byte) ([]byte, error) {
	leave, ok := waiting.Enter(fair.Caller(ctx), mostWaiting)
	if !ok {
		return nil, fault.TooOften(5*time.Second, fault.Because("SIGN_IN_BUSY", "too many people are signing in at once"))
	}
	defer leave()
	var key []byte
	err := cpu.Passwords.Run(ctx, func() error {
		// Keyboards differ in how they compose an accented letter.
		key = argon2.IDKey([]byte(norm.NFKC.String(password)), salt, c.passes, c.memoryKiB, c.lanes, keyBytes)
		return nil
	})
	return key, err
}

// Hash returns the password's hash in the PHC string format.
func Hash(ctx context.Context, password string) (string, error) {
	salt := make([]byte, saltBytes)
	_, _ = rand.Read(salt)
	key, err := current.derive(ctx, password, salt)
	if err != nil {
		return "", err
	}
	encode := base64.RawStdEncoding.EncodeToString
	return fmt.Sprintf(prefix+costFormat+"$%s$%s", current.memoryKiB, current.passes, current.lanes, encode(salt), encode(key)), nil
}

// Matches reports whether the hash is the password's. An empty hash matches nothing, and
// takes as long, so that the time does not tell who has an account.
func Matches(ctx context.Context, password, hash string) (bool, error) {
	if hash == "" {
		_, err := Hash(ctx, password)
		return false, err
	}
	parts := strings.Split(strings.TrimPrefix(hash, prefix), "$")
	if len(parts) != 3 {
		return false, errors.New("password: a stored hash is not argon2id")
	}
	var stored cost
	_, costErr := fmt.Sscanf(parts[0], costFormat, &stored.memoryKiB, &stored.passes, &stored.lanes)
	salt, saltErr := base64.RawStdEncoding.DecodeString(parts[1])
	want, keyErr := base64.RawStdEncoding.DecodeString(parts[2])
	if err := errors.Join(costErr, saltErr, keyErr); err != nil {
		return false, fmt.Errorf("password: a stored hash is malformed: %w", err)
	}
	got, err := stored.derive(ctx, password, salt)
	return subtle.ConstantTimeCompare(got, want) == 1, err
}
