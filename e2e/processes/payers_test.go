package processes_test

import (
	"fmt"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/internal/fault"
)

// payers put one rupee after another into a wallet, and send each again, with its key, until it is acknowledged.
type payers struct {
	t         *testing.T
	token     string
	accountID string
	server    atomic.Pointer[Process]
	working   sync.WaitGroup
	over      atomic.Bool
	paid      atomic.Int64
	// refusals has each code that was given, with one of its answers.
	refusals sync.Map
}

func startPaying(t *testing.T, at *Process) *payers {
	t.Helper()
	seller := at.As("vendor")
	p := &payers{t: t, token: seller.Token, accountID: seller.NewAccount().ID}
	p.server.Store(at)
	for range 4 {
		p.working.Go(func() {
			for input := Once(Receipt("1")); t.Context().Err() == nil; {
				answer := Account{Client: p.server.Load().WithToken(p.token).Unsure(), ID: p.accountID}.Step("topUpWallet", input)
				if answer.Code() != "" {
					p.refusals.Store(answer.Code(), answer.Body)
					time.Sleep(20 * time.Millisecond)
				} else if p.paid.Add(1); p.over.Load() {
					return
				} else {
					input = Once(Receipt("1"))
				}
			}
		})
	}
	t.Cleanup(p.working.Wait)
	p.goOn()
	return p
}

// goOn returns when some more have been paid.
func (p *payers) goOn() {
	p.t.Helper()
	enough := p.paid.Load() + 12
	Eventually(p.t, func() bool { return p.paid.Load() > enough })
}

func (p *payers) waitFor(code fault.Code) {
	p.t.Helper()
	Eventually(p.t, func() bool {
		_, given := p.refusals.Load(code)
		return given
	})
}

// requirePaidOnce ends the paying, in which only the one code may have been given.
func (p *payers) requirePaidOnce(allowed fault.Code) {
	p.t.Helper()
	p.goOn()
	p.over.Store(true)
	p.working.Wait()
	for code, answer := range p.refusals.Range {
		require.Equal(p.t, allowed, code, answer)
	}
	require.Equal(p.t, fmt.Sprint(p.paid.Load(), ".00"), p.server.Load().WithToken(p.token).Node(p.accountID, "wallet { amount }").Get("wallet.amount").Str)
}
