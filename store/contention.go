package store

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"github.com/lib/pq"
)

// A transaction holds its connection while it waits for a lock. So a restartable one waits only for a moment.
// It then rolls back, waits in this process with no connection, and starts again when its turn has come.
const (
	// firstPatience covers a lock that is about to be freed. Waiting for that is cheaper than starting again.
	firstPatience = 20 * time.Millisecond
	// turnPatience is for the one transaction in this process whose turn it is. It keeps its place among other servers' and jobs'.
	turnPatience = 250 * time.Millisecond
	// If the lock is held for longer still, as by an import, even that one rests between its tries.
	firstRest, longestRest = 25 * time.Millisecond, time.Second
	// jobPatience is how long an impatient job keeps its worker from other tenants' jobs.
	jobPatience = 2 * time.Second
)

type (
	restartableKey struct{}
	patienceKey    struct{}
	rehearsalKey   struct{}
)

// Restartable lets InTx run its work again from the start, in order to wait for a lock without a connection.
// The work must change nothing outside the transaction that a second run would not set right.
func Restartable(ctx context.Context) context.Context {
	return context.WithValue(ctx, restartableKey{}, true)
}

// RehearsingRestart makes each restartable transaction run to its end, roll back and run again. Tests use it to prove that work can be restarted.
func RehearsingRestart(ctx context.Context) context.Context {
	return context.WithValue(ctx, rehearsalKey{}, true)
}

// Impatient is for a job that should rather come back later than wait for a lock. Its statements then fail with an error for which IsContended holds.
// A job that returns such an error is put off for a moment, and loses none of its tries.
func Impatient(ctx context.Context) context.Context { return withPatience(ctx, jobPatience) }

func withPatience(ctx context.Context, patience time.Duration) context.Context {
	return context.WithValue(ctx, patienceKey{}, patience)
}

// patienceOf returns how long the context's statements wait for a lock. Zero means as long as it takes.
func patienceOf(ctx context.Context) time.Duration {
	if tx := transactionOf(ctx); tx != nil {
		return tx.patience
	}
	patience, _ := ctx.Value(patienceKey{}).(time.Duration)
	return patience
}

// IsContended reports whether a statement gave up waiting for a lock.
func IsContended(err error) bool {
	failure, ok := errors.AsType[*pq.Error](err)
	return ok && failure.Code == "55P03"
}

// noteFailure remembers a statement that gave up on a lock. Requests that want the same lock send the same statement, so it serves as the lock's name.
func (tx *transaction) noteFailure(err error, query string, args []any) {
	if IsContended(err) {
		tx.contended = query + fmt.Sprint(args...)
	}
}

var errRehearsal = errors.New("store: the transaction was only rehearsed")

// runRestarting runs a transaction until it has not had to give up on a lock.
func (db *DB) runRestarting(ctx context.Context, work func(context.Context) error) (*transaction, error) {
	if ctx.Value(rehearsalKey{}) != nil {
		_, _ = db.runOnce(ctx, 0, func(ctx context.Context) error { return errors.Join(work(ctx), errRehearsal) })
	}
	tx, err := db.runOnce(ctx, firstPatience, work)
	for tx.gaveUp(err) {
		tx, err = db.runInTurn(ctx, tx.contended, work)
	}
	return tx, err
}

func (tx *transaction) gaveUp(err error) bool {
	return tx != nil && err != nil && (tx.contended != "" || IsContended(err))
}

// runInTurn tries for as long as it is the named lock that stops the transaction. It holds no other turn meanwhile, so turns cannot deadlock.
func (db *DB) runInTurn(ctx context.Context, name string, work func(context.Context) error) (*transaction, error) {
	endTurn, err := db.lockTurns.take(ctx, name)
	if err != nil {
		return nil, err
	}
	defer endTurn()
	for rest := firstRest; ; rest = min(2*rest, longestRest) {
		tx, err := db.runOnce(ctx, turnPatience, work)
		if !tx.gaveUp(err) || tx.contended != name {
			return tx, err
		}
		if err := db.lockTurns.rest(ctx, rest); err != nil {
			return nil, err
		}
	}
}

// lockTurns queues the requests of this process that want the same lock, first come, first served.
type lockTurns struct {
	waiting atomic.Int64

	mu     sync.Mutex
	byName map[string]*lockTurn
}

type lockTurn struct {
	taken chan struct{}
	// wanted counts those who have the turn or wait for it.
	wanted int
}

func (l *lockTurns) take(ctx context.Context, name string) (endTurn func(), err error) {
	turn := l.want(name)
	l.waiting.Add(1)
	defer l.waiting.Add(-1)
	select {
	case turn.taken <- struct{}{}:
		return func() {
			<-turn.taken
			l.forget(name, turn)
		}, nil
	case <-ctx.Done():
		l.forget(name, turn)
		return nil, ctx.Err()
	}
}

func (l *lockTurns) rest(ctx context.Context, length time.Duration) error {
	l.waiting.Add(1)
	defer l.waiting.Add(-1)
	select {
	case <-time.After(length):
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

func (l *lockTurns) want(name string) *lockTurn {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.byName == nil {
		l.byName = map[string]*lockTurn{}
	}
	if l.byName[name] == nil {
		l.byName[name] = &lockTurn{taken: make(chan struct{}, 1)}
	}
	l.byName[name].wanted++
	return l.byName[name]
}

func (l *lockTurns) forget(name string, turn *lockTurn) {
	l.mu.Lock()
	defer l.mu.Unlock()
	turn.wanted--
	if turn.wanted == 0 {
		delete(l.byName, name)
	}
}
