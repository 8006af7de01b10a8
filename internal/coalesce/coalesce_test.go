package coalesce_test

import (
	"errors"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/teleops/teleops/internal/coalesce"
)

func TestSubscribersShareAReadThatBeganAfterTheirChange(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		reads, loads := coalesce.New[string, int](time.Second), 0
		since := func(key string, moment time.Time) int {
			value, err := reads.Since(t.Context(), key, moment, func() (int, error) {
				loads++
				time.Sleep(100 * time.Millisecond)
				return loads, nil
			})
			assert.NoError(t, err)
			return value
		}

		changed := time.Now()
		var subscribers sync.WaitGroup
		for range 200 {
			subscribers.Go(func() { assert.Equal(t, 1, since("view", changed)) })
		}
		subscribers.Wait()

		duringTheRead := changed.Add(50 * time.Millisecond)
		require.Equal(t, 2, since("view", duringTheRead), "the first read may have missed it")
		require.Equal(t, 1200*time.Millisecond, time.Since(changed), "the gap lies between the two")
		require.Equal(t, 3, since("another view", changed))
	})
}

func TestAnErrorIsNotShared(t *testing.T) {
	reads, changed := coalesce.New[string, int](0), time.Now()
	_, err := reads.Since(t.Context(), "view", changed, func() (int, error) { return 0, errors.New("cancelled") })
	require.Error(t, err)
	value, err := reads.Since(t.Context(), "view", changed, func() (int, error) { return 7, nil })
	require.NoError(t, err)
	require.Equal(t, 7, value)
}
