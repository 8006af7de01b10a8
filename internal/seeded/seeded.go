// Package seeded runs property tests from fixed seeds, so that a run is quick and can be repeated.
package seeded

import (
	"fmt"
	"math/rand/v2"
	"os"
	"strconv"
	"testing"

	"pgregory.net/rapid"
)

// Check runs the property once for each of the first seeds. TELEOPS_TEST_SEEDS asks for another number.
func Check(t *testing.T, seeds int, property func(*rapid.T)) {
	t.Helper()
	if asked, err := strconv.Atoi(os.Getenv("TELEOPS_TEST_SEEDS")); err == nil {
		seeds = asked
	}
	run, choices := rapid.MakeFuzz(property), make([]byte, 1<<17)
	for seed := range seeds {
		var key [32]byte
		copy(key[:], strconv.Itoa(seed))
		_, _ = rand.NewChaCha8(key).Read(choices)
		passed := t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			defer func() {
				if t.Skipped() {
					t.Error("the property ran out of random choices")
				}
			}()
			run(t, choices)
		})
		if !passed {
			return
		}
	}
}
