package billing

import (
	"cmp"
	"context"
	"fmt"
	"regexp"
	"strings"

	"github.com/teleops/teleops/internal/calendar"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/validate"
)

// BillingTopic is what a question was taken to be about.
type BillingTopic string

// BillingAnswer has no topic if the question was not understood.
type BillingAnswer struct {
	Understood bool
	Topic      *BillingTopic
	Answer     string
}

// An answer may read more than the status has.
type answerer func(*Service, context.Context, *BillingStatus) (string, error)

func fromStatus(inWords func(*BillingStatus) string) answerer {
	return func(_ *Service, _ context.Context, status *BillingStatus) (string, error) {
		return inWords(status), nil
	}
}

// topics are tried in order, so "next bill" is not taken for any bill.
var topics = []struct {
	name   BillingTopic
	words  *regexp.Regexp
	answer answerer
}{
	{"NEXT_BILL", anyOf(`(next|upcoming|coming|estimated?) (\w+ )?(bill|invoice|payment|charge)|will (i|we) (be (billed|charged)|pay|owe)|renew\w*`), fromStatus((*BillingStatus).nextInWords)},
	{"UNPAID", anyOf(`unpaid|overdue|outstanding|owe|owing|dues?|arrears|(pending|open) (bills?|invoices?|payments?)`), fromStatus((*BillingStatus).unpaidInWords)},
	{"HISTORY", anyOf(`(bill|billing|invoice)s? history|history of (\w+ )?(bills|invoices)|(past|previous|earlier|old|recent|last|latest|paid) (\w+ )?(bills?|invoices?)|` +
		`(list|show|see|all) (\w+ ){0,3}(bills|invoices)`), (*Service).historyInWords},
	{"USAGE", anyOf(`usage|used|using|limits?|quota|consum\w+|how many (users|sites|seats|photos|tasks|members)`), fromStatus((*BillingStatus).usageInWords)},
	{"BALANCE", anyOf(`balance|wallet|deposit|credits`), fromStatus((*BillingStatus).balanceInWords)},
	{"PLAN", anyOf(`(which|what|my|our|current) (plan|subscription)|trial`), fromStatus(func(status *BillingStatus) string { return status.Summary })},
	{"UNPAID", anyOf(`(my|our|the|this) (bills?|invoices?)`), fromStatus(func(status *BillingStatus) string { return status.unpaidInWords() + " " + status.nextInWords() })},
}

func anyOf(words string) *regexp.Regexp { return regexp.MustCompile(`(?i)\b(` + words + `)\b`) }

// An answer with the figures would pass for one to these, which ask for a step or a reason.
var beyondFigures = anyOf(`cancel|change|upgrade|downgrade|refund|dispute|why|how (do|can|to)`)

// Only invoices have a history here. Today's figures are no answer to another question about the past.
var aboutThePast = anyOf(`history|last (week|month|quarter|year)`)

// AskBilling matches words. It has no model, and guesses nothing.
func (s *Service) AskBilling(ctx context.Context, question string, accountID *string) (*BillingAnswer, error) {
	question = strings.Join(strings.Fields(question), " ")
	if err := validate.Line(500)(question); err != nil {
		return nil, fault.InvalidFor("question", err)
	}
	status, err := s.BillingStatus(ctx, accountID)
	if err != nil {
		return nil, err
	}
	for _, topic := range topics {
		if beyondFigures.MatchString(question) || !topic.words.MatchString(question) || topic.name != "HISTORY" && aboutThePast.MatchString(question) {
			continue
		}
		if status.Account == nil {
			return &BillingAnswer{true, &topic.name, status.Summary}, nil
		}
		answer, err := topic.answer(s, ctx, status)
		if accountID == nil && status.Account.Platform { // The caller may have other accounts in mind.
			answer = "On your account with the platform: " + answer
		}
		return &BillingAnswer{true, &topic.name, answer}, err
	}
	return &BillingAnswer{Answer: "I did not understand that. I can tell you your next bill, your balance, your usage, your unpaid invoices, your past invoices and your plan."}, nil
}

func (status *BillingStatus) nextInWords() string {
	next := status.NextInvoice
	if next == nil {
		return "No invoice is to come, as things stand."
	}
	if status.paidBy != "" {
		return fmt.Sprintf("You get no invoice of your own: %s pays. With your usage so far, your part of its invoice on %s comes to %s with tax.",
			status.paidBy, calendar.Words(next.IssuesOn), next.Total.Display())
	}
	return fmt.Sprintf("Your next invoice is on %s. With your usage so far, it comes to %s with tax.", calendar.Words(next.IssuesOn), next.Total.Display())
}

func (status *BillingStatus) unpaidInWords() string {
	const named = 5
	if len(status.UnpaidInvoices) == 0 {
		return "You have no unpaid invoices."
	}
	var each []string
	for _, inv := range status.UnpaidInvoices[:min(len(status.UnpaidInvoices), named)] {
		each = append(each, fmt.Sprintf("%s on %s, due on %s", inv.Due().Display(), *inv.Number, calendar.Words(*inv.DueOn)))
	}
	if len(status.UnpaidInvoices) > named {
		each = append(each, "and more")
	}
	return "You owe " + status.Unpaid.Display() + ": " + strings.Join(each, "; ") + "."
}

func (status *BillingStatus) usageInWords() string {
	var each []string
	for _, r := range status.Usage {
		if r.Limit == nil {
			each = append(each, fmt.Sprintf("%s: %s.", r.Meter.Name, r.Used))
		} else {
			each = append(each, fmt.Sprintf("%s: %s of %s.", r.Meter.Name, r.Used.Add(r.UsedOnEarlierPlans), r.Limit))
		}
	}
	return cmp.Or(strings.Join(each, " "), "No usage is measured on your account.")
}

func (status *BillingStatus) balanceInWords() string {
	each := []string{"Your wallet has " + Available(status.Account).Display() + " available."}
	if len(status.Credits) == 0 {
		each = append(each, "You have no credits.")
	}
	for _, b := range status.Credits {
		each = append(each, fmt.Sprintf("You have %d %s credits.", b.Available, b.Kind))
	}
	if status.Unpaid.MinorUnits > 0 {
		each = append(each, status.Unpaid.Display()+" is unpaid.")
	}
	return strings.Join(each, " ")
}
