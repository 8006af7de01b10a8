package fair_test

import (
	"context"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/require"

	"github.com/teleops/teleops/internal/fair"
)

// line starts takers, and notes the order in which they are served.
type line struct {
	*fair.Queue
	served   []string
	releases []func()
	grants   chan func()
}

func newLine(q *fair.Queue) *line { return &line{Queue: q, grants: make(chan func(), 100)} }

func (l *line) ask(ctx context.Context, caller string, units int64, times int) {
	for range times {
		go func() {
			release, err := l.Take(ctx, caller, units)
			if err == nil {
				l.grants <- func() { l.served, l.releases = append(l.served, caller), append(l.releases, release) }
			}
		}()
		l.settle()
	}
}

func (l *line) settle() {
	for synctest.Wait(); len(l.grants) > 0; {
		(<-l.grants)()
	}
}

func (l *line) release(index int) {
	l.releases[index]()
	l.settle()
}

func TestQueue(t *testing.T) {
	run := func(name string, q *fair.Queue, test func(*testing.T, *line)) {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) { test(t, newLine(q)) })
		})
	}

	run("callers take turns", fair.NewQueue(1), func(t *testing.T, l *line) {
		t.Helper()
		l.ask(t.Context(), "busy", 1, 10)
		l.ask(t.Context(), "other", 1, 2)
		for i := range 4 {
			l.release(i)
		}
		require.Equal(t, []string{"busy", "busy", "other", "busy", "other"}, l.served)
		require.Equal(t, 7, l.Waiting())
	})

	run("each caller leaves room for the next", fair.NewRoomyQueue(8), func(t *testing.T, l *line) {
		t.Helper()
		for _, caller := range []string{"a", "b", "c", "d"} {
			l.ask(t.Context(), caller, 1, 10)
		}
		require.Equal(t, []string{"a", "a", "a", "a", "b", "b", "c", "d"}, l.served)
	})

	run("small takers do not overtake a large one", fair.NewQueue(10), func(t *testing.T, l *line) {
		t.Helper()
		l.ask(t.Context(), "first", 6, 1)
		l.ask(t.Context(), "large", 50, 1)
		l.ask(t.Context(), "small", 1, 1)
		l.release(0)
		require.Equal(t, []string{"first", "large"}, l.served)
	})

	run("one who gives up lets the next through", fair.NewQueue(10), func(t *testing.T, l *line) {
		t.Helper()
		impatient, giveUp := context.WithCancel(t.Context())
		l.ask(t.Context(), "first", 6, 1)
		l.ask(impatient, "large", 10, 1)
		l.ask(t.Context(), "small", 1, 1)
		giveUp()
		l.settle()
		require.Equal(t, []string{"first", "small"}, l.served)
		require.Zero(t, l.Waiting())
	})

	run("a second release gives nothing back", fair.NewQueue(1), func(t *testing.T, l *line) {
		t.Helper()
		l.ask(t.Context(), "a", 1, 3)
		l.release(0)
		l.release(0)
		require.Len(t, l.served, 2)
	})
}
