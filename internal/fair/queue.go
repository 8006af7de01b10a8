// Package fair shares what a server has little of, such as database connections, among its callers.
// Those who must wait take turns, so that a caller with a thousand requests delays another by one turn and not by a thousand.
package fair

import (
	"container/list"
	"context"
	"sync"
)

// Queue hands out units of one resource.
type Queue struct {
	size      int64
	keepsRoom bool

	mu       sync.Mutex
	used     int64
	waiting  int
	accounts map[string]*account
	// turns has the accounts that have waiters, with the next to be served in front.
	turns list.List
}

// account is what one caller holds and waits for.
type account struct {
	caller  string
	held    int64
	waiters list.List
	// turn is its place in Queue.turns, or nil.
	turn *list.Element
}

type waiter struct {
	units   int64
	granted chan struct{}
}

// NewQueue returns a queue of which one caller may hold everything. It suits work that soon ends.
func NewQueue(size int64) *Queue {
	return &Queue{size: size, accounts: map[string]*account{}}
}

// NewRoomyQueue returns a queue that keeps room for whoever comes next. It suits work that may last.
//
// A caller who holds something gets more only while it then holds no more than was free. So one caller
// gets half, a second gets half of the rest, and so on. A caller who holds nothing may take the last unit.
func NewRoomyQueue(size int64) *Queue {
	q := NewQueue(size)
	q.keepsRoom = true
	return q
}

// Take waits for the caller's turn, and for the units to be free. More than the queue has count as all of it.
// The returned function gives them back, and may be called more than once.
func (q *Queue) Take(ctx context.Context, caller string, units int64) (release func(), err error) {
	w := &waiter{units: min(units, q.size), granted: make(chan struct{})}
	a, place := q.join(caller, w)
	release = sync.OnceFunc(func() { q.giveBack(a, w.units) })
	select {
	case <-w.granted:
		return release, nil
	case <-ctx.Done():
	}
	if !q.leave(a, place) {
		release()
	}
	return nil, ctx.Err()
}

// Waiting returns how many calls of Take are waiting.
func (q *Queue) Waiting() int {
	q.mu.Lock()
	defer q.mu.Unlock()
	return q.waiting
}

func (q *Queue) join(caller string, w *waiter) (*account, *list.Element) {
	q.mu.Lock()
	defer q.mu.Unlock()
	a := q.accounts[caller]
	if a == nil {
		a = &account{caller: caller}
		q.accounts[caller] = a
	}
	if a.turn == nil {
		a.turn = q.turns.PushBack(a)
	}
	place := a.waiters.PushBack(w)
	q.waiting++
	q.serve()
	return a, place
}

// leave takes a waiter out of the queue. It reports false if the waiter was served a moment before.
func (q *Queue) leave(a *account, place *list.Element) bool {
	q.mu.Lock()
	defer q.mu.Unlock()
	select {
	case <-place.Value.(*waiter).granted:
		return false
	default:
	}
	a.waiters.Remove(place)
	q.waiting--
	q.tidy(a)
	q.serve()
	return true
}

func (q *Queue) giveBack(a *account, units int64) {
	q.mu.Lock()
	defer q.mu.Unlock()
	a.held -= units
	q.used -= units
	q.tidy(a)
	q.serve()
}

func (q *Queue) serve() {
	for a := q.next(); a != nil; a = q.next() {
		w := a.waiters.Remove(a.waiters.Front()).(*waiter)
		q.waiting--
		a.held += w.units
		q.used += w.units
		close(w.granted)
		q.turns.MoveToBack(a.turn)
		q.tidy(a)
	}
}

// next returns the account to serve now, or nil.
func (q *Queue) next() *account {
	free := q.size - q.used
	for turn := q.turns.Front(); turn != nil; turn = turn.Next() {
		a := turn.Value.(*account)
		wanted := a.waiters.Front().Value.(*waiter).units
		if q.keepsRoom && a.held > 0 && a.held+wanted > free {
			continue
		}
		if wanted > free {
			return nil // Serving smaller ones meanwhile could keep this one waiting for ever.
		}
		return a
	}
	return nil
}

func (q *Queue) tidy(a *account) {
	if a.waiters.Len() > 0 {
		return
	}
	if a.turn != nil {
		q.turns.Remove(a.turn)
		a.turn = nil
	}
	if a.held == 0 {
		delete(q.accounts, a.caller)
	}
}
